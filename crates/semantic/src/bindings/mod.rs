//! For one symbol, all the places that mean it.

pub(crate) mod arguments;
mod broken;
mod clashes;
mod conversions;
mod dynamic;
pub(crate) mod functions;
mod help;
pub(crate) mod inference;
mod item;
mod members;
mod parameter_names;
mod parameters;
mod symbols;
mod tables;
pub(crate) mod types;
pub(crate) mod variables;
pub(crate) mod words;

use std::fmt;

pub use clashes::Clash;
pub use item::item_block;
use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::TextRange;
use symbols::Target;
pub use symbols::{Symbol, SymbolKind, symbol_at, symbol_at_token};
pub use types::as_attribute;
use variables::UseId;
use words::Trees;

use crate::graph::{Def, Entry, FileId, FrameId, Graph, graph};
use crate::scopes::Form;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub place: FileRange,
    pub role: Role,
    pub form: Form,
    /// Why it may not mean the symbol.
    pub doubt: Option<Doubt>,
}

impl Occurrence {
    /// A wildcard that fits the new name as it did the old one needs no change.
    pub fn also_fits(&self, db: &dyn Db, new_name: &str) -> bool {
        (self.form, self.doubt) == (Form::Place, Some(Doubt::Wildcard))
            && crate::pattern::matches(self.place.text(db), new_name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Definition,
    Write,
    Read,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    BlockMayWrite,
    HiddenCaller,
    CodeInString,
    ComputedName,
    ComputedCall,
    NoWayToDefinition,
    ImpliedGet,
    ImportPrefix,
    ExportByFileName,
    DistantTable,
    SharedTable,
    BoundAsData,
    TableFromData,
    ComputedKey,
    Wildcard,
    UnknownReceiver,
    UnknownType,
    DistantObject,
    BoundByName,
    BrokenFile,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BlockMayWrite => {
                "the same variable only if the command that gets the block runs it in the caller's scope"
            }
            Self::HiddenCaller => {
                "the same variable only if computed code, such as `& $x`, leads from one to the other"
            }
            Self::CodeInString => "text that is run as code, where it can see this name",
            Self::ComputedName => "a name that is computed at run time, and may be this one",
            Self::ComputedCall => "an argument of a computed call, which may reach this command",
            Self::NoWayToDefinition => "this file does not show which definition of the name it gets",
            Self::ImpliedGet => "PowerShell tries `Get-` before this name, unless a program has it",
            Self::ImportPrefix => "the command under an import's prefix, which its new name needs too",
            Self::ExportByFileName => "exports that may be the names of files, so rename the function's file too",
            Self::DistantTable => "a key of a table that may travel to or from this command",
            Self::SharedTable => {
                "a key of a table that is also given to something that will go on expecting the old name"
            }
            Self::BoundAsData => "the parameters' names become data here, whose reader may expect the old one",
            Self::TableFromData => "a splatted table is read from data here, whose keys may have the old name",
            Self::ComputedKey => "text that may become a key of the command's parameters",
            Self::Wildcard => "a wildcard or list that also stands for other commands",
            Self::UnknownReceiver => "a member of a value whose type is not known",
            Self::UnknownType => "a word that means this member only if the value beside it has this type",
            Self::DistantObject => "a key of something that is later made into this class",
            Self::BoundByName => {
                "a parameter that may take this property by name, and then needs the new one as an alias"
            }
            Self::BrokenFile => "this file could not be read or parsed whole",
        })
    }
}

/// What a rename may break outside the workspace, or should tell the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Risk {
    /// It, or its function, is exported by the module of this name.
    Exported(String),
    Environment,
    /// PowerShell itself calls the function by this name.
    CalledByName,
    /// One read joins the parameters of so many functions.
    SharedRead {
        functions: usize,
        read: FileRange,
    },
    /// Code whose text is wholly unknown can see the symbol.
    OpaqueCode(FileRange),
}

/// Why a symbol cannot be renamed, whatever the new name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    BuiltIn,
    Undefined,
    /// `@PSBoundParameters` carries the name to this command, which the rename cannot change.
    Forwarded(FileRange),
    /// .NET or DSC calls this method by its name.
    Overrides,
}

/// All that a rename needs to know of a symbol.
#[derive(Debug, Default)]
pub struct Extent {
    /// Sorted by path and offset, each place once.
    pub occurrences: Vec<Occurrence>,
    /// The names of the parameters among them.
    pub parameters: Vec<FileRange>,
    pub risks: Vec<Risk>,
    pub obstacle: Option<Obstacle>,
    uses: Vec<UseId>,
    defs: Vec<Def>,
    /// The functions and scripts that have those parameters.
    frames: Vec<FrameId>,
}

