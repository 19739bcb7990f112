# Every use of a member that PowerShell does not make public. All are looked up before the job is touched.

function Find-Internal {
    $flags = [Reflection.BindingFlags]'Instance, Public, NonPublic'
    $wanted = @{
        Context        = 'Runspaces.Runspace', 'ExecutionContext'
        Debugger       = 'ExecutionContext', 'Debugger'
        Host           = 'ExecutionContext', 'EngineHostInterface'
        State          = 'ExecutionContext', 'EngineSessionState'
        TopState       = 'ExecutionContext', 'TopLevelSessionState'
        Succeeded      = 'ExecutionContext', 'QuestionMarkVariableValue'
        CurrentScope   = 'SessionStateInternal', 'CurrentScope'
        GlobalScope    = 'SessionStateInternal', 'GlobalScope'
        Parent         = 'SessionStateScope', 'Parent'
        ScriptScope    = 'SessionStateScope', 'ScriptScope'
        Variables      = 'SessionStateScope', 'Variables'
        Locals         = 'SessionStateScope', 'LocalsTuple'
        Dotted         = 'SessionStateScope', 'DottedScopes'
        ListLocals     = 'MutableTuple', 'GetVariableTable'
        Function       = 'CallStackFrame', 'FunctionContext'
        FunctionLocals = 'Language.FunctionContext', '_localsTuple'
        FunctionBlock  = 'Language.FunctionContext', '_scriptBlock'
        BlockState     = 'ScriptBlock', 'SessionStateInternal'
        Resume         = 'ScriptDebugger', 'ResumeExecution'
        IsPending      = 'ScriptDebugger', 'IsPendingDebugStopEvent'
        Unhandled      = 'ScriptDebugger', 'UnhandledBreakpointMode'
        LocalMode      = 'ServerRemoteDebugger', 'LocalDebugMode'
        RaiseLocally   = 'ServerRemoteDebugger', 'ReleaseAndRaiseDebugStopLocal'
        # These four are public from PowerShell 7.
        Remove         = 'ScriptDebugger', 'RemoveBreakpoint', [Management.Automation.Breakpoint]
        Line           = 'LineBreakpoint', '.ctor', [string], [int], [scriptblock]
        Command        = 'CommandBreakpoint', '.ctor', [string], [WildcardPattern], [string], [scriptblock]
        Variable       = 'VariableBreakpoint', '.ctor', [string], [string], [Management.Automation.VariableAccessMode], [scriptblock]
    }
    $found = @{}
    foreach ($key in $wanted.Keys) {
        $typeName, $name, [type[]]$parameters = $wanted[$key]
        $type = [psobject].Assembly.GetType("System.Management.Automation.$typeName")
        $found[$key] = if (-not $type) {
            $null
        }
        elseif ($name -eq '.ctor') {
            $type.GetConstructor($flags, $null, $parameters, $null)
        }
        elseif ($parameters) {
            $type.GetMethod($name, $flags, $null, $parameters, $null)
        }
        else {
            @($type.GetMember($name, $flags))[0]
        }
        if (-not $found[$key]) {
            throw "PowerShell $($PSVersionTable.PSVersion) cannot be debugged by this version of pwsh-analyzer: it has no $typeName.$name. The process was not changed."
        }
    }
    $found
}

# The parts of a runspace that debugging needs. In a job's process, the runspace's own debugger only wraps the core.
function Get-RunspacePart([runspace]$Runspace) {
    $context = $Internal.Context.GetValue($Runspace)
    $globalScope = $Internal.GlobalScope.GetValue($Internal.TopState.GetValue($context))
    @{
        Runspace    = $Runspace
        Context     = $context
        Debugger    = $Runspace.Debugger
        Core        = $Internal.Debugger.GetValue($context)
        Host        = $Internal.Host.GetValue($context)
        IsRemote    = $Internal.LocalMode.DeclaringType.IsInstanceOfType($Runspace.Debugger)
        GlobalScope = $globalScope
        Globals     = $Internal.Variables.GetValue($globalScope)
        # Sets `$?`.
        Succeeded   = $Internal.Succeeded
    }
}

# Whether a job's process keeps its stops from its parent. Gives the earlier value.
function Switch-LocalMode([bool]$Enabled) {
    $Internal.LocalMode.GetValue($Job.Debugger)
    $Internal.LocalMode.SetValue($Job.Debugger, $Enabled)
}

