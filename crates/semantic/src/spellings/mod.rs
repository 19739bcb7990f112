//! Every place in a file that spells a name, and the syntax that it stands in: code, strings, keys, data and comments.

mod words;

use std::sync::Arc;

use pwsh_commands::ArgumentRole;
use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::ast::{CommandParameter, Quotes, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TokenKind, Tree};

pub(crate) use self::words::{Word, find_words, holds_word, whole};
use crate::scopes::Form;
use crate::scopes::usage::{Usage, bounded_usage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    /// `$name`
    Variable,
    /// `-Name`
    Argument,
    /// What a command runs.
    Command,
    /// The name that a function, a type or a method is declared with, or that of an attribute's option.
    Declaration,
    /// All or a part of `[Name]`.
    Type,
    /// `@{ Name = 1 }`
    Key,
    /// `$value.Name`, `$value.Name()` and `[Type]::Name`
    Member,
    /// `$value['Name']`
    Index,
    /// Any other string or bare word that is just the name.
    Value,
    /// A part of a longer one.
    Text,
    /// A part of a test's title.
    Title,
    Comment,
    /// A `.ps1xml` file's text outside its script blocks.
    Markup,
}

#[derive(Clone, Copy)]
pub(crate) struct Spelling<'t> {
    pub(crate) place: FileRange,
    pub(crate) syntax: Syntax,
    /// The innermost node around it.
    pub(crate) node: Node<'t>,
}

impl<'t> Spelling<'t> {
    /// `None` for a keyword, an operator, or a part of a longer name.
    pub(crate) fn at(tree: &'t Tree, place: FileRange) -> Option<Self> {
        let (token, range) = (tree.token_at(place.range.start())?, place.range);
        let node = token.parent();
        let (word, is_a_command) = (Word::at(tree.text(), range), |it: Node<'_>| {
            it.kind() == NodeKind::Command && it.first_child() == Some(node)
        });
        let is_a_part = word.before.ends_with('-') || word.after.starts_with('-');
        if is_a_part
            && (node.kind() == NodeKind::Name
                || token.kind() == TokenKind::Word && node.parent().is_some_and(is_a_command))
        {
            return None;
        }
        let syntax = match (token.kind(), StringLiteral::cast(node)) {
            (kind, _) if kind.is_comment() => Syntax::Comment,
            (kind, _) if kind.is_trivia() => Syntax::Markup,
            (TokenKind::Variable, _) => {
                Variable::cast(node).filter(|it| it.name_range().end() == range.end()).map(|_| Syntax::Variable)?
            }
            (TokenKind::Parameter, _) => {
                CommandParameter::cast(node).filter(|it| it.name_range() == range).map(|_| Syntax::Argument)?
            }
            (_, Some(literal)) => of_literal(literal, range),
            _ if node.kind() == NodeKind::TypeName => Syntax::Type,
            _ if node.kind() == NodeKind::Name && node.end() == range.end() => Syntax::Declaration,
            _ => return None,
        };
        Some(Self { place, syntax, node })
    }

    pub(crate) fn literal(self) -> Option<StringLiteral<'t>> {
        StringLiteral::cast(self.node)
    }

    /// With the rest of its string around it, if it stands in one.
    pub(crate) fn word(self) -> Word<'t> {
        let part = self.literal().map_or(self.node.tree().root().range(), StringLiteral::content_range);
        Word::within(self.node.tree().text(), part, self.place.range)
    }

    pub(crate) fn is_in_prose(self) -> bool {
        self.literal().is_some_and(|it| words::is_prose(it.content()))
    }

    pub(crate) fn form(self) -> Form {
        self.literal().filter(|_| self.syntax != Syntax::Text).map_or(Form::Text, form_of)
    }
}

fn of_literal(literal: StringLiteral<'_>, range: TextRange) -> Syntax {
    let node = literal.node();
    let parent = node.parent().map(|it| (it.kind(), it.first_child() == Some(node)));
    match (parent, literal.content_range() == range) {
        (Some((NodeKind::Command, true)), true) => Syntax::Command,
        (Some((NodeKind::Entry, true)), true) => Syntax::Key,
        (Some((NodeKind::Member | NodeKind::Invoke, false)), true) => Syntax::Member,
        (Some((NodeKind::Index, false)), true) => Syntax::Index,
        (Some((NodeKind::Command | NodeKind::CommandParameter, _)), _)
            if matches!(bounded_usage(node), Usage::Role(ArgumentRole::Title)) =>
        {
            Syntax::Title
        }
        (_, true) => Syntax::Value,
        (_, false) => Syntax::Text,
    }
}

/// The form of a literal that is a key, a member's name or an argument.
pub(crate) fn form_of(literal: StringLiteral<'_>) -> Form {
    match (literal.quotes(), literal.parent().map(|it| it.kind())) {
        (Quotes::Bare, Some(NodeKind::Entry | NodeKind::Member | NodeKind::Invoke)) => Form::Key,
        (Quotes::Bare, _) => Form::Word,
        _ => Form::Text,
    }
}

/// Where a file spells a name, in the order of the text. It needs no tree.
pub(crate) fn ranges<'a>(db: &'a dyn Db, file: File, name: &'a str) -> impl Iterator<Item = TextRange> + 'a {
    let text = file.text(db);
    // An open file changes too often for its filter to pay.
    let may_hold = file.is_open(db) || words::words(db, file).may_hold(name);
    find_words(text, if may_hold { whole(text) } else { TextRange::default() }, name)
}

pub(crate) fn spells(db: &dyn Db, file: File, name: &str) -> bool {
    ranges(db, file, name).next().is_some()
}

/// Where a text that is no script mentions a command. A name without a dash must have the same letter case.
pub fn mentions_in(text: &str, command: &str) -> Vec<TextRange> {
    let words = find_words(text, whole(text), command).filter(|&it| Word::at(text, it).may_be_a_command());
    words.filter(|&it| command.contains('-') || &text[it] == command).collect()
}

/// Some places of one file, with the tree that tells their syntax.
#[derive(Default)]
pub(crate) struct Spellings {
    /// `None` where there are no places, so that nothing is parsed.
    source: Option<(File, Arc<Tree>)>,
    ranges: Vec<TextRange>,
}

impl Spellings {
    pub(crate) fn new(file: File, ranges: Vec<TextRange>, parse: impl FnOnce() -> Arc<Tree>) -> Self {
        Self { source: (!ranges.is_empty()).then(|| (file, parse())), ranges }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Spelling<'_>> {
        self.source.iter().flat_map(|&(file, ref tree)| {
            self.ranges.iter().filter_map(move |&range| Spelling::at(tree, FileRange { file, range }))
        })
    }

    pub(crate) fn of(&self, syntax: Syntax) -> impl Iterator<Item = Spelling<'_>> {
        self.iter().filter(move |it| it.syntax == syntax)
    }
}
