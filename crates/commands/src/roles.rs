//! The words of `data/commands.tsv`.

macro_rules! words {
    ($(#[$title:meta])* $name:ident: $($(#[$doc:meta])* $variant:ident = $word:literal,)*) => {
        $(#[$title])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($(#[$doc])* $variant,)* }

        impl $name {
            pub(crate) fn named(word: &str) -> Option<Self> {
                match word { $($word => Some(Self::$variant),)* _ => None }
            }
        }
    };
}

words! {
    /// What a command does with one of its arguments.
    ArgumentRole:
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

words! {
    /// What a command or a method does, whatever its arguments are.
    Trait:
    /// Its output is some of its input.
    PassesInputOn = "passes-input-on",
    /// Its output may be any value that it was given, or that a script has made.
    OutputsAnyValue = "outputs-any-value",
    /// Its output is a module, inside which `&` can run code.
    OutputsModule = "outputs-module",
    /// It only shows its text to a person.
    ShowsText = "shows-text",
    /// If it is built in, an argument without a role is neither run nor kept, and names no command.
    TakesNoCode = "takes-no-code",
    /// Its words are the names of its input's members.
    SelectsMembers = "selects-members",
    /// It makes a table's keys part of its output.
    KeepsKeys = "keeps-keys",
    /// It makes a table of text or of a file.
    ReadsTable = "reads-table",
    /// It can run a block in another session, where `$using:` reads the caller's variables.
    RunsRemotely = "runs-remotely",
    /// Nothing after it runs.
    EndsFunction = "ends-function",
    /// A library may call it as it loads, and is still only a library.
    SetsUp = "sets-up",
    DefinesAlias = "defines-alias",
    RemovesAlias = "removes-alias",
    /// On the `alias:` and `function:` drives, it changes what a name runs.
    ChangesItem = "changes-item",
    /// It prints a parameter that it lacks as it is written.
    PrintsAnyWord = "prints-any-word",
    /// A word of Pester's, and so no program.
    Pester = "pester",
    /// A block of tests that has a title.
    TitledTest = "titled-test",
    /// A block that runs before or after tests.
    TestHook = "test-hook",
    /// It gives a table's keys to the parameters of test files.
    RunsTests = "runs-tests",
    /// PowerShell or .NET looks for a function or a method of this name, or a framework for a variable.
    CalledByName = "called-by-name",
    /// A framework or a host assigns this variable for the code that it runs.
    Given = "given",
    /// DSC calls this function or method of a resource.
    CalledByDsc = "called-by-dsc",
    /// .NET may call this method of a class that derives from one of its own.
    CalledByBase = "called-by-base",
    /// It changes nothing. A method's result depends on its receiver and arguments alone.
    ChangesNothing = "changes-nothing",
    /// It has no output unless it is given `-PassThru`.
    OutputsNothing = "outputs-nothing",
    /// What it sets or makes ends with the scope that calls it.
    ActsOnScope = "acts-on-scope",
}