# Whether the job stands in Wait-Debugger, and no debugger has taken the stop.
function Test-WaitingStop {
    ($Job.IsRemote -and $Job.Debugger.InBreakpoint) -or $Internal.IsPending.GetValue($Job.Core)
}

function Request-WaitingStop {
    if ($Internal.IsPending.GetValue($Job.Core)) {
        $Internal.Unhandled.SetValue($Job.Core, [Enum]::Parse($Internal.Unhandled.PropertyType, 'Ignore'))
    }
    elseif ($Job.IsRemote) {
        $null = $Internal.RaiseLocally.Invoke($Job.Debugger, @())
    }
}

# SetDebuggerStepMode cancels only a step into.
function Undo-Step {
    $null = $Internal.Resume.Invoke($Job.Core, @([Management.Automation.DebuggerResumeAction]::Continue))
}

function Add-JobBreakpoint([ValidateSet('Line', 'Command', 'Variable')][string]$Kind, [object[]]$Arguments) {
    $plain = [object[]]::new($Arguments.Count)
    for ($index = 0; $index -lt $plain.Count; $index++) {
        if ($null -ne $Arguments[$index]) { $plain[$index] = $Arguments[$index].psobject.BaseObject }
    }
    $breakpoint = $Internal[$Kind].Invoke($plain)
    $Job.Core.SetBreakpoints([Management.Automation.Breakpoint[]]@($breakpoint))
    $breakpoint
}

function Unregister-JobBreakpoint([Management.Automation.Breakpoint]$Breakpoint) {
    $null = $Internal.Remove.Invoke($Job.Core, @($Breakpoint))
}

function Get-FrameAst([Management.Automation.CallStackFrame]$Frame) {
    $Internal.FunctionBlock.GetValue($Internal.Function.GetValue($Frame)).Ast
}

# The scope that holds a frame's locals, and the session state (a module's, or the top one) that it belongs to.
function Find-FramePlace([Management.Automation.CallStackFrame]$Frame) {
    $function = $Internal.Function.GetValue($Frame)
    $locals = $Internal.FunctionLocals.GetValue($function)
    $block = $Internal.FunctionBlock.GetValue($function)
    $own = if ($block) { $Internal.BlockState.GetValue($block) }
    foreach ($state in $own, $Internal.State.GetValue($Job.Context), $Internal.TopState.GetValue($Job.Context)) {
        if ($null -eq $state) { continue }
        for ($scope = $Internal.CurrentScope.GetValue($state); $scope; $scope = $Internal.Parent.GetValue($scope)) {
            if ($locals.Equals($Internal.Locals.GetValue($scope)) -or $Internal.Dotted.GetValue($scope).Contains($locals)) {
                return @{ State = $state; Scope = $scope; Locals = $locals; Script = $Internal.ScriptScope.GetValue($scope) }
            }
        }
    }
    throw 'PowerShell keeps no variables for this frame.'
}

# Makes commands run in another frame's scope. Gives what Exit-FramePlace needs.
function Enter-FramePlace([hashtable]$Place) {
    @{ State = $Internal.State.GetValue($Job.Context); Of = $Place.State; Scope = $Internal.CurrentScope.GetValue($Place.State) }
    $Internal.State.SetValue($Job.Context, $Place.State)
    $Internal.CurrentScope.SetValue($Place.State, $Place.Scope)
}

function Exit-FramePlace([hashtable]$Earlier) {
    $Internal.CurrentScope.SetValue($Earlier.Of, $Earlier.Scope)
    $Internal.State.SetValue($Job.Context, $Earlier.State)
}

# The variables of a scope by name. Those of Locals come first, and with Inherited those of outer scopes last.
function Get-ScopeVariable([object]$Scope, [object]$Locals, [switch]$Inherited) {
    $table = [Collections.Generic.Dictionary[string, psvariable]]::new([StringComparer]::OrdinalIgnoreCase)
    do {
        foreach ($tuple in @($Locals) + $Internal.Dotted.GetValue($Scope).ToArray() + $Internal.Locals.GetValue($Scope)) {
            if ($null -ne $tuple) { $null = $Internal.ListLocals.Invoke($tuple, @($table, $true)) }
        }
        foreach ($entry in $Internal.Variables.GetValue($Scope).GetEnumerator()) {
            if (-not $table.ContainsKey($entry.Key)) { $table.Add($entry.Key, $entry.Value) }
        }
        $Scope = $Internal.Parent.GetValue($Scope)
    } while ($Inherited -and $Scope)
    $table
}
