//! What the cursor is on.

use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::ast::{Command, CommandParameter, StringLiteral, TypeName, Variable, View};
use pwsh_syntax::{NodeKind, TextRange, TextSize, Token, TokenKind, chars};

use super::variables::UseId;
use super::{Obstacle, Role, Search, members, places_nearby, types};
use crate::graph::{Def, FileId, FrameId, Graph, graph};
use crate::name::Name;
use crate::scopes::values::is_item;
use crate::scopes::{Form, Reach, ScopeTree, Site, scope_tree};
use crate::summary::CallKind;

/// How many parameters of a word's name are tried, to see whether the word is one of their places.
const MAX_CANDIDATES: usize = 8;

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
    file: File,
    id: FileId,
    scopes: &'db ScopeTree,
    offset: TextSize,
}

/// The cursor may stand on a name, on its `$` or `-`, or just after it.
pub fn symbol_at(db: &dyn Db, file: File, offset: TextSize) -> Option<Symbol> {
    let tree = pwsh_db::parse(db, file);
    let tokens = [tree.token_at(offset), tree.token_before(offset).filter(|it| it.end() == offset)];
    let cursor = Cursor::new(db, file, offset)?;
    tokens.into_iter().flatten().find_map(|it| cursor.on_token(it))
}

/// For a caller that has the file's tree already.
pub fn symbol_at_token(db: &dyn Db, file: File, token: Token<'_>) -> Option<Symbol> {
    Cursor::new(db, file, token.start())?.on_token(token)
}

impl<'db> Cursor<'db> {
    fn new(db: &'db dyn Db, file: File, offset: TextSize) -> Option<Self> {
        let graph = graph(db);
        Some(Self { db, graph, file, id: graph.id(file)?, scopes: scope_tree(db, file), offset })
    }

    fn symbol(&self, range: TextRange, kind: SymbolKind, target: Target) -> Symbol {
        let place = FileRange { file: self.file, range };
        Symbol { place, kind, spelling: place, target }
    }

    fn frame(&self) -> FrameId {
        self.graph.frame_id(self.id, self.scopes.frame_at(self.offset))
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
                let mut defs = types::find(self.graph, self.id, name.name());
                if defs.is_empty() && node.parent().is_some_and(|it| it.kind() == NodeKind::Attribute) {
                    defs = types::find(self.graph, self.id, &format!("{}Attribute", name.name()));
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
        let index = self.scopes.definitions.iter().position(|it| is_here(it.0))?;
        Some(self.defined_as(self.scopes.definitions[index].0, vec![Def { file: self.id, index: index as u32 }]))
    }

    fn defined_as(&self, range: TextRange, defs: Vec<Def>) -> Symbol {
        let (definition, place) =
            (self.graph.definition(defs[0]), super::functions::place_of(self.db, self.graph, defs[0]));
        let (kind, target) = match &definition.kind {
            _ if definition.name != Name::new(&definition.spelling) => (SymbolKind::Type, Target::Type(defs)),
            kind if kind.is_alias() => (SymbolKind::Alias, Target::Command(defs)),
            _ => (SymbolKind::Function, Target::Command(defs)),
        };
        Symbol { spelling: place, ..self.symbol(range, kind, target) }
    }

    fn mention(&self, is_here: impl Fn(TextRange) -> bool) -> Option<Symbol> {
        let site = self.scopes.sites.iter().find(|it| it.form != Form::Place && is_here(it.range))?;
        let resolution =
            self.graph.resolver().resolve(self.graph.frame_id(self.id, site.frame), site.name, site.is_local);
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
        let seed = super::parameters::declaration(self.db, self.graph, frame, Name::new(name))?;
        let spelling = FileRange { file: seed.file, range: seed.get(self.db).range };
        Some(Symbol { spelling, ..self.symbol(range, SymbolKind::Parameter, Target::Variable(seed)) })
    }

    fn argument(&self, argument: CommandParameter<'_>) -> Option<Symbol> {
        let (range, command) = (argument.name_range(), argument.parent().and_then(Command::cast)?);
        let sites = self.scopes.sites.iter().filter(|it| self.scopes.arguments_of(it).contains(&range));
        let callees =
            sites.flat_map(|it| super::arguments::callees(self.graph, self.graph.frame_id(self.id, it.frame), it.name));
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
            let types = types::find(self.graph, self.id, word);
            candidates.extend((!types.is_empty()).then(|| self.defined_as(range, types)));
            let members = members::declarations(self.db, self.graph, word).into_iter().take(MAX_CANDIDATES);
            candidates.extend(members.map(|(owner, spelling)| Symbol {
                spelling,
                ..self.symbol(range, SymbolKind::Member, Target::Member(owner))
            }));
        }
        let frames = self.frames_nearby(is_comment, before.ends_with(':'));
        candidates.extend(frames.into_iter().filter_map(|it| self.parameter_of(it, word, range)).take(MAX_CANDIDATES));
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
        let (graph, base, text) = (self.graph, self.graph.entry(self.id).base, self.file.text(self.db));
        let mut frames: Vec<_> = std::iter::successors(Some(self.frame()), |&it| graph.parent(it)).collect();
        if is_help {
            frames
                .extend(self.scopes.frames.iter().position(|it| it.start() >= self.offset).map(|it| base + it as u32));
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
                sites.iter().take(64).flat_map(|it| super::arguments::callees(graph, base + it.frame, it.name)),
            );
        }
        let mut seen = rustc_hash::FxHashSet::default();
        frames.retain(|&it| seen.insert(it));
        frames
    }
}

impl Search<'_> {
    /// Something that the workspace does not define. A command is still found wherever it is named.
    pub(super) fn outside(&mut self, symbol: &Symbol, obstacle: Obstacle) {
        self.found.obstacle = Some(obstacle);
        self.add(symbol.place.file, symbol.place.range, Role::Read, Form::Place, None);
        if symbol.kind != SymbolKind::Function {
            return;
        }
        let (name, mut resolver) = (Name::new(self.name), self.graph.resolver());
        for (entry, id) in self.graph.files_naming(self.db, name) {
            for site in scope_tree(self.db, entry.file).sites_of(name).iter().filter(|it| it.form != Form::Place) {
                let resolution = resolver.resolve(self.graph.frame_id(id, site.frame), name, site.is_local);
                if resolution.defs.is_empty() || !resolution.is_certain() {
                    self.add(entry.file, site.range, Role::Read, site.form, None);
                }
            }
        }
    }
}
