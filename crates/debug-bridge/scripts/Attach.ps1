# Starts the engine in another PowerShell process, and leaves.
param([Parameter(Mandatory)][string]$PipeName, [Parameter(Mandatory)][int]$ProcessId)

$ErrorActionPreference = 'Stop'
[Console]::OutputEncoding = [Text.UTF8Encoding]::new($false)
try {
    $start = [IO.File]::ReadAllText("$PSScriptRoot/Start.ps1")
    & "$PSScriptRoot/Visit.ps1" $ProcessId $start ([IO.File]::ReadAllText("$PSScriptRoot/Engine.ps1"), $PipeName)
}
catch {
    [Console]::Error.WriteLine($_.Exception.GetBaseException().Message)
    exit 1
}
