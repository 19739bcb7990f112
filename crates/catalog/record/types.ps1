<#
.SYNOPSIS
Records data/types.tsv from the PowerShell that runs it: the names and signatures of its public types.
#>
[CmdletBinding()]
param([string] $Path = "$PSScriptRoot/../data/types.tsv")

$ErrorActionPreference = 'Stop'

# Scripts name nothing else that PowerShell ships, and the rest would double the table.
$wanted = '^(System|Microsoft\.(PowerShell|Win32|Management|WSMan|VisualBasic$))'
$unwanted = '^System\.(Runtime\.(Intrinsics|CompilerServices|InteropServices\.(ComTypes|JavaScript|Marshalling))|' +
    'Reflection\.(Metadata|PortableExecutable|Context)|ServiceModel|Speech|Buffers|Composition|Web\.Services|' +
    'ComponentModel\.(Composition|Design)|Threading\.Tasks\.Dataflow|IO\.Pipelines|Linq\.Expressions|IdentityModel|Xml\.Xsl\.Runtime|' +
    'Formats\.(Asn1|Nrbf)|Text\.Json\.Serialization|Diagnostics\.(Contracts|SymbolStore|Metrics))'
$declared = [System.Reflection.BindingFlags] 'Public, Instance, Static, DeclaredOnly'
$names = [System.Collections.Generic.Dictionary[type, string]]::new()

function Get-TypeName {
    [OutputType([string])]
    param([type] $Type)
    $name = if ($Type.IsByRef) { 'ref ' + (Get-TypeName $Type.GetElementType()) }
    elseif ($Type.IsArray) { (Get-TypeName $Type.GetElementType()) + '[]' }
    elseif ($Type.IsGenericParameter) { '!' + $Type.Name }
    elseif ($Type.IsGenericType) {
        $arguments = foreach ($argument in $Type.GetGenericArguments()) { Get-TypeName $argument }
        ($Type.GetGenericTypeDefinition().FullName -replace '^System\.|`\d+') + '[' + ($arguments -join ',') + ']'
    }
    else { "$($Type.FullName)" -replace '^System\.' }
    $names[$Type] = $name
    $name
}

function Get-MemberRow {
    [OutputType([string])]
    param([type] $Type)
    $unusable = [System.Collections.Generic.SortedSet[string]]::new()
    foreach ($member in $Type.GetMembers($declared)) {
        $name, $result, $letter, $isStatic = switch ("$($member.MemberType)") {
            Constructor { if (-not $member.IsStatic -and -not $Type.IsAbstract) { 'new', $Type, 'm', $true } }
            Field { if (-not $member.IsSpecialName) { $member.Name, $member.FieldType, 'p', $member.IsStatic } }
            Property { $member.Name, $member.PropertyType, 'p', $member.GetAccessors()[0].IsStatic }
            Method {
                $owner = $member.GetBaseDefinition().DeclaringType
                if (-not $member.IsSpecialName -and ($owner -eq $Type -or -not $owner.IsVisible)) {
                    $member.Name, $member.ReturnType, 'm', $member.IsStatic
                }
            }
        }
        if (-not $name -or ($isStatic -and $Type.IsInterface)) { continue }
        $parameters = @(if ($letter -eq 'm') { $member.GetParameters() } elseif ($member.MemberType -eq 'Property') { $member.GetIndexParameters() })
        if ($parameters) { $letter = 'm' }
        if ($isStatic) { $letter = $letter.ToUpperInvariant() }
        # PowerShell can pass no span and no pointer.
        $isUsable = -not ($result.IsByRefLike -or $result.IsPointer)
        $written = foreach ($parameter in $parameters) {
            $of = $parameter.ParameterType
            if ($of.IsByRefLike -or $of.IsPointer -or $of.IsFunctionPointer) { $isUsable = $false; break }
            $many = if ($of.IsArray -and $parameter.IsDefined([ParamArrayAttribute], $false)) { 'params ' }
            "$many$($names[$of] ?? (Get-TypeName $of)) $($parameter.Name)$(if ($parameter.IsOptional) { '?' })"
        }
        if (-not $isUsable) { $null = $unusable.Add("u`t$name"); continue }
        $resultName = if ($name -eq 'new' -or $Type.IsEnum) { '' } else { $names[$result] ?? (Get-TypeName $result) }
        "$letter`t$name`t$resultName`t$($written -join ', ')".TrimEnd("`t")
    }
    $unusable
}

