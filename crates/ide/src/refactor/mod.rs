//! Refactorings, one to a file. What one offers keeps what the script does; otherwise it gives the reason.
//!
//! `effects` tells what code does, `order` whether it may run earlier or later than it did, `values` what an expression
//! gives and where it may stand, and `text` writes. What a range reads and writes is asked of `semantic`.

mod arguments;
mod effects;
mod extract_function;
mod extract_variable;
mod inline_variable;
mod name_arguments;
mod order;
mod splat;
mod text;
mod unsplat;
mod values;

use pwsh_db::{Db, File};
use pwsh_format::{Formatter, TextEdit};
use pwsh_semantic::Home;
use pwsh_syntax::ast::{Function, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, TokenKind, Tree};

pub use self::text::indent_of;
use crate::change::{Change, Edit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RefactoringKind {
    ExtractFunction,
    ExtractVariable,
    InlineVariable,
    Splat,
    Unsplat,
    NameArguments,
}

impl RefactoringKind {
    pub const ALL: [Self; 6] = [
        Self::ExtractFunction,
        Self::ExtractVariable,
        Self::InlineVariable,
        Self::Splat,
        Self::Unsplat,
        Self::NameArguments,
    ];

    pub fn id(self) -> &'static str {
        match self {
            Self::ExtractFunction => "extract.function",
            Self::ExtractVariable => "extract.variable",
            Self::InlineVariable => "inline.variable",
            Self::Splat => "rewrite.splat",
            Self::Unsplat => "rewrite.unsplat",
            Self::NameArguments => "rewrite.nameArguments",
        }
    }

    fn title(self) -> &'static str {
        match self {
            Self::ExtractFunction => "Extract function",
            Self::ExtractVariable => "Extract variable",
            Self::InlineVariable => "Inline variable",
            Self::Splat => "Splat the named arguments",
            Self::Unsplat => "Write out the splatted arguments",
            Self::NameArguments => "Name the positional arguments",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refactoring {
    pub title: &'static str,
    /// Or a sentence that says why it would change what the script does.
    pub outcome: Result<Refactored, String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refactored {
    /// All its edits are in the one file, and certain.
    pub change: Change,
    /// The name that it has made up, which the user will want to change.
    pub new_name: Option<String>,
}

/// `None` where the selection or the cursor has nothing to do with this kind.
pub fn refactor(db: &dyn Db, file: File, range: TextRange, kind: RefactoringKind) -> Option<Refactoring> {
    let tree = pwsh_db::parse(db, file);
    let is_data = file.path(db).extension().is_some_and(|it| it.eq_ignore_ascii_case("psd1"));
    if is_data || range.end() > TextSize::of(tree.text()) {
        return None;
    }
    let script = Script { db, file, tree: &tree };
    let plan = match kind {
        RefactoringKind::ExtractFunction => extract_function::plan(script, range),
        RefactoringKind::ExtractVariable => extract_variable::plan(script, range),
        RefactoringKind::InlineVariable => inline_variable::plan(script, range),
        RefactoringKind::Splat => splat::plan(script, range),
        RefactoringKind::Unsplat => unsplat::plan(script, range),
        RefactoringKind::NameArguments => name_arguments::plan(script, range),
    };
    let title = plan.as_ref().ok().and_then(|it| it.title).unwrap_or(kind.title());
    let outcome = match plan {
        Err(Stop::NotHere) => return None,
        _ if !tree.errors().is_empty() => Err("The script has a syntax error.".to_owned()),
        _ if tree.node_at(range.start()).self_and_ancestors().any(has_its_own_rules) => {
            Err("A workflow, a configuration and a data section follow rules of their own.".to_owned())
        }
        Err(Stop::Because(reason)) => Err(reason),
        Ok(plan) => Ok(plan.finish(script)),
    };
    Some(Refactoring { title, outcome })
}

fn has_its_own_rules(node: Node<'_>) -> bool {
    let keyword = Function::cast(node).and_then(Function::keyword);
    node.kind() == NodeKind::Data || keyword.is_some_and(|it| it.is("workflow") || it.is("configuration"))
}

impl Refactored {
    /// With its new code, and nothing else, as the formatter would have it.
    pub fn formatted(mut self, db: &dyn Db, formatter: &Formatter) -> Self {
        let Some((file, text)) = self.change.apply(db).pop() else { return self };
        let Ok(formatted) = formatter.format_tree(pwsh_syntax::parse(&text), Some(file.path(db))) else { return self };
        let places: Vec<_> = self.new_places().collect();
        // The blanks before and after a piece belong to the code around it.
        let inner = |(place, edit): (&std::ops::Range<usize>, &Edit)| {
            let start = place.end - edit.text.trim_start().len();
            start + 1..(start + edit.text.trim().len()).saturating_sub(1)
        };
        let inner: Vec<_> = places.iter().zip(&self.change.edits).map(inner).filter(|it| !it.is_empty()).collect();
        let edits = formatter.edits_within(&formatted, &inner);
        for (edit, place) in self.change.edits.iter_mut().zip(places) {
            let own = edits.iter().filter(|it| place.start <= it.range.start && it.range.end <= place.end);
            let moved = |it: &TextEdit| TextEdit {
                range: it.range.start - place.start..it.range.end - place.start,
                text: it.text.clone(),
            };
            edit.text = TextEdit::apply(&own.map(moved).collect::<Vec<_>>(), &edit.text);
        }
        self
    }

    /// Where the new name first stands in the new text.
    pub fn new_name_offset(&self) -> Option<TextSize> {
        let name = self.new_name.as_deref()?;
        let mut edits = self.new_places().zip(&self.change.edits);
        edits.find_map(|(place, edit)| TextSize::try_from(place.start + edit.text.find(name)?).ok())
    }

    /// Those of the edits' texts in the new text.
    fn new_places(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.change.edits.iter().scan((0, 0), |(added, removed), edit| {
            let start = usize::from(edit.range.start()) + *added - *removed;
            (*added, *removed) = (*added + edit.text.len(), *removed + usize::from(edit.range.len()));
            Some(start..start + edit.text.len())
        })
    }
}

#[derive(Clone, Copy)]
struct Script<'a> {
    db: &'a dyn Db,
    file: File,
    tree: &'a Tree,
}

enum Stop {
    NotHere,
    Because(String),
}

type Attempt<T> = Result<T, Stop>;

fn refuse<T>(reason: impl Into<String>) -> Attempt<T> {
    Err(Stop::Because(reason.into()))
}

fn refuse_if(condition: bool, reason: &str) -> Attempt<()> {
    if condition { refuse(reason) } else { Ok(()) }
}

#[derive(Default)]
struct Plan {
    edits: Vec<(TextRange, String)>,
    new_name: Option<String>,
    /// Where it is not that of its kind.
    title: Option<&'static str>,
}

impl Plan {
    /// Edits that touch are joined, since clients disagree about their order.
    fn finish(mut self, script: Script<'_>) -> Refactored {
        self.edits.sort_by_key(|(range, _)| (range.start(), range.end()));
        let mut edits = Vec::<Edit>::new();
        for (range, text) in self.edits {
            match edits.last_mut().filter(|it| it.range.end() >= range.start()) {
                Some(last) => (last.range, last.text) = (last.range.cover(range), format!("{}{text}", last.text)),
                None => edits.push(Edit::certain(script.file, range, text)),
            }
        }
        Refactored { change: Change::new(script.db, edits), new_name: self.new_name }
    }
}

impl<'a> Script<'a> {
    fn home(self, offset: TextSize) -> Attempt<Home<'a>> {
        Home::at(self.db, self.file, offset).ok_or(Stop::NotHere)
    }

    /// The code of a selection, without the blanks, comments and semicolons at its ends.
    fn code_in(self, range: TextRange) -> Attempt<TextRange> {
        let tokens = std::iter::successors(self.tree.token_at(range.start()), |it| it.next());
        let mut code = tokens
            .take_while(|it| it.start() < range.end())
            .filter(|it| it.end() > range.start() && !it.kind().is_trivia() && it.kind() != TokenKind::Semicolon);
        let first = code.next().ok_or(Stop::NotHere)?.range();
        let whole = code.last().map_or(first, |it| first.cover(it.range()));
        if range.contains_range(whole) { Ok(whole) } else { Err(Stop::NotHere) }
    }

    /// The outermost expression or statement that is just this code.
    fn node_of(self, code: TextRange) -> Option<Node<'a>> {
        let around =
            self.tree.node_at(code.start()).self_and_ancestors().take_while(|it| it.range().len() <= code.len());
        let is_code = |it: NodeKind| it.is_expression() || it.is_statement() || it == NodeKind::Pipeline;
        around.filter(|it| it.range() == code && is_code(it.kind())).last()
    }

    /// The nodes at a cursor, which may stand just behind them, the innermost first.
    fn nodes_at(self, range: TextRange) -> impl Iterator<Item = Node<'a>> {
        let range = self.code_in(range).unwrap_or(range);
        let is_word = |it: &pwsh_syntax::Token<'_>| !it.kind().is_trivia() && it.end() > range.start();
        let token = self.tree.token_at(range.start()).filter(is_word);
        let before = self.tree.token_before(range.start()).filter(|it| range.is_empty() && !it.kind().is_trivia());
        let before = before.filter(|it| token.is_none() || it.kind() == TokenKind::Variable);
        let start = before.or(token).map_or_else(|| self.tree.node_at(range.start()), |it| it.parent());
        start.self_and_ancestors().filter(move |it| it.range().contains_range(range))
    }
}

/// `name`, or else `name2` and so on.
fn unused_name(name: &str, is_free: impl Fn(&str) -> bool) -> Attempt<String> {
    let mut names = std::iter::once(name.to_owned()).chain((2..100).map(|it| format!("{name}{it}")));
    names.find(|it| is_free(it)).map_or_else(|| refuse("A name that is computed at run time may be the new one."), Ok)
}
