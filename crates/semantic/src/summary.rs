//! What other files can know of a file: names and relations, and never an offset. Typing seldom changes it.

use std::sync::Arc;

pub(crate) use pwsh_commands::{Element, Signature};

use crate::name::Name;

/// A frame's number within its file. The file itself is frame 0.
pub(crate) type LocalFrame = u32;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub(crate) frames: Vec<Frame>,
    /// The ways into a frame that the file itself shows.
    pub(crate) links: Vec<Link>,
    pub(crate) definitions: Vec<Definition>,
    /// Those of its classes and enums.
    pub(crate) members: Vec<Name>,
    /// The frames of its classes, under the names that calls have for them.
    pub(crate) methods: Vec<Method>,
    /// The variables that it gives the option `AllScope`.
    pub(crate) all_scope: Vec<Name>,
    /// Sorted, each once.
    pub(crate) calls: Vec<Call>,
    /// The modules in its calls of the form `Module\Name`.
    pub(crate) qualifiers: Vec<Qualifier>,
    /// Sorted, each once.
    pub(crate) computed_names: Vec<ComputedName>,
    pub(crate) loads: Vec<Load>,
    pub(crate) flows: Vec<Flow>,
    pub(crate) exports: Exports,
    /// Those that its imports, or its manifest, put before the nouns of a module's commands.
    pub(crate) prefixes: Vec<Box<str>>,
    pub(crate) is_manifest: bool,
    pub(crate) is_test: bool,
    /// It defines things, and does nothing else.
    pub(crate) only_defines: bool,
}

/// Code that runs as a whole and may have variables of its own. A block that always runs in its writer's scope, such as
/// that of `ForEach-Object`, is part of its writer's frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    pub(crate) kind: FrameKind,
    /// The frame in whose text it stands.
    pub(crate) parent: LocalFrame,
    /// Most frames declare nothing, and share one empty signature.
    pub(crate) signature: Arc<Signature>,
    /// Sorted.
    pub(crate) parameter_names: Box<[Name]>,
    /// It runs code that it does not name: `& $x`, `. $path`.
    pub(crate) runs_computed: bool,
    /// That code is not just one of its own parameters.
    pub(crate) runs_opaque: bool,
    /// It runs such code with `.`.
    pub(crate) dots_computed: bool,
    /// A block that `GetNewClosure` copies. Nothing follows the copy to its calls.
    pub(crate) is_closure: bool,
    /// Pester gives it variables that the file does not show: a mocked command's parameters, or computed test cases.
    pub(crate) has_unknown_variables: bool,
}

impl Frame {
    pub(crate) fn has_parameter(&self, name: Name) -> bool {
        self.parameter_names.binary_search(&name).is_ok()
    }

    pub(crate) fn declare(&mut self, signature: Signature) {
        self.parameter_names = signature.parameters().iter().map(|it| Name::new(&it.name)).collect();
        self.parameter_names.sort_unstable();
        self.signature = Arc::new(signature);
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum FrameKind {
    File,
    Function,
    /// A method, or the values of a class's properties.
    Method,
    /// A block whose way in is a `Link`.
    Block,
    /// A block that is a value: `Flow`s tell where it goes.
    Value,
    /// It sees no variable and no function from outside.
    Runspace,
    /// It sees only what is global.
    Detached,
    /// It runs inside the module whose name fits this pattern.
    InModule(Box<str>),
    /// The parameters of this command are its variables.
    Mock(Box<str>),
    /// It has no text, and only leads many frames to the same others.
    Relay,
}

/// How one frame runs another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Mode {
    /// In a child scope.
    Child,
    /// In the same scope.
    Dot,
    /// In one or the other: unknown code runs it.
    MaybeDot,
    /// In another runspace, which reads only by `$using:`.
    Remote,
    /// Inside a module, which does not see the caller's variables.
    Module,
    /// A module runs a block from outside, which does not see the module's variables.
    Foreign,
    /// Computed code may run it, since nothing else is seen to.
    Hidden,
    /// A computed name or a string there may be its name.
    Possible,
}

impl Mode {
    /// Whether the frame surely sees the variables of the one that runs it.
    pub(crate) fn shows_variables(self) -> bool {
        matches!(self, Self::Child | Self::Dot | Self::MaybeDot)
    }

    pub(crate) fn is_known(self) -> bool {
        !matches!(self, Self::Hidden | Self::Possible)
    }
}

/// Tells which of a frame's places lead to another frame, with no offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum SiteKey {
    /// Those that name this command.
    Command(Name),
    /// The one at which this block is written.
    Block(LocalFrame),
    /// That of this load of the summary.
    Load(u32),
    /// Those that run the block in this variable.
    RunOfVariable(Name),
    /// The call, by its number in the file, that runs a block out of a table or a list.
    RunOfStored(u32),
    /// Those that run code of unknown origin.
    Computed,
    /// The moment at which the frame has its parameters, and has run nothing.
    Start,
    /// The moment at which it has run to its end.
    End,
    /// Any moment of its run.
    Anywhere,
}

