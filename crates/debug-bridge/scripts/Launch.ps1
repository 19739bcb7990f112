<# pwsh-analyzer #>
# Starts the engine in this process, and returns when the editor has set its breakpoints. The line above hides this frame.
param([Parameter(Mandatory)][string]$PipeName)

try {
    [Console]::OutputEncoding = [Text.UTF8Encoding]::new($false)
    if ($PSVersionTable.PSVersion -ge [version]'7.2') { $PSStyle.OutputRendering = 'PlainText' }
    $configured = [Threading.ManualResetEventSlim]::new()
    $start = [scriptblock]::Create('<# pwsh-analyzer #>' + [IO.File]::ReadAllText("$PSScriptRoot/Start.ps1"))
    & $start ([IO.File]::ReadAllText("$PSScriptRoot/Engine.ps1")) $PipeName $configured
    $configured.Wait()
}
catch {
    # Without its debugger, the script must not run.
    throw "The debugger did not start: $_"
}
