<#
.SYNOPSIS
Runs the Pester block that starts on one line of a file.
#>
param(
    [Parameter(Mandatory)]
    [string] $Path,

    [Parameter(Mandatory)]
    [int] $Line
)

# Windows ships Pester 3, which cannot pick a block by its line.
if (-not (Get-Module -Name Pester -ListAvailable | Where-Object { $_.Version.Major -ge 5 })) {
    throw 'Running a test needs Pester 5 or later. Install it with: Install-Module Pester -Force -SkipPublisherCheck'
}
Import-Module -Name Pester -MinimumVersion 5.0 -ErrorAction Stop
Invoke-Pester -Configuration @{
    Run    = @{ Path = [WildcardPattern]::Escape($Path) }
    Filter = @{ Line = "${Path}:$Line" }
    Output = @{ Verbosity = 'Detailed' }
}
