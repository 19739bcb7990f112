//! What particular commands and methods do with their arguments. The facts are in `data/commands.tsv`.

use std::sync::LazyLock;

use pwsh_syntax::ast::{Access, Attribute, Command, CommandParameter, Index, StringLiteral, Variable, View};
use pwsh_syntax::{Node, NodeKind, name};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::name::Name;

macro_rules! roles {
    ($($(#[$doc:meta])* $role:ident = $word:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Role { $($(#[$doc])* $role,)* }

        impl Role {
            fn named(word: &str) -> Option<Self> {
                match word { $($word => Some(Self::$role),)* _ => None }
            }
        }
    };
}

roles! {
    /// A block that runs in the caller's scope, any number of times.
    Each = "each",
    /// A block that runs in the caller's scope, once.
    Once = "once",
    /// A block that runs now, in a child scope.
    Child = "child",
    /// A block that runs in a child scope, at some later time.
    Later = "later",
    /// A block that is kept as a value.
    Stored = "stored",
    /// A block that takes a copy of the variables around it.
    Closure = "closure",
    /// A block for another runspace, which only `$using:` leads back from.
    Remote = "remote",
    /// A block that runs before a job's own, in the job's scope.
    JobSetup = "job-setup",
    /// A block that is a module of its own, and sees only global variables.
    Detached = "detached",
    /// A block that runs inside a module.
    InModule = "in-module",
    /// A parameter whose presence makes the command's block `Once`.
    MakesOnce = "makes-once",
    MakesRemote = "makes-remote",
    /// Like `MakesRemote`, and all blocks that are sent to it share one scope.
    Session = "session",
    /// Code as text.
    Code = "code",
    RemoteCode = "remote-code",
    /// A block or text for another process, if the `Program` is PowerShell or there is none.
    CommandLine = "command-line",
    Program = "program",
    /// A block or text in which the command itself looks up its caller's variables.
    Filter = "filter",
    /// The name of a variable.
    Read = "read",
    Write = "write",
    Remove = "remove",
    /// The name of a variable that is put into another runspace or block.
    Inject = "inject",
    /// The name of a variable that is read from another runspace.
    Fetch = "fetch",
    /// The name of a function that is put into another runspace.
    InjectFunction = "inject-function",
    ReadEnvironment = "read-environment",
    WriteEnvironment = "write-environment",
    /// The scope of the command's variable or alias.
    Scope = "scope",
    /// A path that, on the `variable:`, `function:` or `env:` drive, defines something.
    DefinedItem = "defined-item",
    /// The end of that path.
    ItemName = "item-name",
    /// What an item is called from now on, on the same drive.
    NewName = "new-name",
    /// A variable's options, such as `AllScope`.
    Options = "options",
    /// The name of a command.
    Function = "function",
    /// The name of a parameter of the command that another argument names.
    Parameter = "parameter",
    Type = "type",
    Alias = "alias",
    AliasTarget = "alias-target",
    ExportFunction = "export-function",
    ExportVariable = "export-variable",
    ExportAlias = "export-alias",
    ImportVariable = "import-variable",
    /// A module's name or path.
    Import = "import",
    /// What an import puts before the noun of each command.
    Prefix = "prefix",
    /// A script's path.
    Script = "script",
    /// The path of a file whose text is the command's output.
    Content = "content",
    /// A script's path, which its own arguments follow.
    ScriptCall = "script-call",
    Describe = "describe",
    It = "it",
    BeforeAll = "before-all",
    AfterAll = "after-all",
    BeforeEach = "before-each",
    AfterEach = "after-each",
    /// Text in which `<name>` is a variable.
    Title = "title",
    /// Tables whose keys become variables of the command's block.
    Cases = "cases",
    /// The name of a command whose parameters are variables of the `Mock` blocks.
    Mocked = "mocked",
    Mock = "mock",
    /// The module in which the command works.
    Module = "module",
    /// It takes no value. Of a built-in command, the catalog knows that.
    Switch = "switch",
    Other = "other",
}

struct Row {
    /// Of a method, the end of its receiver's text.
    parameter: &'static str,
    position: &'static str,
    role: Role,
}

impl Row {
    fn takes(&self, position: usize) -> bool {
        self.position == "*" || self.position.parse() == Ok(position)
    }
}

#[derive(Default)]
pub(crate) struct KnownCommand {
    rows: Vec<Row>,
    built_in: Option<&'static pwsh_catalog::Command>,
}

static KNOWN: LazyLock<FxHashMap<Name, KnownCommand>> = LazyLock::new(|| {
    let mut known = FxHashMap::<Name, KnownCommand>::default();
    for line in include_str!("../data/commands.tsv").lines().filter(|it| !it.is_empty() && !it.starts_with('#')) {
        let [command, parameter, position, role] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("commands.tsv: not four columns: {line}")
        };
        let role = Role::named(role).unwrap_or_else(|| panic!("commands.tsv: no such role: {line}"));
        let built_in = pwsh_catalog::command(command);
        let aliases = pwsh_catalog::aliases().iter().filter(|it| it.target() == command);
        for spelling in aliases.map(|it| it.name()).chain([command]) {
            let entry = known.entry(Name::new(spelling)).or_default();
            entry.built_in = built_in;
            entry.rows.push(Row { parameter, position, role });
        }
    }
    known
});

pub(crate) fn command(name: Name) -> Option<&'static KnownCommand> {
    KNOWN.get(&name)
}

