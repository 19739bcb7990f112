//! What the cursor is on.

use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::ast::{Command, CommandParameter, StringLiteral, TypeName, Variable, View};
use pwsh_syntax::{NodeKind, TextRange, TextSize, Token, TokenKind, chars};

use super::evidence::Evidence;
use super::{Obstacle, Search, places_nearby};
use crate::graph::{Def, Entry, FrameId, Graph};
use crate::limits::{CALLS_AROUND_THE_CURSOR, CANDIDATES_AT_THE_CURSOR};
use crate::name::{Name, Space};
use crate::scopes::values::is_item;
use crate::scopes::{Form, Reach, ScopeTree, Site};
use crate::summary::CallKind;
use crate::variables::UseId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// The name under the cursor.
    pub place: FileRange,
    pub kind: SymbolKind,
    /// Where its name stands in full: at the cursor, it may be abbreviated.
    pub spelling: FileRange,
    pub(super) target: Target,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Variable,
    Environment,
    /// `$_` or `$PSItem`.
    Item,
    Parameter,
    Function,
    Alias,
    Type,
    Member,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Variable(UseId),
    Command(Vec<Def>),
    Type(Vec<Def>),
    /// A member of this class or enum.
    Member(Def),
    Item,
    Outside(Obstacle),
}

struct Cursor<'db> {
    db: &'db dyn Db,
    graph: &'db Graph,
    search: Search<'db>,
    file: File,
    entry: &'db Entry,
    scopes: &'db ScopeTree,
    offset: TextSize,
}

/// The cursor may stand on a name, on its `$` or `-`, or just after it.
pub(crate) fn symbol_at(db: &dyn Db, file: File, offset: TextSize) -> Option<Symbol> {
    let tree = pwsh_db::parse(db, file);
    let tokens = [tree.token_at(offset), tree.token_before(offset).filter(|it| it.end() == offset)];
    let cursor = Cursor::new(db, file, offset)?;
    tokens.into_iter().flatten().find_map(|it| cursor.on_token(it))
}

/// For a caller that has the file's tree already.
pub(crate) fn symbol_at_token(db: &dyn Db, file: File, token: Token<'_>) -> Option<Symbol> {
    Cursor::new(db, file, token.start())?.on_token(token)
}

/// The functions, classes and enums of a name, each once.
pub(crate) fn defined_symbols(db: &dyn Db, name: &str) -> Vec<Symbol> {
    let search = Search::new(db, name);
    let defs = [Name::new(name), Name::new(name).within(Space::Type)].map(|it| search.graph.definitions.named(it));
    let (mut symbols, mut covered) = (Vec::new(), rustc_hash::FxHashSet::default());
    for def in defs.into_iter().flatten() {
        let place = search.place_of(def);
        if let Some(cursor) = Cursor::new(db, place.file, place.range.start()).filter(|_| !covered.contains(&def)) {
            let symbol = cursor.defined_as(place.range, vec![def]);
            covered.extend(search.gather(&symbol, super::Depth::Bound).0.defs);
            symbols.push(symbol);
        }
    }
    symbols
}

impl<'db> Cursor<'db> {
    fn new(db: &'db dyn Db, file: File, offset: TextSize) -> Option<Self> {
        let search = Search::new(db, "");
        let (graph, scopes) = (search.graph, search.scopes(file));
        Some(Self { db, graph, search, file, entry: graph.entry_for(file)?, scopes, offset })
    }

    fn symbol(&self, range: TextRange, kind: SymbolKind, target: Target) -> Symbol {
        let place = FileRange { file: self.file, range };
        Symbol { place, kind, spelling: place, target }
    }

    fn frame(&self) -> FrameId {
        self.entry.frame_id(self.scopes.frame_at(self.offset))
    }

    fn on_token(&self, token: Token<'_>) -> Option<Symbol> {
        let node = token.parent();
        // In a long string or a comment, only the word at the cursor counts.
        let is_text = matches!(token.kind(), TokenKind::String | TokenKind::StringPart) || token.kind().is_comment();
        let is_here = |range: TextRange| {
            token.range().contains_range(range) && (!is_text || range.contains_inclusive(self.offset))
        };
        match token.kind() {
            TokenKind::Variable if Variable::cast(node).is_some_and(is_item) => {
                Some(self.symbol(Variable::cast(node)?.name_range(), SymbolKind::Item, Target::Item))
            }
            TokenKind::Parameter => self.argument(CommandParameter::cast(node)?),
            TokenKind::TypeName => {
                let name = TypeName::cast(node)?;
                let mut defs = self.search.find_type(self.entry, name.name());
                if defs.is_empty() && node.parent().is_some_and(|it| it.kind() == NodeKind::Attribute) {
                    defs = self.search.find_type(self.entry, &format!("{}Attribute", name.name()));
                }
                let end = name.name_range().end();
                Some(match defs.is_empty() {
                    true => self.symbol(name.name_range(), SymbolKind::Type, Target::Outside(Obstacle::Undefined)),
                    false => self.defined_as(TextRange::new(end - TextSize::of(name.short_name()), end), defs),
                })
            }
            TokenKind::Variable
            | TokenKind::Word
            | TokenKind::String
            | TokenKind::StringPart
            | TokenKind::LineComment
            | TokenKind::BlockComment => {
                let known =
                    self.variable(is_here).or_else(|| self.definition(is_here)).or_else(|| self.mention(is_here));
                known.or_else(|| self.word(token))
            }
            _ => None,
        }
    }

