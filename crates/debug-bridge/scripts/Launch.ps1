<# pwsh-analyzer #>
# Starts the engine in this process, and gives the call of the script once the editor has set its breakpoints.
# The first line hides this frame from the user.
param([Parameter(Mandatory)][string]$PipeName, [Parameter(Mandatory)][string]$Call)

try {
    [Console]::OutputEncoding = [Text.UTF8Encoding]::new($false)
    if ($PSVersionTable.PSVersion -ge [version]'7.2') { $PSStyle.OutputRendering = 'PlainText' }
    $problems = $null
    $parsed = [Management.Automation.Language.Parser]::ParseInput($Call, [ref]$null, [ref]$problems)
    if ($problems) { throw "``args`` are read as PowerShell, and have an error: $($problems[0].Message)" }
    $configured = [Threading.ManualResetEventSlim]::new()
    $start = [scriptblock]::Create('<# pwsh-analyzer #>' + [IO.File]::ReadAllText("$PSScriptRoot/Start.ps1"))
    & $start ([IO.File]::ReadAllText("$PSScriptRoot/Engine.ps1")) $PipeName $configured
    $configured.Wait()
    $parsed.GetScriptBlock()
}
catch {
    [Console]::Error.WriteLine($_)
    [Environment]::Exit(1)
}
