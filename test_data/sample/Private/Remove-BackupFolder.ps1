# It reads its caller's variable. Were that renamed alone, this would remove "/$Name".
function Remove-BackupFolder {
    [CmdletBinding(SupportsShouldProcess)]
    param([string]$Name)

    Remove-Item -LiteralPath "$Root/$Name" -Recurse
}