    fn variable(&self, is_here: impl Fn(TextRange) -> bool) -> Option<Symbol> {
        let index = self.scopes.uses.iter().position(|it| is_here(it.range))?;
        let (found, id) = (&self.scopes.uses[index], UseId { file: self.file, index: index as u32 });
        let kind = match found.reach {
            Reach::Environment => SymbolKind::Environment,
            _ if self.scopes.summary.frames[found.frame as usize].has_parameter(found.name) => SymbolKind::Parameter,
            _ => SymbolKind::Variable,
        };
        Some(self.symbol(found.range, kind, Target::Variable(id)))
    }

    fn definition(&self, is_here: impl Fn(TextRange) -> bool) -> Option<Symbol> {
        let index = self.scopes.definitions.iter().position(|it| is_here(it.range))?;
        Some(
            self.defined_as(
                self.scopes.definitions[index].range,
                vec![Def { file: self.entry.id, index: index as u32 }],
            ),
        )
    }

    fn defined_as(&self, range: TextRange, defs: Vec<Def>) -> Symbol {
        let (definition, place) = (self.graph.definition(defs[0]), self.search.place_of(defs[0]));
        let (kind, target) = match &definition.kind {
            kind if kind.is_type() => (SymbolKind::Type, Target::Type(defs)),
            kind if kind.is_alias() => (SymbolKind::Alias, Target::Command(defs)),
            _ => (SymbolKind::Function, Target::Command(defs)),
        };
        Symbol { spelling: place, ..self.symbol(range, kind, target) }
    }

    fn mention(&self, is_here: impl Fn(TextRange) -> bool) -> Option<Symbol> {
        let site = self.scopes.sites.iter().find(|it| it.form != Form::Place && is_here(it.range))?;
        let resolution = self.search.resolve_site(self.entry, site);
        let name = &self.file.text(self.db)[site.range];
        let is_built_in = pwsh_catalog::resolve_command(name).is_some() || pwsh_catalog::alias(name).is_some();
        Some(match resolution.defs.first() {
            Some(&first) if resolution.is_certain() || !is_built_in => self
                .defined_as(site.range, if resolution.is_certain() { resolution.defs.to_vec() } else { vec![first] }),
            _ => self.symbol(
                site.range,
                SymbolKind::Function,
                Target::Outside(if is_built_in { Obstacle::BuiltIn } else { Obstacle::Undefined }),
            ),
        })
    }

    fn parameter_of(&self, frame: FrameId, name: &str, range: TextRange) -> Option<Symbol> {
        let seed = self.search.declaration(frame, Name::new(name))?;
        let spelling = seed.place(self.db);
        Some(Symbol { spelling, ..self.symbol(range, SymbolKind::Parameter, Target::Variable(seed)) })
    }

    fn argument(&self, argument: CommandParameter<'_>) -> Option<Symbol> {
        let (range, command) = (argument.name_range(), argument.parent().and_then(Command::cast)?);
        let sites = self.scopes.sites.iter().filter(|it| self.scopes.arguments_of(it).contains(&range));
        let callees = sites.flat_map(|it| self.graph.callees(self.entry.frame_id(it.frame), it.key));
        let mut declared = callees.filter_map(|it| {
            self.parameter_of(it, &self.graph.frame(it)?.signature.resolve(argument.name())?.name, range)
        });
        declared.next().or_else(|| {
            let is_built_in = pwsh_catalog::common_parameter(argument.name()).is_some()
                || pwsh_commands::command_name(command).is_some_and(|it| pwsh_catalog::resolve_command(&it).is_some());
            Some(self.symbol(
                range,
                SymbolKind::Parameter,
                Target::Outside(if is_built_in { Obstacle::BuiltIn } else { Obstacle::Undefined }),
            ))
        })
    }

