# The engine's loop: requests come from the editor, stops and questions from the job.

function Invoke-Session {
    $signalled = $Session.Signal.WaitAsync()
    while (-not $Session.IsOver) {
        if ($Session.Backlog.Count) {
            Invoke-Request $Session.Backlog.Dequeue()
            continue
        }
        $woken = [Threading.Tasks.Task]::WaitAny([Threading.Tasks.Task[]]@($Session.Reading, $signalled), 250)
        if ($woken -eq 0) {
            $request = Receive-Request
            if ($request) { Invoke-Request $request }
        }
        elseif ($woken -eq 1) {
            $signalled = $Session.Signal.WaitAsync()
            $item = $null
            $null = $Session.Posted.TryDequeue([ref]$item)
            if ($item -is [hashtable]) { $Session.Inbox.Add((Get-Answer $item)) } else { Enter-Stop $item }
        }
        elseif ($Session.IsConfigured -and -not $Session.Stop) {
            Watch-Job
        }
    }
}

function Invoke-Request([psobject]$Request) {
    $arguments = $Request.arguments
    try {
        $body = switch ($Request.command) {
            'start' { Open-Session $arguments }
            'setBreakpoints' { Sync-LineBreakpoint $arguments }
            'setFunctionBreakpoints' { Sync-FunctionBreakpoint $arguments }
            'setExceptionBreakpoints' { Sync-ErrorWatch $arguments }
            'configurationDone' { Complete-Configuration }
            'threads' { @{ threads = @(@{ id = 1; name = $Job.Runspace.Name }) } }
            'stackTrace' { Get-StackTrace $arguments }
            'source' { Get-SourceText $arguments }
            'scopes' { Get-ScopeList $arguments }
            'variables' { Get-VariableList $arguments }
            'setVariable' { Edit-Variable $arguments }
            'evaluate' { Get-Evaluation $arguments }
            'continue' { if ($Session.Stop) { Exit-Stop Continue } }
            'next' { Exit-Stop StepOver }
            'stepIn' { Exit-Stop StepInto }
            'stepOut' { Exit-Stop StepOut }
            'pause' { Request-Pause }
        }
        Send-Response $Request $body
    }
    catch {
        Send-Response $Request -Failure $_.ToString()
        if ($Request.command -eq 'start') { $Session.IsOver = $true }
    }
}

function Open-Session([psobject]$Arguments) {
    $found = Find-Internal
    foreach ($key in $found.Keys) { $Internal[$key] = $found[$key] }
    Connect-Job $(if ($Launched) { $Visitor } else { Find-Runspace $Arguments })
    $Session.StopsOnEntry = $Arguments.stopOnEntry
    $Session.IgnoresStops = $Arguments.noDebug
    @{ files = @(foreach ($frame in Get-UserFrame) { if ($frame.ScriptName) { $frame.ScriptName } }) }
}

function Complete-Configuration {
    $Session.IsConfigured = $true
    if ($Launched) {
        if ($Session.StopsOnEntry) {
            $Session.Expected = 'entry'
            $Job.Core.SetDebuggerStepMode($true)
        }
        $Launched.Set()
    }
    elseif ($Session.Stop) { Send-Event stopped $Session.Announcement }
    else { Watch-Job }
}

# What no event tells: that the job waits for a debugger, that it has ended, or that a pause cannot land.
function Watch-Job {
    # The runspace of `pwsh -File` can count as available while its script runs.
    $isIdle = $Job.Runspace.RunspaceAvailability -eq 'Available' -and -not @($Job.Core.GetCallStack()).Count
    $hasBreakpoints = @($Session.Groups.Keys | Where-Object { $_ -ne 'errors' -and $Session.Groups[$_].Breakpoints.Count }).Count
    $isFinished = $isIdle -and $Session.WasBusy -and -not $hasBreakpoints
    if (-not $Launched -and ($isFinished -or $Job.Runspace.RunspaceStateInfo.State -ne 'Opened')) {
        Send-Note 'The script has ended.'
        $Session.IsOver = $true
        return
    }
    if (-not $isIdle) { $Session.WasBusy = $true }
    if (Test-WaitingStop) { Request-WaitingStop }
    if ($Session.PauseClock.ElapsedMilliseconds -gt 1000) {
        $Session.PauseClock.Reset()
        $places = @(foreach ($frame in Get-UserFrame) { "`n    $frame" })
        $state = if ($places) { 'The script is busy in one statement' } else { 'The runspace is running no script' }
        Send-Note "$state, and will pause at the next statement.$(-join $places)"
    }
}

function Request-Pause {
    if ($Session.Stop) { return }
    $Session.Expected = 'pause'
    $Session.PauseClock.Restart()
    $Job.Core.SetDebuggerStepMode($true)
}

# Answers the action of a breakpoint, which holds the job meanwhile.
function Get-Answer([hashtable]$Question) {
    try {
        switch ($Question.Kind) {
            'Note' { Send-Note $Question.Text }
            'Error' { Test-UncaughtError }
            'Automatic' { Get-FrameVariable (Find-FramePlace @(Get-UserFrame)[0]) }
        }
    }
    catch {
        Send-Note "A breakpoint could not be tested: $_"
    }
}

function Enter-Stop([Management.Automation.DebuggerStopEventArgs]$Stop) {
    $Session.Stop = $Stop
    $expected = $Session.Expected
    if ($Session.IgnoresStops -or -not @(Get-UserFrame).Count) {
        $goesOn = $expected -in 'entry', 'pause' -and -not $Session.IgnoresStops
        Exit-Stop $(if ($goesOn) { 'StepInto' } else { 'Continue' })
        if ($goesOn) { $Session.Expected = $expected }
        return
    }
    $Session.PauseClock.Reset()
    $Session.WasBusy = $true
    $hit = @($Stop.Breakpoints)[0]
    $body = if ($hit -is [Management.Automation.VariableBreakpoint] -and $hit.Variable -eq 'StackTrace') {
        @{ reason = 'exception'; description = 'Paused on an uncaught error'; text = $Session.ErrorText }
    }
    elseif ($hit -is [Management.Automation.CommandBreakpoint]) { @{ reason = 'function breakpoint' } }
    elseif ($hit) { @{ reason = 'breakpoint' } }
    elseif ($expected) { @{ reason = $expected } }
    else { @{ reason = 'breakpoint'; description = 'Paused on Wait-Debugger' } }
    $Session.Announcement = $body + @{ threadId = 1; allThreadsStopped = $true }
    if ($Session.IsConfigured) { Send-Event stopped $Session.Announcement }
}

function Exit-Stop([Management.Automation.DebuggerResumeAction]$Action) {
    Assert-Stopped
    $Session.Stop.ResumeAction = $Action
    $Session.Stop = $null
    $Session.Expected = if ($Action -ne 'Continue') { 'step' }
    $Session.Handles.Clear()
    $Session.Inbox.Add($null)
}
