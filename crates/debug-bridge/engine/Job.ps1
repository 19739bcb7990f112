# Takes hold of a runspace, and lets go of it. Whatever ends the session, Disconnect-Job leaves the job running.

function Find-Runspace([psobject]$Arguments) {
    $all = @(Get-Runspace | Where-Object { $_.Name -ne $OwnName -and $_.RunspaceStateInfo.State -eq 'Opened' -and $_ -ne $Visitor })
    $name = ConvertFrom-PaddedText $Arguments.runspaceName
    $wanted, $found = if ($name) {
        "named '$name'", @($all | Where-Object Name -EQ $name)
    }
    elseif ($Arguments.runspaceId) {
        "with the id $($Arguments.runspaceId)", @($all | Where-Object Id -EQ $Arguments.runspaceId)
    }
    else {
        $waiting = @($all | Where-Object { $_.Debugger.InBreakpoint })
        'to debug', @(@($waiting + $all)[0])
    }
    if ($found.Count -ne 1 -or -not $found[0]) {
        $count = if ($found.Count -gt 1) { 'more than one' } else { 'no' }
        $list = @($all | ForEach-Object { "$($_.Id) ($($_.Name))" }) -join ', '
        throw "Process $PID has $count runspace $wanted. Set runspaceId to one of these: $list."
    }
    $found[0]
}

function Connect-Job([runspace]$Runspace) {
    $title = "Runspace $($Runspace.Id) of process $PID"
    if ($Runspace.RunspaceIsRemote) {
        throw "$title runs in another process or on another computer. Attach to it there."
    }
    # An earlier session may still be letting go.
    $claim = [string]::Intern("$OwnName $($Runspace.InstanceId)")
    if (-not [Threading.Monitor]::TryEnter($claim, 3000)) {
        throw "$title is being debugged in another session. End that one first."
    }
    $Session.Claim = $claim
    $parts = Get-RunspacePart $Runspace
    foreach ($key in $parts.Keys) { $Job[$key] = $parts[$key] }
    if ($Job.Core.InBreakpoint -and -not (Test-WaitingStop)) {
        [Threading.Thread]::Sleep(200)
        if ($Job.Core.InBreakpoint -and $Job.Core.GetDebuggerStopArgs() -and -not (Test-WaitingStop)) {
            throw "$title is stopped in another debugger, such as the prompt of its own console. Continue it there first."
        }
    }
    Initialize-JobThread

    $Job.Earlier = @{ Mode = $Job.Core.DebugMode; HostDebugs = $Job.Host.DebuggerEnabled; LocalMode = $false }
    $Job.Debugger.add_DebuggerStop($Session.OnStop)
    # The console has a handler too, which would prompt on standard input.
    $Job.Host.DebuggerEnabled = $false
    if ($Job.IsRemote) { $Job.Earlier.LocalMode = Switch-LocalMode $true }
    $Job.Core.SetDebugMode($Job.Earlier.Mode -bor [Management.Automation.DebugModes]::LocalScript)
    # Adding a first breakpoint during a stop would arm the debugger, and an evaluation could then stop in it.
    $Job.Anchor = Add-JobBreakpoint Command $null, ([WildcardPattern]::new($claim)), $claim, $null
    if (-not $Job.Core.IsActive) {
        throw "$title cannot be debugged: the system's application control policy turns PowerShell's debugger off."
    }
}

function Disconnect-Job {
    if (-not $Job.Earlier) { return }
    # The order matters, and one step that fails must not keep the others from running.
    $steps = @(
        { Clear-BreakpointGroup @($Session.Groups.Keys) }
        { Unregister-ErrorWatch }
        { $Session.Inbox.CompleteAdding() }
        { Wait-JobRunning }
        { if ($Job.Anchor) { Unregister-JobBreakpoint $Job.Anchor } }
        { $Job.Debugger.remove_DebuggerStop($Session.OnStop) }
        { if ($Job.IsRemote) { $null = Switch-LocalMode $Job.Earlier.LocalMode } }
        { $Job.Host.DebuggerEnabled = $Job.Earlier.HostDebugs }
        { $Job.Core.SetDebugMode($Job.Earlier.Mode) }
    )
    foreach ($step in $steps) {
        try { & $step } catch { Write-Debug "$_" }
    }
}

# A step that outlived the session would stop in the console's prompt. The job may be about to begin one.
function Wait-JobRunning {
    $clock = [Diagnostics.Stopwatch]::StartNew()
    for ($calm = 0; $calm -lt 4 -and $clock.Elapsed.TotalSeconds -lt 30 -and -not (Test-WaitingStop)) {
        $isStopped = $Job.Core.InBreakpoint
        Undo-Step
        $calm = if ($isStopped) { 0 } else { $calm + 1 }
        [Threading.Thread]::Sleep(15)
    }
}

# The adapter is gone, and nobody else would end the script that it launched.
function Exit-LaunchedProcess {
    if ([IO.Path]::DirectorySeparatorChar -eq '/') {
        # The process leads a group of its own. On Windows a job object does the same.
        [Diagnostics.Process]::Start('/bin/sh', '-c "kill -KILL 0"').WaitForExit()
    }
    [Diagnostics.Process]::GetCurrentProcess().Kill()
}
