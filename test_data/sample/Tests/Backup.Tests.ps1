BeforeAll { Import-Module "$PSScriptRoot/../Backup.psd1" }

Describe 'Remove-OldBackup' {
    It 'keeps a new backup' {
        $null = New-Item "$TestDrive/today" -ItemType Directory
        $call = @{ Root = $TestDrive; Days = 1 }
        Remove-OldBackup @call
        Get-Backup -Root $TestDrive | Should -HaveCount 1
    }
}
