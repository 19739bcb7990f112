//! What a source of evidence has found. Each source returns its own, and `verdicts` weighs them all.

use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::TextRange;
use pwsh_syntax::ast::StringLiteral;

use crate::graph::{Def, FrameId};
use crate::reasons::Doubt;
use crate::scopes::Form;
use crate::spellings::form_of;
use crate::variables::{Tie, UseId};

/// A place that means the symbol, or may.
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

/// What a rename may break outside the workspace, or should tell the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Risk {
    /// It, or its function, is shown to the users of the module of this name.
    Exported(String),
    Environment,
    /// DSC gives the function its arguments by the names in a schema.
    InSchema,
    /// One read joins the parameters of so many functions.
    SharedRead {
        functions: usize,
        read: FileRange,
    },
    /// A function's variable takes places in so many other files with it, through this read.
    OtherFiles {
        files: usize,
        read: FileRange,
    },
    /// Code whose text is wholly unknown stands beside the symbol, or may be its only user.
    OpaqueCode(FileRange),
}

/// Why a symbol cannot be renamed, whatever the new name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    BuiltIn,
    Undefined,
    /// `@PSBoundParameters` carries the name to this command, which the rename cannot change.
    Forwarded(FileRange),
    /// PowerShell, .NET or a framework looks for it by its name.
    LookedUpByName,
}

/// What a symbol is made of.
#[derive(Debug, Default)]
pub(super) struct Identity {
    /// The certain uses of a variable.
    pub(super) uses: Vec<UseId>,
    /// Sorted.
    pub(super) defs: Vec<Def>,
    pub(super) parameters: Vec<Declared>,
}

/// A parameter's name, and the function or script that has it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Declared {
    pub(super) place: FileRange,
    pub(super) frame: FrameId,
}

impl Identity {
    pub(super) fn has_any(&self, defs: &[Def]) -> bool {
        match self.defs.len() < defs.len() && defs.is_sorted() {
            true => self.defs.iter().any(|it| defs.binary_search(it).is_ok()),
            false => defs.iter().any(|it| self.defs.binary_search(it).is_ok()),
        }
    }
}

/// Ways to the symbol whose other end is unknown. Each lets some places that no source explains mean it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    /// Text of unknown origin is run in this file, where it can see the variable.
    Text(File),
    /// A variable's name of unknown origin is read or written in this file, and may be this one. It is far if the
    /// variable has nothing else to do with the file.
    Variable { file: File, is_written: bool, is_far: bool },
    /// A command's name of unknown origin is called or looked up in this file, where it can see the function.
    Command(File),
    /// A table of unknown origin is splatted into the command in this file.
    Table(File),
    /// A table with the parameter has a key of unknown origin, and has passed through this file.
    Key(File),
}

#[derive(Default)]
pub(super) struct Evidence {
    pub(super) claims: Vec<Occurrence>,
    /// The variables that are, or may be, part of the symbol too.
    pub(super) ties: Vec<Tie>,
    pub(super) gaps: Vec<Gap>,
    pub(super) risks: Vec<Risk>,
    pub(super) obstacle: Option<Obstacle>,
    /// The other commands that a table with the parameter's key is splatted into.
    pub(super) fellow_takers: Vec<FileRange>,
}

impl Evidence {
    pub(super) fn claim(&mut self, file: File, range: TextRange, form: Form, doubt: Option<Doubt>) {
        self.claim_as(Role::Read, FileRange { file, range }, form, doubt);
    }

    pub(super) fn claim_as(&mut self, role: Role, place: FileRange, form: Form, doubt: Option<Doubt>) {
        self.claims.push(Occurrence { place, role, form, doubt });
    }

    pub(super) fn claim_literal(&mut self, file: File, literal: StringLiteral<'_>, doubt: Option<Doubt>) {
        self.claim(file, literal.content_range(), form_of(literal), doubt);
    }

    pub(super) fn tie(&mut self, id: UseId, doubt: Option<Doubt>) {
        self.ties.push(Tie { id, doubt });
    }

    pub(super) fn add(&mut self, other: Self) {
        self.claims.extend(other.claims);
        self.ties.extend(other.ties);
        self.gaps.extend(other.gaps);
        self.risks.extend(other.risks);
        self.fellow_takers.extend(other.fellow_takers);
        self.obstacle = self.obstacle.or(other.obstacle);
    }
}

impl FromIterator<Self> for Evidence {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        let mut all = Self::default();
        parts.into_iter().for_each(|it| all.add(it));
        all
    }
}
