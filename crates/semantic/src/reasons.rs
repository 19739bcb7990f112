//! Why a place is, is not, or may be a symbol, in words for the user.

use std::fmt;

use crate::spellings::Syntax;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Ours,
    /// Someone else's, on this evidence.
    Other(Reason),
    /// Nothing shows whose it is.
    Unaccounted(Doubt),
}

macro_rules! sentences {
    ($(#[$title:meta])* $name:ident: $($variant:ident = $text:literal,)*) => {
        $(#[$title])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $name { $(#[doc = $text] $variant,)* }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$variant => $text,)* })
            }
        }
    };
}

sentences! {
    /// Why a place may mean a symbol. Where a place has several, the first is shown.
    Doubt:
    BlockMayWrite = "this is the same variable if the command that gets the script block runs it in the caller's scope",
    HiddenCaller = "this is the same variable if a computed call, such as `& $command`, leads from one to the other",
    UnknownLoader = "one of the two variables gets no value from its own scripts, so they may be loaded together",
    CodeInString = "this text may be run as code, where the name means the one that is renamed",
    ComputedName = "a name is computed at run time here, and may be the one that is renamed",
    NameAsText = "this string spells the name, and may be used to look it up or to compare with it",
    ComputedCall = "the command of this call is computed at run time, and may be the one whose parameter is renamed",
    NoWayToDefinition = "this script does not show which definition of the name it gets",
    NothingDefines = "nothing is seen to define the command that is called here, so it may be the one that is renamed",
    ImpliedGet = "PowerShell tries `Get-` before this name, unless a program has it",
    ImportPrefix = "the module is imported with a prefix, so this call needs the new name with that prefix",
    ExportByFileName = "the module exports the names of its files here, so the function's file needs the new name too",
    DistantTable = "this hash table may end up splatted into the command, which takes its keys as parameter names",
    SharedTable = "this hash table is also splatted into another command or used as data, which still expects the old key",
    BoundAsData = "`$PSBoundParameters` is sent or saved as data here, and whatever reads that may expect the old name",
    TableFromData = "the splatted hash table is read from data here, whose keys may have the old name",
    ComputedKey = "this string may become a key of the command's parameters",
    AnyCommand = "this asks for a parameter of a command that is chosen at run time",
    Wildcard = "this wildcard or list also stands for other commands",
    UnknownReceiver = "the type of the value that has this member is not known",
    UnknownType = "this word means the member only if it is converted to the member's type",
    DistantObject = "this hash table or object may be converted to the class, which takes its keys as property names",
    BoundByName = "this parameter may get the property from the pipeline by name, and then needs the new one as an alias",
    ReadsAliases = "this may read the parameter's aliases, which gain its old name so that pipeline input still binds",
    InMarkup = "a type or format file names it here",
    BrokenFile = "this file could not be read or parsed whole",
}

sentences! {
    /// Why a place that spells a symbol's name is someone else's.
    Reason:
    OwnVariable = "this scope assigns a variable of its own before it reads it",
    AnotherVariable = "this is a variable of other scopes, which cannot see the one that is renamed",
    AnotherDefinition = "the name means another definition here",
    AnotherCommand = "this is an argument of another command",
    AnotherKind = "this is another kind of name",
    AnotherTable = "this is a key or a member of something else",
    OutOfReach = "the symbol cannot be seen from here",
    PlainText = "this text is not run or looked up",
    InText = "this is a mention in a string that is only shown",
    InTitle = "this is a mention in a test's title",
    InComment = "this is a mention in a comment",
}

impl Reason {
    /// Whether the place only speaks of the name, so that changing it changes nothing that runs.
    pub fn is_mention(self) -> bool {
        matches!(self, Self::InTitle | Self::InComment)
    }

    /// What a place's syntax alone says of it.
    pub(crate) fn of(syntax: Syntax) -> Self {
        match syntax {
            Syntax::Variable | Syntax::Argument | Syntax::Command | Syntax::Declaration | Syntax::Type => {
                Self::AnotherKind
            }
            Syntax::Key | Syntax::Member | Syntax::Index => Self::AnotherTable,
            Syntax::Value | Syntax::Text => Self::PlainText,
            Syntax::Title => Self::InTitle,
            Syntax::Comment | Syntax::Markup => Self::InComment,
        }
    }
}
