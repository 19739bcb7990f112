<#
.SYNOPSIS
Records anew, from the PowerShell that runs it, each command of data/commands.tsv that is not marked `windows`.
#>
[CmdletBinding()]
param([string] $Path = "$PSScriptRoot/data/commands.tsv")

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

$isKept = $true
$rows = foreach ($line in Get-Content -LiteralPath $Path) {
    $kind, $name, $module, $facts = $line -split "`t"
    if ($kind -eq 'command') { $isKept = $facts -contains 'windows' }
    if ($isKept) { $line }
    if ($isKept -or $kind -ne 'command') { continue }
    if ($module -notin '-', 'Microsoft.PowerShell.Core') { Import-Module -Name $module }
    $command = Get-Command -Name $name -CommandType Cmdlet, Function | Select-Object -First 1
    $isAdvanced = $command.CommandType -eq 'Cmdlet' -or $command.CmdletBinding
    $isDynamic = if ($command.CommandType -eq 'Cmdlet') {
        [System.Management.Automation.IDynamicParameters].IsAssignableFrom($command.ImplementingType)
    }
    else {
        $null -ne $command.ScriptBlock.Ast.Body.DynamicParamBlock
    }
    @('command', $name, $module; if (-not $isAdvanced) { 'simple' }; if ($isDynamic) { 'dynamic' }) -join "`t"
    foreach ($set in $command.ParameterSets.Where({ $_.Name -ne '__AllParameterSets' })) {
        @('set', $set.Name; if ($set.IsDefault) { 'default' }) -join "`t"
    }
    $own = $command.Parameters.Values.Where({ $_.Name -notin [System.Management.Automation.Cmdlet]::CommonParameters })
    foreach ($parameter in $own) { Get-ParameterRow -Parameter $parameter }
}
Set-Content -LiteralPath $Path -Value (($rows -join "`n") + "`n") -NoNewline
