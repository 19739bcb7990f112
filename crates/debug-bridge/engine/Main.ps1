# The engine: it runs inside the debugged process, in a runspace of its own, and outlives the adapter that it serves.
# The other files of this folder stand before this one, in one script. It keeps to Windows PowerShell 5.1.

# Visitor is the runspace that started the engine. Launched is the event that a launched script waits for, if any.
function Invoke-Engine([string]$PipeName, [runspace]$Visitor, [Threading.ManualResetEventSlim]$Launched) {
    $ErrorActionPreference = 'Stop'
    # The engine must not keep the process from ending.
    [Threading.Thread]::CurrentThread.IsBackground = $true
    $OwnName = [runspace]::DefaultRunspace.Name
    $OwnCode = "<# $OwnName #>"
    # `args` is last, since the preamble of an evaluation reads it.
    $FrameVariables = '_', 'PSItem', 'this', 'input', 'PSCmdlet', 'PSBoundParameters', 'MyInvocation', 'PSScriptRoot', 'PSCommandPath', 'args'
    $Internal = @{}
    $Job = @{}
    $Session = @{
        # From the job's thread to the engine, and back.
        Posted      = [Collections.Concurrent.ConcurrentQueue[object]]::new()
        Signal      = [Threading.SemaphoreSlim]::new(0)
        Inbox       = [Collections.Concurrent.BlockingCollection[object]]::new()
        Gate        = [Threading.ManualResetEventSlim]::new($true)
        Thrown      = [Runtime.CompilerServices.StrongBox[Exception]]::new()
        # Requests that came during an evaluation.
        Backlog     = [Collections.Queue]::new()
        Groups      = [Collections.Generic.Dictionary[string, hashtable]]::new()
        Texts       = [Collections.Generic.List[string]]::new()
        PauseClock  = [Diagnostics.Stopwatch]::new()
        EditorPaths = @{}
        Handles     = @{}
        Inspectors  = @{}
        NodeTests   = @{}
        LastId      = 0
    }
    try {
        Open-Channel $PipeName
        Invoke-Session
    }
    catch {
        if ($Session.Writer) { Send-Note "The debugger has failed, and lets the script go: $_`n$($_.ScriptStackTrace)" }
        $Session.IsOver = $true
    }
    finally {
        # A process that ends stops the engine too, and then the session is not over.
        if ($Launched -and $Session.IsOver) { Exit-LaunchedProcess }
        Disconnect-Job
        if ($Session.Claim) { [Threading.Monitor]::Exit($Session.Claim) }
        if ($Session.Pipe) { $Session.Pipe.Dispose() }
        # The visitor closes its own runspace, unless it was killed.
        for ($wait = 0; -not $Launched -and $wait -lt 30 -and $Visitor.RunspaceStateInfo.State -ne 'Closed'; $wait++) {
            [Threading.Thread]::Sleep(100)
        }
        # A runspace that is only closed stays in Get-Runspace, and none can dispose of itself on its own thread.
        foreach ($runspace in @(if (-not $Launched) { $Visitor }) + [runspace]::DefaultRunspace) {
            $null = [Threading.Tasks.Task]::Run([Action][Delegate]::CreateDelegate([Action], $runspace, 'Dispose'))
        }
    }
}

Invoke-Engine @args
