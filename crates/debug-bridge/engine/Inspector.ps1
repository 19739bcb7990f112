# Reads values. This runs on the job's thread, where its classes and script properties work, and under its strict mode.
# It calls no command, since the job may have redefined any. No value is put on a pipeline, which would use up an enumerator.

function Read-Value {
    param([hashtable]$Order)
    $pageSize = 100
    $longest = 10000

    $isCollection = {
        $base = $args[0].Value.psobject.BaseObject
        if ($base -is [Collections.ICollection]) { return $true }
        if ($base -isnot [Collections.IEnumerable] -or $base -is [Collections.IEnumerator]) { return $false }
        $null -ne $base.GetType().GetInterface('ICollection`1')
    }

    $describe = {
        $row = $args[0]
        $value = $row.Value
        if ($null -eq $value) {
            $row.Text = '$null'
            return
        }
        $type = $value.psobject.BaseObject.GetType()
        $row.Type = [Microsoft.PowerShell.ToStringCodeMethods]::Type($type) -replace '(\w+\.)+'
        $row.Expands = -not ($type.IsPrimitive -or $type.IsEnum -or $value -is [string] -or $value -is [decimal])
        $text = if ($value -is [string]) { "'" + $value.Replace("'", "''") + "'" }
        elseif ($value -is [bool]) { if ($value) { '$true' } else { '$false' } }
        elseif (-not $row.Expands) { [string]$value }
        elseif (& $isCollection $row) { "[$($row.Type)] Count = $($value.psbase.Count)" }
        elseif ($type -eq [Management.Automation.PSCustomObject]) {
            $row.Type = $value.psobject.TypeNames[0]
            $pairs = foreach ($property in $value.psobject.Properties) {
                $isPlain = $property -is [psnoteproperty] -and ($property.Value -is [string] -or $property.Value -is [ValueType])
                if ($isPlain) { "$($property.Name)=$($property.Value)" } else { $property.Name }
            }
            '@{' + ($pairs -join '; ') + '}'
        }
        else { $value.ToString() }
        if (-not $text -or $text -eq $type.ToString()) { $text = "[$($row.Type)]" }
        $row.Text = if ($text.Length -gt $longest -and -not $Order['IsWhole']) { $text.Substring(0, $longest) + '...' } else { $text }
    }

    # A long list is shown as ranges, each of at most a page of entries.
    $listItems = {
        $items, $first, $count, $owner = $args[0].Items, $args[0].First, $args[0].Length, $args[0].Owner
        for ($span = 1; $span * $pageSize -lt $count) { $span *= $pageSize }
        for ($index = $first; $index -lt $first + $count; $index += $span) {
            if ($span -gt 1) {
                $length = [Math]::Min($span, $first + $count - $index)
                $range = @{ Items = $items; First = $index; Length = $length; Owner = $owner }
                @{ Name = "[$index..$($index + $length - 1)]"; Text = ''; Expands = $true; Range = $range }
            }
            elseif ($owner -is [Collections.IDictionary]) {
                @{ Name = [string]$items[$index].Key; Value = $items[$index].Value; Owner = $owner; Key = $items[$index].Key }
            }
            else {
                @{ Name = "[$index]"; Value = $items[$index]; Owner = $owner; Key = $index }
            }
        }
    }

    $listMembers = {
        $value = $args[0].Value
        if (& $isCollection $args[0]) {
            $items = $value
            if ($value -isnot [Collections.IList] -or $value -is [Collections.IDictionary] -or ($value -is [array] -and $value.Rank -gt 1)) {
                $items = [Collections.Generic.List[object]]::new()
                foreach ($item in $value.GetEnumerator()) { $items.Add($item) }
            }
            return & $listItems @{ Items = $items; First = 0; Length = $items.psbase.Count; Owner = $value }
        }
        foreach ($property in $value.psobject.Properties) {
            # Reading these would block the job, or run its code early.
            $waits = $property.Name -eq 'Result' -and $value -is [Threading.Tasks.Task] -and -not $value.IsCompleted
            $isLazy = $property.Name -eq 'Value' -and $value.GetType().Name -eq 'Lazy`1' -and -not $value.IsValueCreated
            if ($waits -or $isLazy) { @{ Name = $property.Name; Text = '(not computed yet)' } } else { @{ Name = $property.Name; Holder = $property } }
        }
    }

    if ($Order['Range']) { $Order.Rows = @(& $listItems $Order.Range) }
    if ($Order['Parent']) { $Order.Rows = @(& $listMembers $Order.Parent) }
    foreach ($row in $Order.Rows) {
        if ($row.ContainsKey('Text')) { continue }
        try {
            if ($row.ContainsKey('Holder')) { $row.Value = $row.Holder.get_Value() }
            & $describe $row
        }
        catch {
            $row.Text = "(error: $($_.Exception.GetBaseException().Message))"
        }
    }
}

# Assigns to the variable, property or entry that a row of Read-Value shows.
function Write-Value {
    param([hashtable]$Order)
    $row = $Order.Row
    # A pipeline has wrapped the value, which code that is not PowerShell would notice.
    if ($Order.Value -is [string] -or $Order.Value -is [ValueType]) { $Order.Value = $Order.Value.psobject.BaseObject }
    try {
        if ($row.ContainsKey('Holder')) {
            $row.Holder.set_Value($Order.Value)
        }
        else {
            $row.Owner[$row.Key] = $Order.Value
            $row.Value = $row.Owner[$row.Key]
        }
    }
    catch {
        throw $_.Exception.GetBaseException().Message
    }
}
