<#
.SYNOPSIS
Records anew, from the PowerShell that runs it, each command of data/commands.tsv that is not marked `windows`,
and data/pester.tsv if Pester 5 is installed.
#>
[CmdletBinding()]
param([string] $Folder = "$PSScriptRoot/../data")

$ErrorActionPreference = 'Stop'

function Get-SetFact {
    [OutputType([string])]
    param([string] $Name, [System.Management.Automation.ParameterSetMetadata] $Set)
    $facts = @(
        if ($Name -eq '__AllParameterSets') { '*' } else { $Name }
        if ($Set.Position -ge 0) { $Set.Position }
        if ($Set.IsMandatory) { 'mandatory' }
        if ($Set.ValueFromPipeline) { 'input' }
        if ($Set.ValueFromPipelineByPropertyName) { 'property' }
        if ($Set.ValueFromRemainingArguments) { 'remaining' }
    )
    if ("$facts" -ne '*') { 'in=' + ($facts -join ',') }
}

function Get-ParameterRow {
    [OutputType([string])]
    param([System.Management.Automation.ParameterMetadata] $Parameter)
    $type = $Parameter.ParameterType
    $element = if ($type.IsArray) { $type.GetElementType() } else { [Nullable]::GetUnderlyingType($type) ?? $type }
    $values = $Parameter.Attributes.Where({ $_ -is [ValidateSet] }).ValidValues | Where-Object { $_ }
    if (-not $values -and $element.IsEnum) { $values = [enum]::GetNames($element) }
    $range = $Parameter.Attributes.Where({ $_ -is [ValidateRange] -and $null -ne $_.MinRange })
    @(
        'parameter', $Parameter.Name, [Microsoft.PowerShell.ToStringCodeMethods]::Type($type)
        if ($Parameter.Aliases) { 'aliases=' + ($Parameter.Aliases -join ',') }
        if ($values) { 'values=' + ($values -join ',') }
        if ($range) { "range=$($range[0].MinRange),$($range[0].MaxRange)" }
        if ($Parameter.IsDynamic) { 'dynamic' }
        foreach ($set in $Parameter.ParameterSets.GetEnumerator()) { Get-SetFact -Name $set.Key -Set $set.Value }
    ) -join "`t"
}

function Get-OutputRow {
    [OutputType([string])]
    param([System.Management.Automation.CommandInfo] $Command)
    $attributes = if ($Command.CommandType -eq 'Cmdlet') { $Command.ImplementingType.GetCustomAttributes($true) } else { $Command.ScriptBlock.Attributes }
    $rows = foreach ($attribute in $attributes.Where({ $_ -is [OutputType] })) {
        $sets = $attribute.ParameterSetName.Where({ $_ -ne '__AllParameterSets' }) -join ','
        foreach ($type in $attribute.Type.Where({ $_.Type.IsVisible })) {
            $name = [Microsoft.PowerShell.ToStringCodeMethods]::Type($type.Type)
            "output`t$name`t$sets".TrimEnd("`t")
        }
    }
    # A provider declares the rest.
    $rows ?? $Command.OutputType.Where({ $_.Type.IsVisible }).ForEach({ "output`t$([Microsoft.PowerShell.ToStringCodeMethods]::Type($_.Type))" }) | Select-Object -Unique
}

function Get-CommandRow {
    [OutputType([string])]
    param([System.Management.Automation.CommandInfo] $Command, [string] $Module)
    $isAdvanced = $Command.CommandType -eq 'Cmdlet' -or $Command.CmdletBinding
    $isDynamic = if ($Command.CommandType -eq 'Cmdlet') {
        [System.Management.Automation.IDynamicParameters].IsAssignableFrom($Command.ImplementingType)
    }
    else {
        $null -ne $Command.ScriptBlock.Ast.Body.DynamicParamBlock
    }
    @(
        'command', $Command.Name, $Module
        if (-not $isAdvanced) { 'simple' }
        if ($isDynamic) { 'dynamic' }
        if ($Command.HelpUri) { "help=$($Command.HelpUri)" }
    ) -join "`t"
    foreach ($set in $Command.ParameterSets.Where({ $_.Name -ne '__AllParameterSets' })) {
        @('set', $set.Name; if ($set.IsDefault) { 'default' }) -join "`t"
    }
    $own = $Command.Parameters.Values.Where({ $_.Name -notin [System.Management.Automation.Cmdlet]::CommonParameters })
    foreach ($parameter in $own) { Get-ParameterRow -Parameter $parameter }
    Get-OutputRow -Command $Command
}

$isKept = $true
$rows = foreach ($line in Get-Content -LiteralPath $Folder/commands.tsv) {
    $kind, $name, $module, $facts = $line -split "`t"
    if ($kind -eq 'command') { $isKept = $facts -contains 'windows' }
    if ($isKept) { $line }
    if ($isKept -or $kind -ne 'command') { continue }
    if ($module -notin '-', 'Microsoft.PowerShell.Core') { Import-Module -Name $module }
    Get-CommandRow -Command (Get-Command -Name $name -CommandType Cmdlet, Function | Select-Object -First 1) -Module $module
}
Set-Content -LiteralPath $Folder/commands.tsv -Value (($rows -join "`n") + "`n") -NoNewline

$pester = Import-Module -Name Pester -MinimumVersion 5.0 -PassThru -ErrorAction Ignore
if (-not $pester) {
    Write-Warning 'Pester 5 is not installed, so pester.tsv stays as it is.'
    return
}
$rows = @(
    "# Recorded from Pester $($pester.Version) by ``cargo xtask record``, in the form of commands.tsv."
    foreach ($command in Get-Command -Module Pester -CommandType Function) { Get-CommandRow -Command $command -Module Pester }
)
Set-Content -LiteralPath $Folder/pester.tsv -Value (($rows -join "`n") + "`n") -NoNewline
