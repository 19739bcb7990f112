# Prints the runspaces of another PowerShell process as one line of JSON.
param([Parameter(Mandatory)][int]$ProcessId)
$ErrorActionPreference = 'Stop'
[Console]::OutputEncoding = [Text.UTF8Encoding]::new($false)
$target = [Management.Automation.Runspaces.NamedPipeConnectionInfo]::new($ProcessId)
$target.OpenTimeout = 5000
$shell = [powershell]::Create()
$shell.Runspace = [runspacefactory]::CreateRunspace($target)
try {
    $shell.Runspace.Open()
    # Connecting makes a runspace in the target: leave that one out.
    $found = $shell.AddScript({
        Get-Runspace | Where-Object Id -NE ([runspace]::DefaultRunspace.Id) | ForEach-Object {
            [pscustomobject]@{ runspaceId = $_.Id; name = $_.Name; state = "$($_.RunspaceStateInfo.State)"; availability = "$($_.RunspaceAvailability)" }
        }
    }).Invoke()
    ConvertTo-Json -Compress -InputObject @($found | Select-Object runspaceId, name, state, availability)
} catch {
    [Console]::Error.WriteLine($_.Exception.GetBaseException().Message)
    exit 1
} finally {
    $shell.Runspace.Dispose()
}