/// Arguments with their roles. A switch stands for itself.
pub(crate) type Arguments<'t> = SmallVec<[(Role, Node<'t>); 4]>;

impl KnownCommand {
    /// The role of `-written`, and whether it takes a value.
    pub(crate) fn parameter(&self, written: &str) -> (Role, bool) {
        let built_in = self.built_in.and_then(|it| it.resolve_parameter(written));
        let full = built_in.map_or(written, |it| it.name());
        let exact = self.rows.iter().find(|it| it.parameter.eq_ignore_ascii_case(full));
        let abbreviated =
            || self.rows.iter().find(|it| self.built_in.is_none() && name::starts_with(it.parameter, full));
        let role = exact.or_else(abbreviated).map_or(Role::Other, |it| it.role);
        (role, role != Role::Switch && !built_in.is_some_and(|it| it.is_switch()))
    }

    pub(crate) fn bind<'t>(&self, command: Command<'t>) -> Arguments<'t> {
        let (mut bound, mut positional) = (Arguments::new(), SmallVec::<[Node<'t>; 4]>::new());
        let mut elements = command.elements().peekable();
        let mut named_positions = 0u32;
        while let Some(element) = elements.next() {
            let Some(parameter) = CommandParameter::cast(element) else {
                positional.extend(Some(element).filter(|&it| !Variable::cast(it).is_some_and(Variable::is_splat)));
                continue;
            };
            let (role, takes_value) = self.parameter(parameter.name());
            let next = |it: &Node<'_>| takes_value && it.kind() != NodeKind::CommandParameter;
            bound.push((role, parameter.argument().or_else(|| elements.next_if(next)).unwrap_or(element)));
            let row = self.rows.iter().find(|it| it.role == role && name::starts_with(it.parameter, parameter.name()));
            named_positions |= row.and_then(|it| it.position.parse::<u32>().ok()).map_or(0, |it| 1 << it);
        }
        let free = (0..).filter(|&it: &usize| it >= 32 || named_positions & (1 << it) == 0);
        for (position, value) in free.zip(positional) {
            bound.push((self.rows.iter().find(|it| it.takes(position)).map_or(Role::Other, |it| it.role), value));
        }
        self.adjust(&mut bound);
        bound
    }

    /// Roles that depend on the other arguments.
    fn adjust(&self, bound: &mut Arguments<'_>) {
        let has = |bound: &Arguments<'_>, role| bound.iter().any(|it| it.0 == role);
        // `Invoke-Command server { }` names its computer by position.
        let has_target = bound.iter().filter(|it| it.0 == Role::Child).count() > 1;
        let is_remote = has(bound, Role::MakesRemote) || has(bound, Role::Session) || has_target;
        if is_remote || has(bound, Role::MakesOnce) {
            for argument in bound.iter_mut().filter(|it| it.0 == Role::Child) {
                argument.0 = if is_remote { Role::Remote } else { Role::Once };
            }
        }
        let is_session =
            |it: Node<'_>| Variable::cast(it).is_some_and(|it| it.name().to_lowercase().contains("session"));
        if let Some(target) =
            bound.iter_mut().find(|it| it.0 == Role::Remote).filter(|it| has_target && is_session(it.1))
        {
            target.0 = Role::Session;
        }
        // In `Describe 'x' -Tag a { }`, an unknown switch may have taken the block as its value.
        let body = self.rows.iter().map(|it| it.role).find(|it| matches!(it, Role::Describe | Role::It));
        if let Some(role) =
            body.filter(|&it| !bound.iter().any(|(role, value)| *role == it && value.kind() == NodeKind::ScriptBlock))
            && let Some(block) = bound.iter_mut().rfind(|it| it.1.kind() == NodeKind::ScriptBlock)
        {
            block.0 = role;
        }
        // `Should -Invoke -Times 1 Name`, and `Should -Invoke -Exactly Name`.
        if bound.iter().filter(|it| it.0 == Role::Mocked).all(|it| it.1.kind() == NodeKind::CommandParameter)
            && has(bound, Role::Mocked)
        {
            let is_loose_word = |it: &(Role, Node<'_>)| {
                let is_switch = |it: CommandParameter<'_>| !self.parameter(it.name()).1;
                it.0 == Role::Other
                    && it.1.kind() == NodeKind::String
                    && it.1.previous_sibling().and_then(CommandParameter::cast).is_none_or(is_switch)
            };
            if let Some(name) = bound.iter_mut().find(|it| is_loose_word(it)) {
                name.0 = Role::Mocked;
            }
        }
    }
}