impl From<Name> for SiteKey {
    fn from(command: Name) -> Self {
        Self::Command(command)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Method {
    pub(crate) name: Name,
    pub(crate) frame: LocalFrame,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub(crate) from: LocalFrame,
    pub(crate) to: LocalFrame,
    pub(crate) site: SiteKey,
    pub(crate) mode: Mode,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub(crate) name: Name,
    pub(crate) spelling: Box<str>,
    /// The frame whose scope holds it.
    pub(crate) host: LocalFrame,
    pub(crate) is_global: bool,
    pub(crate) is_conditional: bool,
    pub(crate) kind: DefinitionKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DefinitionKind {
    /// `None` if the file does not show its body, as in `Set-Item function:Name $block`.
    Function(Option<LocalFrame>),
    /// A function with the body of another, as in `${function:Name} = ${function:Source}`.
    Copy {
        source: Name,
        seen_from: LocalFrame,
        /// Not if the body has passed through a command that is not built in.
        is_certain: bool,
    },
    /// `[Alias()]` on a function.
    FunctionAlias(LocalFrame),
    Alias(Name),
    /// An alias of the scripts that this load names.
    ScriptAlias(u32),
    Class,
    Enum,
}

impl Definition {
    /// `Name` for `Get-Name`, and its name under each prefix.
    pub(crate) fn implied_names(&self, prefixes: &[&str]) -> impl Iterator<Item = Name> {
        let noun = noun_after_get(&self.spelling).map(Name::new);
        noun.into_iter().chain(prefixes.iter().map(|it| Name::new(&with_prefix(&self.spelling, it))))
    }
}

/// PowerShell tries `Get-` before a name that it does not find.
pub(crate) fn noun_after_get(command: &str) -> Option<&str> {
    command.split_once('-').and_then(|(verb, noun)| verb.eq_ignore_ascii_case("Get").then_some(noun))
}

pub(crate) fn with_prefix(command: &str, prefix: &str) -> String {
    command
        .split_once('-')
        .map_or_else(|| format!("{prefix}{command}"), |(verb, noun)| format!("{verb}-{prefix}{noun}"))
}

/// Those that any import gives.
pub(crate) fn prefixes<'a>(given: impl Iterator<Item = &'a Box<str>>) -> Vec<&'a str> {
    let mut prefixes: Vec<_> = given.map(|it| &**it).filter(|it| !it.is_empty()).collect();
    prefixes.sort_unstable();
    prefixes.dedup();
    prefixes
}

impl DefinitionKind {
    /// The frame of its own file that a call of it runs.
    pub(crate) fn body(&self) -> Option<LocalFrame> {
        match *self {
            Self::Function(Some(frame)) | Self::FunctionAlias(frame) => Some(frame),
            _ => None,
        }
    }

    pub(crate) fn is_type(&self) -> bool {
        matches!(self, Self::Class | Self::Enum)
    }

    pub(crate) fn is_alias(&self) -> bool {
        matches!(self, Self::FunctionAlias(_) | Self::Alias(_) | Self::ScriptAlias(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Call {
    pub(crate) name: Name,
    pub(crate) frame: LocalFrame,
    pub(crate) kind: CallKind,
    pub(crate) scope: CallScope,
    pub(crate) is_built_in: bool,
}

/// Where a call's command is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum CallScope {
    Any,
    /// The call's own frame has surely defined the name by then.
    Own,
    /// In the module of this qualifier of the summary.
    Module(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Qualifier {
    pub(crate) module: Name,
    /// It is PowerShell's, or the one whose command a function wraps, so it is no other module under a new name.
    pub(crate) is_another: bool,
}

/// What is known of a computed call's name, with `*` for the rest.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ComputedName {
    pub(crate) frame: LocalFrame,
    pub(crate) pattern: Box<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum CallKind {
    Run,
    Dot,
    /// The command becomes a value, which may be run: `Get-Command Name`.
    Take,
    /// It is only named, as in a list of exports.
    Name,
    /// A string holds the name, and nothing shows what for. It has no site.
    Value,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Load {
    pub(crate) frame: LocalFrame,
    pub(crate) kind: LoadKind,
    /// What its path or name may be, with `/` between folders and `*` for what is unknown.
    pub(crate) patterns: Box<[Box<str>]>,
    /// The text spells its root, so it may be the place to which the workspace is deployed.
    pub(crate) is_rooted: bool,
    /// It may also load something of which nothing is known.
    pub(crate) is_partial: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LoadKind {
    Dot,
    Run,
    /// In another runspace.
    Job,
    Import,
    RootModule,
    NestedModule,
    ScriptToProcess,
    /// The script is named, and not run.
    Alias,
}

/// A step of a script block from where it is written to where it is run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Flow {
    pub(crate) frame: LocalFrame,
    pub(crate) source: Source,
    pub(crate) sink: Sink,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Block(LocalFrame),
    /// What a variable holds. `is_own` if the flow's frame has surely assigned it.
    Variable {
        name: Name,
        is_own: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Sink {
    Variable {
        name: Name,
        is_own: bool,
    },
    Run {
        site: SiteKey,
        mode: Mode,
    },
    Argument {
        /// `None` for a computed call.
        command: Option<Name>,
        elements: Box<[Element]>,
        index: usize,
    },
    /// It is run inside the module whose name fits this pattern.
    InModule(Box<str>),
    /// Into a table, a property or the output.
    Escape,
}

/// Patterns of the names that a module exports. `None` where the file says nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Exports {
    pub(crate) functions: Option<Vec<Box<str>>>,
    pub(crate) variables: Option<Vec<Box<str>>>,
}