function Get-ExtendedRow {
    [OutputType([string])]
    param([type] $Type)
    $sample = $samples[$Type.FullName]
    foreach ($member in $typeData[$Type.FullName].Members.Values) {
        $result = switch ($member.GetType().Name) {
            AliasPropertyData { $Type.GetProperty($member.ReferencedMemberName).PropertyType }
            CodePropertyData { $member.GetCodeReference.ReturnType }
            ScriptPropertyData { ${sample}?.($member.Name)?.GetType() }
        }
        $letter = if ($member.GetType().Name -like '*Method*') { 'm' } else { 'p' }
        "$letter`t$($member.Name)`t$(if ($result) { Get-TypeName $result } else { 'Object' })"
    }
    foreach ($note in $sample.PSObject.Properties.Where({ $_.Name -like 'PS*' -and $_.MemberType -eq 'NoteProperty' })) {
        "p`t$($note.Name)`t$(Get-TypeName $note.Value.GetType())"
    }
}

function Get-TypeRow {
    [OutputType([string])]
    param([type] $Type)
    $kind = if ($Type.IsEnum) { 'enum' } elseif ($Type.IsInterface) { 'interface' }
    elseif ($Type.IsSealed -and $Type.IsAbstract) { 'static' } elseif ($Type.IsSealed) { 'sealed' } else { 'class' }
    $base = $Type.BaseType
    while ($base -and -not $base.IsVisible) { $base = $base.BaseType }
    $all = $Type.GetInterfaces().Where({ $_.IsVisible })
    $inherited = if ($base) { $base.GetInterfaces() }
    $own = $all.Where({ $_ -notin $inherited -and $_.Namespace -ne 'System.Numerics' -and $_.Name -notmatch 'Span|Parsable' })
    $bases = foreach ($each in @($base) + $own) { if ($each) { Get-TypeName $each } }
    $indexer = $Type.GetProperties().Where({ $_.GetIndexParameters().Count -eq 1 }, 'First').PropertyType
    # The pipeline takes a string, a table and an XML node as one object.
    $isWhole = $Type -eq [string] -or [System.Collections.IDictionary].IsAssignableFrom($Type) -or [System.Xml.XmlNode].IsAssignableFrom($Type)
    $typed = (@($Type) + $all).Where({ $_.Name -eq 'IEnumerable`1' }, 'First')
    $items = if ($isWhole) { $null } elseif ($typed) { $typed[0].GetGenericArguments()[0] }
    elseif ([System.Collections.IEnumerable].IsAssignableFrom($Type)) { $indexer ?? [object] }
    $facts = foreach ($each in $items, $indexer) { if ($each) { Get-TypeName $each } else { '' } }
    "type`t$(Get-TypeName $Type)`t$kind`t$($bases -join ' ')`t$($facts -join "`t")".TrimEnd("`t")
}

$types = foreach ($file in Get-ChildItem -Path $PSHOME/*.dll, $PSHOME/Modules/Microsoft.PowerShell.ThreadJob/*.dll -ErrorAction Ignore) {
    try { [System.Reflection.Assembly]::LoadFrom($file.FullName).GetExportedTypes() }
    catch { Write-Verbose "$($file.Name) is no assembly that can be loaded here" }
}
$types = ($types + [object].Assembly.GetExportedTypes()).Where({
    $_.Namespace -match $wanted -and $_.Namespace -notmatch $unwanted -and -not $_.IsByRefLike -and
    $_.Name -notmatch '^(<|Vector|Matrix|Utf8|Parallel(Enumerable|Query)|(Async|Queryable).*Enumerable)' -and
    $_.GetGenericArguments().Count -le 4 -and -not $_.IsSubclassOf([System.Management.Automation.Cmdlet]) -or
        $_ -eq [System.Management.Automation.PSCmdlet]
})
$typeData = @{}
Get-TypeData | ForEach-Object { $typeData[$_.TypeName] = $_ }
# Only an object tells what a script property gives, and what a provider adds.
$samples = @{}
foreach ($sample in (Get-Item $PSCommandPath), (Get-Item $PSHOME), (Get-Process -Id $PID), [datetime]::Now) {
    $samples[$sample.GetType().FullName] = $sample
}

$sorted = [System.Collections.Generic.SortedDictionary[string, type]]::new([StringComparer]::OrdinalIgnoreCase)
foreach ($type in $types) { $sorted[$type.FullName -replace '^System\.'] = $type }
$rows = @(
    "# Recorded from PowerShell $($PSVersionTable.PSVersion.ToString() -replace '\.\d+$') by ``cargo xtask record``. A name has no ``System.``, and ``!T`` is a generic parameter."
    '# type NAME KIND BASES ITEM INDEXED, then its own members: p(roperty) NAME TYPE, and m(ethod) NAME RESULT PARAMETERS.'
    '# A capital marks a static member. u NAME is a member with a form that no script can call.'
    foreach ($type in $sorted.Values) {
        Get-TypeRow -Type $type
        Get-MemberRow -Type $type
        Get-ExtendedRow -Type $type
    }
)
Set-Content -LiteralPath $Path -Value (($rows -join "`n") + "`n") -NoNewline
