//! What can be typed at a place.
//!
//! Half-typed code has no telling tree: `$x.` and `Get-Item -` lack the very token that is asked about. So the text is
//! parsed again with a letter at the cursor, and the token that holds the letter says what is wanted.

mod commands;
mod habits;
mod help_block;
mod keys;
mod keywords;
mod members;
mod parameters;
mod paths;
mod snippets;
mod types;
mod values;
mod variables;

use pwsh_db::{Db, File};
use pwsh_semantic::{Semantics, Types};
use pwsh_syntax::ast::{Access, Command, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, Token, TokenKind, Tree, chars, name};
use rustc_hash::FxHashMap;

pub use self::habits::prepare_completion;
use self::habits::{Habit, Habits};
pub use self::snippets::Snippet;
use crate::doc::Doc;
use crate::matching::{Query, Rank};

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
    /// How well it suits the place, as a factor of its likelihood.
    fit: f32,
    /// How likely it is even if the workspace has never written it.
    likelihood: f32,
    /// Nothing is known of it but that it is written elsewhere.
    is_only_a_word: bool,
}

impl Completion {
    fn new(kind: CompletionKind, label: impl Into<String>) -> Completion {
        let (doc, snippets) = (Doc::new(), Vec::new());
        Completion {
            label: label.into(),
            kind,
            text: None,
            detail: None,
            doc,
            snippets,
            fit: 1.0,
            likelihood: 0.0,
            is_only_a_word: false,
        }
    }

    fn fit(self, factor: f32) -> Completion {
        Completion { fit: self.fit * factor, ..self }
    }

    fn likely(self, likelihood: f32) -> Completion {
        Completion { likelihood: self.likelihood + likelihood, ..self }
    }

    fn only_a_word(self) -> Completion {
        Completion { is_only_a_word: true, ..self }
    }

    /// As [`Habits`] knows it: with no `$`, scope or dash, and a type with its namespace.
    fn word(&self) -> &str {
        match self.kind {
            CompletionKind::Variable => self.label.rsplit([':', '$', '@']).next().unwrap_or_default(),
            CompletionKind::Class | CompletionKind::Enum => {
                self.text.as_deref().unwrap_or(&self.label).trim_matches('\'')
            }
            CompletionKind::Operator => "",
            _ => self.label.trim_start_matches('-'),
        }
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
    /// For the nodes of `tree`.
    types: Types<'a>,
    habits: Habits<'a>,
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
    let follows_parameter = || token.previous_solid().is_some_and(|it| it.kind() == TokenKind::Parameter);
    if after_blank && !follows_parameter() {
        return Completions::default();
    }
    let (types, habits) = (Semantics::new(db).types(file, &tree), Habits::at(db, file, token.parent(), offset));
    let site = Site { db, file, offset, token, tree: &tree, types, habits };
    let found = if after_blank {
        let sure = |it| values::complete(&site, it).into_iter().filter(|it| !it.is_only_a_word).collect();
        StringLiteral::cast(token.parent()).map(|it| (it.content_range().start(), sure(it)))
    } else {
        site.candidates()
    };
    let Some((start, candidates)) = found.filter(|&(start, _)| start <= offset) else { return Completions::default() };

    let mut ranked = site.rank(start, candidates);
    let is_cut_short = ranked.len() > MOST;
    ranked.truncate(MOST);
    Completions { range: TextRange::new(start, offset), items: ranked, is_cut_short }
}

impl<'a> Site<'a> {
    /// Each once: by how well it matches what is typed from `start`, and then by how likely it is.
    fn rank(&self, start: TextSize, candidates: Vec<Completion>) -> Vec<Completion> {
        let (query, mut places) = (self.query_from(start), FxHashMap::default());
        let mut ranked = Vec::<(Rank, f32, Completion)>::new();
        for item in candidates {
            self.db.unwind_if_revision_cancelled();
            let Some(rank) = query.rank(&item.label) else { continue };
            let score = item.fit * (self.habits.score(item.word()) + item.likelihood + f32::EPSILON);
            let identity = if matches!(item.kind, CompletionKind::Class | CompletionKind::Enum) {
                item.word()
            } else {
                &item.label
            };
            let place = *places.entry(name::fold(identity).into_owned()).or_insert(ranked.len());
            match ranked.get_mut(place) {
                None => ranked.push((rank, score, item)),
                // The first tells the most of it, unless it is only a word or its label matches worse.
                Some(first)
                    if rank < first.0 || rank == first.0 && first.2.is_only_a_word && first.2.label == item.label =>
                {
                    *first = (rank, first.1.max(score), item)
                }
                Some(first) => first.1 = first.1.max(score),
            }
        }
        ranked.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        ranked.into_iter().map(|(_, _, item)| item).collect()
    }

    fn query_from(&self, start: TextSize) -> Query {
        Query::new(&self.typed_from(start).replace(chars::is_dash, "-").replace(['{', '`'], ""))
    }

    fn candidates(&self) -> Candidates {
        let (token, node) = (self.token, self.token.parent());
        let parent = node.parent().unwrap_or(node);
        match (token.kind(), parent.kind()) {
            (kind, _) if kind.is_comment() => keywords::in_comment(self),
            (kind, _) if kind.is_trivia() => None,
            (TokenKind::Variable, _) => variables::complete(self, node),
            (TokenKind::TypeName, _) => Some((token.start(), types::names(self, token.start()))),
            (TokenKind::Parameter, NodeKind::Command) => parameters::complete(self, Command::cast(parent)?),
            (kind, _) if chars::strip_dash(token.text()).is_some() && kind != TokenKind::StringPart => {
                keywords::operators(self)
            }
            (_, NodeKind::NamedArgument) if node.kind() == NodeKind::Name => {
                types::attribute_options(self, parent.parent()?)
            }
            (_, NodeKind::Member | NodeKind::Invoke) if Access::cast(parent)?.name_node() == Some(node) => {
                members::complete(self, Access::cast(parent)?)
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
            // What the place expects comes before any command.
            Some(names) if start == self.token.start() && names.0 == start => {
                items = items.into_iter().map(|it| it.likely(10.0)).chain(names.1).collect();
            }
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

    /// The node of the file's own tree for one that starts before the cursor.
    fn original(&self, node: Node<'_>) -> Option<Node<'a>> {
        let starting = self.tree.node_at(node.start()).self_and_ancestors().take_while(|it| it.start() == node.start());
        let mut alike = starting.filter(|it| it.kind() == node.kind());
        alike.find(|it| it.end() == node.end() || node.end() > self.offset)
    }
}
