<#
.SYNOPSIS
Runs the Pester tests that request.json in a folder names, and writes their results to results.json there.
#>
param(
    [Parameter(Mandatory)]
    [string] $Folder
)

function ConvertTo-Result($File, [int] $Line, [string] $Name, $Item) {
    $errors = foreach ($record in $Item.ErrorRecord) {
        $target = $record.TargetObject
        $isAssertion = $record.FullyQualifiedErrorId -eq 'PesterAssertionFailed'
        @{
            message = $record.Exception.Message
            file    = if ($isAssertion) { "$($target.File)" } else { "$($record.InvocationInfo.ScriptName)" }
            line    = if ($isAssertion) { [int] $target.Line } else { [int] $record.InvocationInfo.ScriptLineNumber }
        }
    }
    @{
        file         = "$File"
        line         = $Line
        name         = $Name
        result       = "$($Item.Result)"
        milliseconds = $Item.Duration.TotalMilliseconds
        errors       = @($errors)
    }
}

# A file or a block has errors of its own if it could not be read or set up.
function Get-BlockResult($File, $Block) {
    if ($Block.ErrorRecord.Count -gt 0) {
        ConvertTo-Result -File $File -Line $Block.StartLine -Item $Block
    }
    foreach ($test in $Block.Tests) {
        ConvertTo-Result -File $File -Line $test.StartLine -Name $test.ExpandedName -Item $test
    }
    foreach ($inner in $Block.Blocks) {
        Get-BlockResult -File $File -Block $inner
    }
}

# Windows ships Pester 3, which cannot pick a block by its line.
if (-not (Get-Module -Name Pester -ListAvailable | Where-Object { $_.Version.Major -ge 5 })) {
    throw 'Running a test needs Pester 5 or later. Install it with: Install-Module Pester -Force -SkipPublisherCheck'
}
Import-Module -Name Pester -MinimumVersion 5.0 -ErrorAction Stop
$request = [IO.File]::ReadAllText("$Folder/request.json") | ConvertFrom-Json
$run = Invoke-Pester -Configuration @{
    Run    = @{ Path = [string[]] @($request.files | ForEach-Object { [WildcardPattern]::Escape($_) }); PassThru = $true }
    Filter = @{ Line = [string[]] $request.lines }
    Output = @{ Verbosity = 'Detailed' }
}
$results = foreach ($container in $run.Containers) {
    Get-BlockResult -File $container.Item.FullName -Block $container
}
[IO.File]::WriteAllText("$Folder/results.json", (ConvertTo-Json -InputObject @($results) -Depth 4))
