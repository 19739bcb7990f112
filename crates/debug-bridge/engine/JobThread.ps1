# Holds the job's thread, and runs commands on it. The delegates are compiled expressions: a script block would
# run in the engine's runspace, or add a frame and a scope to the job.

# An expression that posts Item to the engine, and runs the tasks that it is sent until it is sent an answer.
# Once the inbox is closed, it gives null at once.
function Get-HoldExpression([Linq.Expressions.Expression]$Item) {
    $x = [Linq.Expressions.Expression]
    $none = [type[]]@()
    $taken = $x::Variable([object])
    $answered = $x::Label([object])
    $post = $x::Call($x::Constant($Session.Posted), $Session.Posted.GetType().GetMethod('Enqueue'), [Linq.Expressions.Expression[]]@($Item))
    $signal = $x::Call($x::Constant($Session.Signal), [Threading.SemaphoreSlim].GetMethod('Release', $none))
    $take = $x::Assign($taken, $x::Call($x::Constant($Session.Inbox), $Session.Inbox.GetType().GetMethod('Take', $none)))
    $task = [Threading.Tasks.Task]
    $run = $x::Call($x::Convert($taken, $task), $task.GetMethod('RunSynchronously', $none))
    $loop = $x::Loop($x::IfThenElse($x::TypeIs($take, $task), $run, $x::Break($answered, $taken)), $answered)
    $body = $x::Block([Linq.Expressions.ParameterExpression[]]@($taken), [Linq.Expressions.Expression[]]@($post, $signal, $loop))
    $x::TryCatch($body, [Linq.Expressions.CatchBlock[]]@($x::Catch([InvalidOperationException], $x::Constant($null))))
}

function ConvertTo-Delegate([type]$Type, [Linq.Expressions.Expression]$Body, [Linq.Expressions.ParameterExpression[]]$Parameters) {
    [Linq.Expressions.Expression]::Lambda($Type, $Body, $Parameters).Compile()
}

function Initialize-JobThread {
    $x = [Linq.Expressions.Expression]
    $item = $x::Parameter([object])
    $hold = Get-HoldExpression $item
    $Session.Ask = ConvertTo-Delegate ([Func[object, object]]) $hold -Parameters $item

    $stop = $x::Parameter([Management.Automation.DebuggerStopEventArgs])
    $ask = $x::Invoke($x::Constant($Session.Ask), [Linq.Expressions.Expression[]]@($stop))
    $handler = [EventHandler[Management.Automation.DebuggerStopEventArgs]]
    $Session.OnStop = ConvertTo-Delegate $handler $ask -Parameters $x::Parameter([object]), $stop

    $pair = $x::Convert($item, [Tuple[Management.Automation.PSCommand, Management.Automation.PSDataCollection[psobject]]])
    $arguments = [Linq.Expressions.Expression[]]@($x::Property($pair, 'Item1'), $x::Property($pair, 'Item2'))
    $call = $x::Call($x::Constant($Job.Core), [Management.Automation.Debugger].GetMethod('ProcessCommand'), $arguments)
    $Session.Process = ConvertTo-Delegate ([Action[object]]) $call -Parameters $item
}

# A script block that belongs to no runspace, and whose frames the user is not shown.
function ConvertTo-JobScript([string]$Text) {
    [scriptblock]::Create("$OwnCode $Text")
}

# Runs a command in the stopped job and gives its output. The job keeps its errors and its exit code.
function Invoke-JobCommand([Management.Automation.PSCommand]$Command, [hashtable]$Place, [switch]$Unlimited, [string[]]$Keep = ('LASTEXITCODE', 'StackTrace')) {
    $output = [Management.Automation.PSDataCollection[psobject]]::new()
    $state = [Tuple[Management.Automation.PSCommand, Management.Automation.PSDataCollection[psobject]]]::new($Command, $output)
    # Otherwise the task would bring the engine's culture and identity along.
    $flow = [Threading.ExecutionContext]::SuppressFlow()
    $task = [Threading.Tasks.Task]::new($Session.Process, $state)
    $flow.Undo()

    $errors = $Job.Globals['Error'].Value
    $earlierErrors = $errors.ToArray()
    $kept = @{}
    foreach ($name in $Keep) {
        if ($Job.Globals.ContainsKey($name)) { $kept[$name] = $Job.Globals[$name].Value }
    }
    $earlierPlace = if ($Place) { Enter-FramePlace $Place }
    try {
        $Session.Inbox.Add($task)
        $interruption = Wait-JobTask $task -Unlimited:$Unlimited
    }
    finally {
        # The job's scopes can be put back only when the command has ended.
        while (-not $task.IsCompleted) {
            try { $Job.Core.StopProcessCommand() } catch { Write-Debug 'The command has ended meanwhile.' }
            $null = [Threading.Tasks.Task]::WaitAny([Threading.Tasks.Task[]]@($task), 100)
        }
        if ($earlierPlace) { Exit-FramePlace $earlierPlace }
        $errors.Clear()
        $errors.AddRange($earlierErrors)
        foreach ($name in $Keep) {
            if ($kept.ContainsKey($name)) { $Job.Globals[$name].Value = $kept[$name] } else { $null = $Job.Globals.Remove($name) }
        }
    }
    $failure = $task.Exception
    if ($interruption) { throw $interruption }
    if ($failure) { throw (Get-ErrorText $failure.InnerException) }
    , $output
}

# Waits for a task while it listens to the editor. Gives the reason, if the task must be stopped.
function Wait-JobTask([Threading.Tasks.Task]$Task, [switch]$Unlimited) {
    $seconds = 5
    $clock = [Diagnostics.Stopwatch]::StartNew()
    while (-not $Session.IsOver) {
        switch ([Threading.Tasks.Task]::WaitAny([Threading.Tasks.Task[]]@($Task, $Session.Reading), 250)) {
            0 { return }
            1 {
                $request = Receive-Request
                if ($request) { $Session.Backlog.Enqueue($request) }
                if ($Unlimited -and $request.command -in 'continue', 'next', 'stepIn', 'stepOut', 'pause') {
                    return 'The command was stopped.'
                }
            }
        }
        if (-not $Unlimited -and $clock.Elapsed.TotalSeconds -gt $seconds) {
            return "This took more than $seconds seconds, and was stopped. The debug console has no such limit."
        }
    }
    'The session has ended.'
}

function Get-ErrorText([Exception]$Exception) {
    $record = if ($Exception -is [Management.Automation.IContainsErrorRecord]) { $Exception.ErrorRecord }
    $text = if ($record) { $record.ToString() } else { $Exception.Message }
    if ($text) { $text } else { $Exception.GetType().Name }
}
