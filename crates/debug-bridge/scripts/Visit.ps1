# Runs a script in another PowerShell process, through the pipe that each one listens on, and gives its output.
param([Parameter(Mandatory)][int]$ProcessId, [Parameter(Mandatory)][string]$Script, [object[]]$Arguments = @())

# A visitor that was killed as it came can leave its runspace. The pipe serves one at a time, so any other of ours is such a one.
$tidy = {
    foreach ($other in Get-Runspace) {
        if ($other -eq [runspace]::DefaultRunspace -or $other.Name -ne 'RemoteHost' -or $other.RunspaceAvailability -ne 'Available') { continue }
        $origin = $other.SessionStateProxy.GetVariable('PSSenderInfo')
        if ($origin -and $origin.ApplicationArguments['pwsh-analyzer']) { $other.Dispose() }
    }
}

# A host that is taken never answers, and whoever started this process may be gone by then.
$deadline = [Threading.CancellationTokenSource]::new(30000)
$null = $deadline.Token.Register([Action][Delegate]::CreateDelegate([Action], [Diagnostics.Process]::GetCurrentProcess(), 'Kill'))

$target = [Management.Automation.Runspaces.NamedPipeConnectionInfo]::new($ProcessId)
$target.OpenTimeout = 10000
$mark = [Management.Automation.PSPrimitiveDictionary]::new(@{ 'pwsh-analyzer' = $true })
$shell = [powershell]::Create()
$shell.Runspace = [runspacefactory]::CreateRunspace($target, $null, $null, $mark)
try {
    $shell.Runspace.Open()
    $null = $shell.AddScript("try { $tidy } catch { }; & { $Script`n} @args")
    foreach ($argument in $Arguments) { $null = $shell.AddArgument($argument) }
    $shell.Invoke()
    if ($shell.Streams.Error.Count) { throw $shell.Streams.Error[0] }
}
finally {
    $shell.Runspace.Dispose()
}
