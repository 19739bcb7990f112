//! What every source of evidence reads. It holds no result.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use pwsh_db::{Db, File};
use pwsh_syntax::ast::Variable;
use pwsh_syntax::{Node, TextRange, TextSize, Tree};
use rustc_hash::FxHashMap;

use crate::graph::{Def, Entry, FrameId, Graph, Resolution, Resolver, Target, graph};
use crate::limits::KEPT_TREES;
use crate::name::Name;
use crate::scopes::{Access, ScopeTree, Site, scope_tree};
use crate::spellings::{self, Spellings, find_words};
use crate::variables::{Bindings, Tie, UseId, bindings};

pub(crate) struct Search<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) graph: &'db Graph,
    /// As it is written at the cursor, or in full if it is abbreviated there.
    pub(super) name: &'db str,
    /// Only this file's places are wanted, so calls and words elsewhere need no look.
    pub(super) only_in: Option<File>,
    /// Those of closed files are not kept anywhere else.
    trees: RefCell<FxHashMap<File, Arc<Tree>>>,
    resolver: RefCell<Resolver<'db>>,
    /// By the name and the frame of a use.
    bindings: RefCell<FxHashMap<(File, Name, u32), Arc<Bindings>>>,
    pub(super) values: RefCell<FxHashMap<UseId, Rc<[Tie]>>>,
    pub(super) ancestries: RefCell<FxHashMap<Def, Rc<[Def]>>>,
}

impl<'db> Search<'db> {
    pub(crate) fn new(db: &'db dyn Db, name: &'db str) -> Self {
        Self {
            db,
            graph: graph(db),
            name,
            only_in: None,
            trees: RefCell::default(),
            resolver: RefCell::new(graph(db).resolver()),
            bindings: RefCell::default(),
            values: RefCell::default(),
            ancestries: RefCell::default(),
        }
    }

    pub(super) fn only_in(self, file: File) -> Self {
        Self { only_in: Some(file), ..self }
    }

    pub(super) fn wants(&self, file: File) -> bool {
        self.only_in.is_none_or(|it| it == file)
    }

    pub(super) fn wanted_files(&self) -> &'db [Entry] {
        match self.only_in {
            Some(file) => self.graph.entry_for(file).map_or(&[], std::slice::from_ref),
            None => &self.graph.files,
        }
    }

    pub(crate) fn tree(&self, file: File) -> Arc<Tree> {
        self.db.unwind_if_revision_cancelled();
        let mut trees = self.trees.borrow_mut();
        if trees.len() >= KEPT_TREES && !trees.contains_key(&file) {
            trees.clear();
        }
        trees.entry(file).or_insert_with(|| pwsh_db::parse(self.db, file)).clone()
    }

    pub(super) fn scopes(&self, file: File) -> &'db ScopeTree {
        scope_tree(self.db, file)
    }

    pub(super) fn text(&self, file: File) -> &'db str {
        file.text(self.db)
    }

    /// The places at which a file spells a word, and that pass a test which needs no tree.
    pub(super) fn spellings_of(&self, file: File, word: &str, mut test: impl FnMut(TextRange) -> bool) -> Spellings {
        Spellings::new(file, spellings::ranges(self.db, file, word).filter(|&it| test(it)).collect(), || {
            self.tree(file)
        })
    }

    /// The places of the search's name.
    pub(super) fn spellings(&self, file: File) -> Spellings {
        self.spellings_of(file, self.name, |_| true)
    }

    pub(super) fn spellings_within(&self, file: File, part: TextRange, word: &str) -> Spellings {
        Spellings::new(file, find_words(self.text(file), part, word).collect(), || self.tree(file))
    }

    pub(super) fn spells(&self, file: File, word: &str) -> bool {
        spellings::spells(self.db, file, word)
    }

    pub(crate) fn frame_at(&self, file: File, offset: TextSize) -> Option<FrameId> {
        Some(self.graph.entry_for(file)?.frame_id(self.scopes(file).frame_at(offset)))
    }

    pub(super) fn resolve(&self, frame: FrameId, name: Name) -> Rc<Resolution> {
        self.resolver.borrow_mut().resolve(frame, name)
    }

    pub(super) fn resolve_site(&self, entry: &Entry, site: &Site) -> Rc<Resolution> {
        let resolve = |name| self.resolver.borrow_mut().resolve_in(entry.frame_id(site.frame), name, site.scope);
        site.command().map(resolve).unwrap_or_default()
    }

    pub(super) fn targets(&self, resolution: &Resolution) -> Vec<Target> {
        self.resolver.borrow_mut().targets(resolution)
    }

    pub(super) fn source_of(&self, copy: Def) -> Option<Rc<Resolution>> {
        self.resolver.borrow_mut().source_of(copy)
    }

    pub(crate) fn bindings(&self, id: UseId) -> Arc<Bindings> {
        let found = id.get(self.db);
        let mut known = self.bindings.borrow_mut();
        known.entry((id.file, found.name, found.frame)).or_insert_with(|| bindings(self.db, id)).clone()
    }

    pub(crate) fn use_of(&self, file: File, variable: Variable<'_>) -> Option<UseId> {
        let index = self.scopes(file).use_at(Name::new(&variable.name()), variable.name_range())?;
        Some(UseId { file, index: index as u32 })
    }

    /// The parameter of this name of a frame.
    pub(super) fn declaration(&self, frame: FrameId, name: Name) -> Option<UseId> {
        let (entry, local) = self.graph.locate(frame)?;
        let scopes = self.scopes(entry.file);
        let index = scopes.uses_in(name, local).find(|&it| scopes.uses[it].access == Access::Parameter)?;
        Some(UseId { file: entry.file, index: index as u32 })
    }

    pub(crate) fn place_of(&self, def: Def) -> pwsh_db::FileRange {
        let file = self.graph.entry(def.file).file;
        pwsh_db::FileRange { file, range: self.scopes(file).definitions[def.index as usize].range }
    }

    /// A function's name and aliases, or a script's file name.
    pub(super) fn names_of(&self, frame: FrameId) -> Vec<&'db str> {
        match self.graph.locate(frame) {
            Some((entry, 0)) => entry.file.path(self.db).file_stem().and_then(|it| it.to_str()).into_iter().collect(),
            _ => {
                self.graph.definitions.of_frame(frame).iter().map(|&it| &*self.graph.definition(it).spelling).collect()
            }
        }
    }

    /// A test, or a file in a folder of them.
    pub(super) fn is_of_tests(&self, entry: &Entry) -> bool {
        entry.summary.is_test || entry.file.path(self.db).iter().rev().take(4).any(crate::graph::is_a_folder_of_tests)
    }

    /// That of the module in which a file stands, or else the file's own.
    pub(super) fn module_name(&self, entry: &Entry) -> String {
        let named = entry.module.map_or(entry, |it| self.graph.entry(self.graph.modules[it].namesake()));
        named.file.path(self.db).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}

/// The function around a node, or else the whole file.
pub(super) fn body_around(node: Node<'_>) -> Node<'_> {
    node.ancestors().find(|it| it.kind() == pwsh_syntax::NodeKind::Body).unwrap_or(node.tree().root())
}