/// One search for a symbol's places.
struct Search<'db> {
    db: &'db dyn Db,
    graph: &'db Graph,
    /// As it is written at the cursor, or in full if it is abbreviated there.
    name: &'db str,
    /// Also look into strings and broken files, which costs a pass over text.
    is_thorough: bool,
    /// Only this file's places are wanted, so calls and words elsewhere need no look.
    only_in: Option<File>,
    trees: Trees<'db>,
    found: Extent,
}

impl<'db> Search<'db> {
    fn new(db: &'db dyn Db, name: &'db str) -> Self {
        Self {
            db,
            graph: graph(db),
            name,
            is_thorough: false,
            only_in: None,
            trees: Trees::new(db),
            found: Extent::default(),
        }
    }

    fn wants(&self, file: File) -> bool {
        self.only_in.is_none_or(|it| it == file)
    }

    fn wanted_files(&self) -> impl Iterator<Item = (&'db Entry, FileId)> + use<'db> {
        let only_in = self.only_in;
        self.graph.files.iter().zip(0..).filter(move |it| only_in.is_none_or(|file| file == it.0.file))
    }

    fn run(&mut self, symbol: &Symbol) {
        match &symbol.target {
            Target::Variable(seed) => self.variable(*seed),
            Target::Command(defs) => self.command(defs),
            Target::Type(defs) => self.type_name(defs),
            Target::Member(owner) => self.member(*owner),
            Target::Item => self.item(symbol.place),
            Target::Outside(obstacle) => self.outside(symbol, *obstacle),
        }
    }

    fn add(&mut self, file: File, range: TextRange, role: Role, form: Form, doubt: Option<Doubt>) {
        self.found.occurrences.push(Occurrence { place: FileRange { file, range }, role, form, doubt });
    }
}

fn search(db: &dyn Db, symbol: &Symbol, is_thorough: bool) -> Extent {
    let mut search = Search { is_thorough, ..Search::new(db, symbol.spelling.text(db)) };
    search.run(symbol);
    if is_thorough && !matches!(symbol.target, Target::Item | Target::Outside(_)) {
        search.broken_files(symbol);
    }
    let Search { graph, mut found, .. } = search;
    found.occurrences.sort_by_cached_key(|it| {
        (graph.id(it.place.file), it.place.range.start(), it.place.range.end(), it.doubt, it.role)
    });
    found.occurrences.dedup_by_key(|it| it.place);
    if found.obstacle.is_none()
        && symbol.kind != SymbolKind::Item
        && found.occurrences.iter().all(|it| it.role == Role::Read)
    {
        found.obstacle = Some(Obstacle::Undefined);
    }
    found
}

/// Enough of a symbol's places to tell whether a word in the cursor's file is one, the certain ones first.
fn places_nearby(db: &dyn Db, symbol: &Symbol) -> Vec<Occurrence> {
    let mut search = Search { only_in: Some(symbol.place.file), ..Search::new(db, symbol.spelling.text(db)) };
    match symbol.target {
        Target::Variable(declaration) => search.parameter(declaration, None, &mut Default::default()),
        _ => search.run(symbol),
    }
    search.found.occurrences.sort_by_key(|it| it.doubt);
    search.found.occurrences
}

pub fn extent(db: &dyn Db, symbol: &Symbol) -> Extent {
    search(db, symbol, true)
}

/// Like those of [`extent`], less the ones in strings of code and in broken files.
pub fn occurrences(db: &dyn Db, symbol: &Symbol) -> Vec<Occurrence> {
    search(db, symbol, false).occurrences
}

/// Those of [`occurrences`] in the cursor's file, found without following tables through other files.
pub fn occurrences_in_file(db: &dyn Db, symbol: &Symbol) -> Vec<Occurrence> {
    let mut search = Search { only_in: Some(symbol.place.file), ..Search::new(db, symbol.spelling.text(db)) };
    search.run(symbol);
    let mut found = search.found.occurrences;
    found.retain(|it| it.place.file == symbol.place.file);
    found.sort_by_key(|it| (it.place.range.start(), it.place.range.end(), it.doubt, it.role));
    found.dedup_by_key(|it| it.place);
    found
}

/// The names at which it is declared. Of a variable that is no parameter: its first assignment in each file.
pub fn definitions(db: &dyn Db, symbol: &Symbol) -> Vec<FileRange> {
    let graph = graph(db);
    match &symbol.target {
        Target::Command(defs) | Target::Type(defs) => {
            defs.iter().map(|&it| functions::place_of(db, graph, it)).collect()
        }
        Target::Variable(seed)
            if symbol.kind == SymbolKind::Parameter && seed.get(db).access == crate::scopes::Access::Parameter =>
        {
            vec![symbol.spelling]
        }
        Target::Variable(seed) => variables::first_writes(db, *seed),
        Target::Member(_) => vec![symbol.spelling],
        Target::Item | Target::Outside(_) => Vec::new(),
    }
}
