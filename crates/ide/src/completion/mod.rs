//! What can be typed at a place.
//!
//! Half-typed code has no telling tree: `$x.` and `Get-Item -` lack the very token that is asked about. So the text is
//! parsed again with a letter at the cursor, and the token that holds the letter says what is wanted.

mod commands;
mod dotnet;
mod help_block;
mod keys;
mod keywords;
mod parameters;
mod paths;
mod snippets;
mod types;
mod values;
mod variables;

use pwsh_db::{Db, File};
use pwsh_syntax::ast::{Access, Command, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, Token, TokenKind, Tree, chars, name};
use rustc_hash::FxHashSet;

pub use self::snippets::Snippet;
use crate::doc::Doc;
use crate::matching::Query;

/// The rest follow when more is typed.
const MOST: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Variable,
    /// Its documentation is left to [`command_doc`](crate::command_doc), since that takes a parse of another file.
    Command,
    Parameter,
    Value,
    Property,
    Method,
    EnumMember,
    Class,
    Enum,
    Keyword,
    Operator,
    File,
    Folder,
    /// Several lines, for which its snippet stands in where the editor takes one.
    Template,
}

#[derive(Clone, Debug)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    /// What is inserted, where that is not the label.
    pub text: Option<String>,
    pub detail: Option<String>,
    pub doc: Doc,
    /// Longer forms, for an editor that lets the user fill them in.
    pub snippets: Vec<Snippet>,
}

impl Completion {
    fn new(kind: CompletionKind, label: impl Into<String>) -> Completion {
        Completion { label: label.into(), kind, text: None, detail: None, doc: Doc::new(), snippets: Vec::new() }
    }

    fn detail(self, detail: impl Into<String>) -> Completion {
        Completion { detail: Some(detail.into()), ..self }
    }

    fn text(self, text: String) -> Completion {
        Completion { text: Some(text).filter(|it| *it != self.label), ..self }
    }
}

#[derive(Debug, Default)]
pub struct Completions {
    /// What an item replaces. It ends at the cursor.
    pub range: TextRange,
    /// The best first.
    pub items: Vec<Completion>,
    pub is_cut_short: bool,
}

/// The place of a completion. Its nodes and tokens are those of the text with the letter.
struct Site<'a> {
    db: &'a dyn Db,
    file: File,
    offset: TextSize,
    token: Token<'a>,
    /// The file's own tree, which the bindings belong to.
    tree: &'a Tree,
}

/// Where the typed part starts, and the candidates, nearest first.
type Candidates = Option<(TextSize, Vec<Completion>)>;

/// `after_blank` means that a typed space asks, not the user: then only a parameter's values are worth a pop-up.
pub fn completions(db: &dyn Db, file: File, offset: TextSize, after_blank: bool) -> Completions {
    let tree = pwsh_db::parse(db, file);
    if let Some(help) = help_block::complete(&tree, offset) {
        return help;
    }
    let (before, after) = tree.text().split_at(offset.into());
    let marked = pwsh_syntax::parse(&[before, "x", after].concat());
    let Some(token) = marked.token_at(offset) else { return Completions::default() };
    let site = Site { db, file, offset, token, tree: &tree };
    let follows_parameter = || token.previous_solid().is_some_and(|it| it.kind() == TokenKind::Parameter);
    let found = if after_blank {
        let string = StringLiteral::cast(token.parent()).filter(|_| follows_parameter());
        string.map(|it| (it.content_range().start(), values::complete(&site, it)))
    } else {
        site.candidates()
    };
    let Some((start, candidates)) = found.filter(|it| it.0 <= offset) else { return Completions::default() };

    let range = TextRange::new(start, offset);
    let query = Query::new(&tree.text()[range].replace(chars::is_dash, "-").replace(['{', '`'], ""));
    let mut ranked: Vec<_> = candidates
        .into_iter()
        .inspect(|_| db.unwind_if_revision_cancelled())
        .filter_map(|it| Some((query.rank(&it.label)?, it)))
        .collect();
    ranked.sort_by_cached_key(|it| it.0);
    let mut seen = FxHashSet::default();
    let mut distinct = ranked.into_iter().map(|it| it.1).filter(|it| seen.insert(name::fold(&it.label).into_owned()));
    Completions { range, items: distinct.by_ref().take(MOST).collect(), is_cut_short: distinct.next().is_some() }
}

impl<'a> Site<'a> {
    fn candidates(&self) -> Candidates {
        let (token, node) = (self.token, self.token.parent());
        let parent = node.parent().unwrap_or(node);
        match (token.kind(), parent.kind()) {
            (kind, _) if kind.is_comment() => keywords::in_comment(self),
            (kind, _) if kind.is_trivia() => None,
            (TokenKind::Variable, _) => variables::complete(self, node),
            (TokenKind::TypeName, _) => Some((token.start(), types::names(self))),
            (TokenKind::Parameter, NodeKind::Command) => parameters::complete(self, Command::cast(parent)?),
            (kind, _) if chars::strip_dash(token.text()).is_some() && kind != TokenKind::StringPart => {
                keywords::operators(self)
            }
            (_, NodeKind::NamedArgument) if node.kind() == NodeKind::Name => {
                types::attribute_options(self, parent.parent()?)
            }
            (_, NodeKind::Member | NodeKind::Invoke) if Access::cast(parent)?.name_node() == Some(node) => {
                types::members(self, Access::cast(parent)?)
            }
            (_, NodeKind::Entry) if parent.first_child() == Some(node) => keys::of_entry(self, parent),
            (TokenKind::String | TokenKind::StringPart, _) => self.in_string(StringLiteral::cast(node)?),
            _ => keywords::expected(self)
                .or_else(|| Some((token.start(), values::after_operator(self)?)))
                .or_else(|| self.in_string(StringLiteral::cast(node)?)),
        }
    }

    /// A bare word too, which may be a value, a path or a command.
    fn in_string(&self, string: StringLiteral<'_>) -> Candidates {
        let command = string.parent().and_then(Command::cast);
        let command = command.filter(|it| self.token.kind() == TokenKind::Word && it.callee() == Some(string.node()));
        let start = Some(string.content_range().start()).filter(|it| *it <= self.offset)?;
        let (start, mut items) =
            paths::complete(self, string).unwrap_or_else(|| (start, values::complete(self, string)));
        match command.and_then(|it| commands::complete(self, it)) {
            Some(names) if items.is_empty() => return Some(names),
            Some(names) if start == self.token.start() && names.0 == start => items.extend(names.1),
            _ => {}
        }
        Some((start, items))
    }

    fn typed_from(&self, start: TextSize) -> &'a str {
        self.tree.text().get(start.into()..self.offset.into()).unwrap_or_default()
    }

    /// The tree of the text with the letter.
    fn marked(&self) -> &'a Tree {
        self.token.parent().tree()
    }

    /// Whether a command's name is not the one that is being typed.
    fn is_elsewhere(&self, command: Command<'_>) -> bool {
        command.callee().is_some_and(|it| !it.range().contains(self.offset))
    }

    /// The node of the file's own tree for one that starts before the cursor.
    fn original(&self, node: Node<'_>) -> Option<Node<'a>> {
        let starting = self.tree.node_at(node.start()).self_and_ancestors().take_while(|it| it.start() == node.start());
        let mut alike = starting.filter(|it| it.kind() == node.kind());
        alike.find(|it| it.end() == node.end() || node.end() > self.offset)
    }
}
