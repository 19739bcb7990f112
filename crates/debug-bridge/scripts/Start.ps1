# Starts the engine in a new runspace of the process that runs this.
param([string]$Engine, [string]$PipeName, [Threading.ManualResetEventSlim]$Launched)

try {
    $shell = [powershell]::Create()
}
finally {
    # Nothing stops a finally block halfway, which would leave a runspace with no engine to remove it.
    $shell.Runspace = [runspacefactory]::CreateRunspace([initialsessionstate]::CreateDefault2())
    $shell.Runspace.Name = 'pwsh-analyzer'
    $shell.Runspace.Open()
    $null = $shell.AddScript($Engine, $true).AddArgument($PipeName).AddArgument([runspace]::DefaultRunspace).AddArgument($Launched).BeginInvoke()
}
