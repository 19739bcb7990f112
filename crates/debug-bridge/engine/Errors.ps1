# The stop on an uncaught error. PowerShell writes $StackTrace at each terminating error, before $Error has it,
# so the exception itself is taken as it is thrown.

function Sync-ErrorWatch([psobject]$Arguments) {
    $group = Initialize-BreakpointGroup 'errors'
    Unregister-ErrorWatch
    if ($Arguments.uncaught) {
        $x = [Linq.Expressions.Expression]
        $thrown = $x::Parameter([Runtime.ExceptionServices.FirstChanceExceptionEventArgs])
        $exception = $x::Property($thrown, 'Exception')
        $isOurs = $x::ReferenceEqual($x::Property($null, [runspace].GetProperty('DefaultRunspace')), $x::Constant($Job.Runspace))
        $isError = $x::Not($x::TypeIs($exception, [Management.Automation.FlowControlException]))
        $keep = $x::IfThen($x::AndAlso($isOurs, $isError), $x::Assign($x::Field($x::Constant($Session.Thrown), 'Value'), $exception))
        $type = [EventHandler[Runtime.ExceptionServices.FirstChanceExceptionEventArgs]]
        $Session.OnThrow = ConvertTo-Delegate $type $keep -Parameters $x::Parameter([object]), $thrown
        [AppDomain]::CurrentDomain.add_FirstChanceException($Session.OnThrow)
        $action = Register-Action $group @{ IsErrorWatch = $true }
        $group.Breakpoints.Add((Add-JobBreakpoint Variable $null, 'StackTrace', ([Management.Automation.VariableAccessMode]::Write), $action))
    }
}

function Unregister-ErrorWatch {
    if ($Session.OnThrow) { [AppDomain]::CurrentDomain.remove_FirstChanceException($Session.OnThrow) }
    $Session.OnThrow = $null
}

# Whether to stop for the error that was just thrown. An error passes each frame on its way out, and stops only once.
function Test-UncaughtError {
    $exception = $Session.Thrown.Value
    if (-not $exception -or $exception -is [Management.Automation.PipelineStoppedException]) { return $false }
    $causes = @(for ($cause = $exception; $cause; $cause = $cause.InnerException) { $cause })
    if ($exception -is [Management.Automation.IContainsErrorRecord]) { $causes += $exception.ErrorRecord.Exception }
    if ($Session.Reported -in $causes) { return $false }
    foreach ($frame in Get-UserFrame) {
        if (Test-Handled $frame $causes) { return $false }
    }
    $Session.Reported = $exception
    $Session.ErrorText = Get-ErrorText $exception
    $true
}

function Test-Handled([Management.Automation.CallStackFrame]$Frame, [Exception[]]$Causes) {
    $root = Get-FrameAst $Frame
    if (-not $root) { return $false }
    $offset = $Frame.Position.StartOffset
    $holds = { $args[0].Extent.StartOffset -le $offset -and $offset -lt $args[0].Extent.EndOffset }
    $catches = {
        $type = if ($args[0]) { $args[0].TypeName.GetReflectionType() }
        -not $type -or @($Causes | Where-Object { $_ -is $type }).Count
    }
    foreach ($try in Find-Node $root ([Management.Automation.Language.TryStatementAst])) {
        if (-not (& $holds $try.Body)) { continue }
        foreach ($clause in $try.CatchClauses) {
            if ($clause.IsCatchAll -or @($clause.CatchTypes | Where-Object { & $catches $_ }).Count) { return $true }
        }
    }
    foreach ($trap in Find-Node $root ([Management.Automation.Language.TrapStatementAst])) {
        if ((& $holds $trap.Parent) -and -not (& $holds $trap) -and (& $catches $trap.TrapType)) { return $true }
    }
    $false
}
