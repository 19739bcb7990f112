@{
    RootModule        = 'Backup.psm1'
    ModuleVersion     = '1.0.0'
    FunctionsToExport = 'Get-Backup', 'Remove-OldBackup'
}