    /// A word that names something only by where it stands: a key, a member, a line of help.
    fn word(&self, token: Token<'_>) -> Option<Symbol> {
        let (node, text) = (token.parent(), self.file.text(self.db));
        if let Some(variable) =
            Variable::cast(node).filter(|it| it.parent().is_none_or(|it| it.kind() != NodeKind::Property))
        {
            return Some(self.symbol(variable.name_range(), SymbolKind::Variable, Target::Outside(Obstacle::BuiltIn)));
        }
        let at =
            usize::from(self.offset.max(token.start() + TextSize::new(u32::from(token.kind() == TokenKind::Variable))));
        let start = text.get(..at)?.trim_end_matches(chars::is_name_char).len();
        let range = TextRange::at(
            (start as u32).into(),
            TextSize::of(text[start..].split(|it| !chars::is_name_char(it)).next()?),
        );
        let word = Some(&text[range]).filter(|it| !it.is_empty())?;

        let (before, after) = (&text[..start], &text[range.end().into()..]);
        let is_comment = token.kind().is_comment();
        // In prose, and in a sentence of a string, a word is only a word.
        let is_set_apart = match is_comment {
            true => {
                before.ends_with(" -")
                    || before.trim_end().rsplit('.').next().is_some_and(|it| it.eq_ignore_ascii_case("PARAMETER"))
            }
            false => {
                !(before.ends_with(' ') && !before.trim_end().ends_with(',') || after.starts_with(' '))
                    || token.range() == range
                    || token.kind() == TokenKind::Variable
            }
        };
        if !is_set_apart {
            return None;
        }
        let mut candidates = Vec::new();
        if !is_comment {
            let types = self.search.find_type(self.entry, word);
            candidates.extend((!types.is_empty()).then(|| self.defined_as(range, types)));
            let members = self.search.declarers(word).into_iter().take(CANDIDATES_AT_THE_CURSOR);
            let symbol = |class| self.symbol(range, SymbolKind::Member, Target::Member(class));
            // The receiver's own class comes first.
            let own = self.search.overload_of(self.file, node).and_then(|place| {
                let is_its = |it: &super::members::Declarer| {
                    it.place.file == place.file && it.place.range.start() <= place.range.start()
                };
                self.search.declarers(word).into_iter().rfind(is_its)
            });
            candidates
                .extend(own.into_iter().chain(members).map(|it| Symbol { spelling: it.place, ..symbol(it.class) }));
        }
        let frames = self.frames_nearby(is_comment, before.ends_with(':'));
        candidates.extend(
            frames.into_iter().filter_map(|it| self.parameter_of(it, word, range)).take(CANDIDATES_AT_THE_CURSOR),
        );
        let mut doubtful = None;
        for symbol in candidates {
            match places_nearby(self.db, &symbol).iter().find(|it| it.place == symbol.place) {
                Some(found) if found.doubt.is_none() => return Some(symbol),
                Some(_) => doubtful = doubtful.or(Some(symbol)),
                None => {}
            }
        }
        let is_member = StringLiteral::cast(node)
            .and_then(|it| it.parent())
            .is_some_and(|it| matches!(it.kind(), NodeKind::Member | NodeKind::Invoke));
        doubtful
            .or_else(|| is_member.then(|| self.symbol(range, SymbolKind::Member, Target::Outside(Obstacle::Undefined))))
    }

    /// The frames whose parameter a word may be. For help: those around the cursor, and the next one. Otherwise also
    /// those that the file splats into or takes as a value, or, after `Command:`, calls at all.
    fn frames_nearby(&self, is_help: bool, follows_command: bool) -> Vec<FrameId> {
        let (graph, entry, text) = (self.graph, self.entry, self.file.text(self.db));
        let mut frames: Vec<_> = graph.around(self.frame()).collect();
        if is_help {
            frames.extend(
                self.scopes.frames.iter().position(|it| it.start() >= self.offset).map(|it| entry.frame_id(it as u32)),
            );
        } else {
            let splats = |site: &Site| self.scopes.arguments_of(site).iter().any(|it| text[*it].starts_with('@'));
            let mut sites: Vec<_> = self
                .scopes
                .sites
                .iter()
                .filter(|it| follows_command || it.kind == CallKind::Take || splats(it))
                .collect();
            sites.sort_by_key(|it| u32::from(it.range.start()).abs_diff(self.offset.into()));
            frames.extend(
                sites
                    .iter()
                    .take(CALLS_AROUND_THE_CURSOR)
                    .flat_map(|it| graph.callees(entry.frame_id(it.frame), it.key)),
            );
        }
        let mut seen = rustc_hash::FxHashSet::default();
        frames.retain(|&it| seen.insert(it));
        frames
    }
}

impl Search<'_> {
    /// Something that the workspace does not define. A command is still found wherever it is named.
    pub(super) fn outside(&self, symbol: &Symbol, obstacle: Obstacle) -> Evidence {
        let mut found = Evidence { obstacle: Some(obstacle), ..Evidence::default() };
        found.claim(symbol.place.file, symbol.place.range, Form::Place, None);
        let mentions =
            if symbol.kind == SymbolKind::Function { self.mentions(Name::new(self.name)) } else { Vec::new() };
        for mention in mentions.iter().filter(|it| it.resolution.defs.is_empty() || !it.resolution.is_certain()) {
            found.claim(mention.entry.file, mention.site.range, mention.site.form, None);
        }
        found
    }
}
