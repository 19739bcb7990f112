# The pipe to pwsh-analyzer: one line of JSON for each message of the Debug Adapter Protocol.

function Open-Channel([string]$Name) {
    $pipe = [IO.Pipes.NamedPipeClientStream]::new('.', $Name, [IO.Pipes.PipeDirection]::InOut, [IO.Pipes.PipeOptions]::Asynchronous)
    $Session.Pipe = $pipe
    $pipe.Connect(2000)
    $encoding = [Text.UTF8Encoding]::new($false)
    $Session.Reader = [IO.StreamReader]::new($pipe, $encoding)
    $Session.Writer = [IO.StreamWriter]::new($pipe, $encoding)
    $Session.Reading = $Session.Reader.ReadLineAsync()
}

# Takes the line that has come. The end of the pipe is the order to let go, as `disconnect` is.
function Receive-Request {
    $request = if (-not $Session.Reading.IsFaulted -and $Session.Reading.Result) {
        ConvertFrom-Json -InputObject $Session.Reading.Result
    }
    if (-not $request -or $request.command -eq 'disconnect') {
        $Session.IsOver = $true
        return
    }
    $Session.Reading = $Session.Reader.ReadLineAsync()
    $request
}

# Free text comes with a space before it, since ConvertFrom-Json would turn some of it into dates.
function ConvertFrom-PaddedText([string]$Text) {
    if ($Text) { $Text.Substring(1) } else { '' }
}

function Send-Message([hashtable]$Message) {
    if ($Session.IsOver) { return }
    $line = ConvertTo-Json -InputObject $Message -Depth 8 -Compress
    try {
        $Session.Writer.WriteLine($line)
        $Session.Writer.Flush()
    }
    catch {
        $Session.IsOver = $true
    }
}

function Send-Event([string]$Name, [hashtable]$Body = @{}) {
    Send-Message @{ type = 'event'; event = $Name; body = $Body }
}

function Send-Note([string]$Text) {
    Send-Event output @{ category = 'console'; output = "$Text`n" }
}

function Send-Response([psobject]$Request, [hashtable]$Body, [string]$Failure) {
    $response = @{ type = 'response'; request_seq = $Request.seq; command = $Request.command; success = -not $Failure; body = @{} }
    if ($Failure) { $response.message = $Failure } elseif ($Body) { $response.body = $Body }
    Send-Message $response
}