/// The role of a method's argument, or with `None` of its receiver.
pub(crate) fn method_role(call: Access<'_>, position: Option<usize>) -> Option<Role> {
    let method = call.name_node().filter(|it| it.kind() == NodeKind::String)?;
    role_in_method(call.target()?.text(), method.text(), position)
}

/// The role of the first argument of a type's constructor.
pub(crate) fn constructor_role(type_name: &str) -> Option<Role> {
    role_in_method(&format!("[{type_name}]"), "new", Some(0))
}

fn role_in_method(receiver: &str, method: &str, position: Option<usize>) -> Option<Role> {
    let (known, receiver) = (KNOWN.get(&Name::ascii(".").followed_by(method))?, receiver.as_bytes());
    let fits = |end: &str| {
        receiver.len().checked_sub(end.len()).is_some_and(|it| receiver[it..].eq_ignore_ascii_case(end.as_bytes()))
    };
    let mut rows = known.rows.iter().filter(|it| it.parameter == "-" || fits(it.parameter));
    rows.find(|it| position.map_or(it.position == "self", |position| it.takes(position))).map(|it| it.role)
}

/// The name under which a command is known, without any `Module\` before it. A table of commands, as in
/// `& $safe['Get-Item']`, is taken to hold each under its own name.
pub(crate) fn command_name(command: Command<'_>) -> Option<std::borrow::Cow<'_, str>> {
    let callee = command.callee()?;
    let key = Index::cast(callee)
        .and_then(Index::key)
        .or_else(|| Access::cast(callee).filter(|it| !it.is_call())?.name_node());
    let name = match key {
        Some(key) => StringLiteral::cast(key)?.value().filter(|it| it.contains('-'))?,
        None => StringLiteral::cast(callee)?.value()?,
    };
    Some(match (unqualified(&name).len(), name) {
        (length, std::borrow::Cow::Borrowed(name)) => name[name.len() - length..].into(),
        (length, name) => name[name.len() - length..].to_owned().into(),
    })
}

/// `Name` of `Module\Name`. A path stays whole.
pub(crate) fn unqualified(name: &str) -> &str {
    match name.split_once('\\') {
        Some((module, rest))
            if !is_path(rest)
                && !module.contains([':', '/'])
                && module.starts_with(|it| it != '.')
                && !rest.contains('.') =>
        {
            rest
        }
        _ => name,
    }
}

/// PowerShell itself looks for functions of these names.
pub(crate) fn is_called_by_name(function: &str) -> bool {
    let hooks = [
        "prompt",
        "TabExpansion",
        "TabExpansion2",
        "PSConsoleHostReadLine",
        "Out-Default",
        "Get-TargetResource",
        "Set-TargetResource",
        "Test-TargetResource",
    ];
    hooks.iter().any(|it| it.eq_ignore_ascii_case(function))
}

/// Whether .NET or DSC calls a class's method by this name. `has_outside_base` if the class derives from one of .NET's.
pub(crate) fn is_method_of_the_platform(method: &str, has_outside_base: bool, is_resource: bool) -> bool {
    let is_in = |names: &str| names.split(' ').any(|it| it.eq_ignore_ascii_case(method));
    is_in("ToString Equals GetHashCode CompareTo Dispose GetEnumerator")
        || is_resource && is_in("Get Set Test Export")
        || has_outside_base
            && is_in(
                "GetValidValues CompleteArgument Create Transform Validate ValidateElement Compare Clone MoveNext \
                 Reset CanConvertFrom CanConvertTo ConvertFrom ConvertTo GetChildItem",
            )
}

/// These give a table's keys to the parameters of test files.
pub(crate) const TEST_RUNNERS: [&str; 2] = ["New-PesterContainer", "Invoke-Pester"];

/// These make a table's keys part of their output.
pub(crate) fn keeps_keys(command: &str) -> bool {
    let starts = ["ConvertTo-", "Export-", "New-Object", "Invoke-RestMethod", "Invoke-WebRequest", "Add-Member"];
    pwsh_catalog::resolve_command(command).is_some_and(|it| starts.iter().any(|start| it.name().starts_with(start)))
}

/// These make a table of text or of a file, as `ConvertFrom-Json` does.
pub(crate) fn reads_a_table(command: &str) -> bool {
    name::starts_with(command, "ConvertFrom-") || name::eq(command, "Import-Clixml")
}

pub(crate) fn may_be_powershell(program: &str) -> bool {
    let program = program.to_ascii_lowercase();
    program.contains("pwsh") || program.contains("powershell") || program.starts_with(['$', '('])
}

pub(crate) fn looks_like_a_program(name: &str) -> bool {
    let is_capitalized = name.starts_with(char::is_uppercase) && !name.contains('.');
    !name.contains('-') && !is_capitalized && pwsh_catalog::alias(name).is_none()
}

pub(crate) fn is_path(name: &str) -> bool {
    name.bytes().any(|it| it == b'/' || it == b'\\')
}

/// Whether `-written` is a common parameter that names a variable, such as `-OutVariable`.
pub(crate) fn names_a_variable(written: &str) -> bool {
    const PARAMETERS: [&str; 5] =
        ["OutVariable", "ErrorVariable", "WarningVariable", "InformationVariable", "PipelineVariable"];
    match written.as_bytes() {
        [first, b'v' | b'V'] => b"oewip".contains(&first.to_ascii_lowercase()),
        [b'o' | b'O' | b'e' | b'E' | b'w' | b'W' | b'i' | b'I' | b'p' | b'P', ..] => PARAMETERS.iter().any(|it| {
            written.len() > it.len() - "Variable".len()
                && it.get(..written.len()).is_some_and(|it| it.eq_ignore_ascii_case(written))
        }),
        _ => false,
    }
}

/// An attribute that turns a lint rule off, which may name a function or a variable.
pub(crate) fn is_suppression(node: Node<'_>) -> bool {
    Attribute::cast(node).is_some_and(|it| it.is("SuppressMessage"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_parameter_of_a_built_in_command_exists() {
        for known in KNOWN.values() {
            for (command, row) in known.built_in.iter().flat_map(|it| known.rows.iter().map(move |row| (it, row))) {
                assert!(command.parameter(row.parameter).is_some(), "{} -{}", command.name(), row.parameter);
            }
        }
    }
}
