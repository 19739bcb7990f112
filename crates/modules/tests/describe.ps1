# Prints what PowerShell knows of the cmdlets of its own assemblies, a line a fact.
$common = [System.Management.Automation.Cmdlet]::CommonParameters + [System.Management.Automation.Cmdlet]::OptionalCommonParameters
Import-Module PSReadLine, Microsoft.PowerShell.Management, Microsoft.PowerShell.Utility, Microsoft.PowerShell.Security
Import-Module Microsoft.PowerShell.PSResourceGet, PackageManagement
foreach ($command in Get-Command -CommandType Cmdlet -ListImported) {
    $type = $command.ImplementingType
    $metadata = [System.Management.Automation.CommandMetadata]::new($type)
    $isDynamic = [System.Management.Automation.IDynamicParameters].IsAssignableFrom($type)
    "$($command.Name) default=$($metadata.DefaultParameterSetName) whatif=$($metadata.SupportsShouldProcess) more=$isDynamic"
    foreach ($parameter in $metadata.Parameters.Values | Where-Object Name -NotIn $common) {
        $start = "$($command.Name) -$($parameter.Name)"
        "$start [$($parameter.ParameterType)]"
        $parameter.Aliases | ForEach-Object { "$start alias $_" }
        $lists = $parameter.Attributes | Where-Object { $_ -is [ValidateSet] }
        # Those that a class computes cannot be read as data.
        $arguments = $type.GetMember($parameter.Name).CustomAttributes.ConstructorArguments
        if ($lists -and [type] -notin $arguments.ArgumentType) {
            $lists.ValidValues | ForEach-Object { "$start value $_" }
        }
        $element = $parameter.ParameterType
        while (($inner = $element.GetElementType() ?? [Nullable]::GetUnderlyingType($element))) { $element = $inner }
        $folders = $element, $type | ForEach-Object { Split-Path $_.Assembly.Location }
        if (-not $lists -and $element.IsEnum -and $folders[0] -eq $folders[1]) {
            $element.GetEnumNames() | ForEach-Object { "$start value $_" }
        }
        foreach ($set in $parameter.Attributes | Where-Object { $_ -is [Parameter] }) {
            $position = if ($set.Position -ge 0) { $set.Position }
            "$start in $($set.ParameterSetName) at=$position $($set.Mandatory) $($set.ValueFromPipeline) $($set.ValueFromPipelineByPropertyName)"
        }
    }
}
