# Runs the main.ps1 of each folder as if in a new runspace, and writes what it has printed to `output` there.
param([string]$Root)

$shell = [powershell]::Create()
foreach ($folder in Get-ChildItem -LiteralPath $Root -Directory) {
    $null = $shell.AddCommand("$folder/main.ps1").AddArgument("$folder/lib.ps1")
    $lines = try { $shell.Invoke() } catch { 'stopped' }
    # A message holds the name that is renamed.
    $errors = $shell.Streams.Error | ForEach-Object { $_.CategoryInfo.Category }
    [IO.File]::WriteAllText("$folder/output", "$lines`n$errors$($shell.Streams.Information)")
    $shell.Commands.Clear()
    $shell.AddScript('Get-Module Mod | Remove-Module; Remove-Item function:Step-*, function:Invoke-NewFunction*').Invoke()
    $shell.Commands.Clear()
    $shell.Streams.ClearStreams()
    $shell.Runspace.ResetRunspaceState()
}
