function Remove-OldBackup {
    <#
    .SYNOPSIS
    Removes the backups that are older than some days.
    .PARAMETER Root
    The folder that holds the backups.
    #>
    [CmdletBinding(SupportsShouldProcess)]
    param([Parameter(Mandatory)][string]$Root, [int]$Days = 30)

    Get-Backup -Root $Root |
        Where-Object LastWriteTime -LT (Get-Date).AddDays(-$Days) |
        ForEach-Object { Remove-BackupFolder $_.Name }
}
