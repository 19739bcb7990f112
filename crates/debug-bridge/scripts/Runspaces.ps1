# Prints the runspaces of another PowerShell process as one line of JSON.
param([Parameter(Mandatory)][int]$ProcessId)

$ErrorActionPreference = 'Stop'
[Console]::OutputEncoding = [Text.UTF8Encoding]::new($false)
$list = {
    # The visit has a runspace in the process, and so has each engine.
    foreach ($runspace in Get-Runspace) {
        if ($runspace -eq [runspace]::DefaultRunspace -or $runspace.Name -eq 'pwsh-analyzer') { continue }
        $isWaiting = [bool]$runspace.Debugger.InBreakpoint
        [pscustomobject]@{
            runspaceId   = $runspace.Id
            name         = $runspace.Name
            state        = "$($runspace.RunspaceStateInfo.State)"
            availability = if ($isWaiting) { 'InBreakpoint' } else { "$($runspace.RunspaceAvailability)" }
            waiting      = $isWaiting
        }
    }
}
try {
    $found = & "$PSScriptRoot/Visit.ps1" $ProcessId $list
    ConvertTo-Json -Compress -InputObject @($found | Select-Object runspaceId, name, state, availability, waiting)
}
catch {
    [Console]::Error.WriteLine($_.Exception.GetBaseException().Message)
    exit 1
}
