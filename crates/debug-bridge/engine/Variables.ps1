# Shows and changes variables and their members.

# Runs a function of Inspector.ps1 in the job, which fills in Order.
function Invoke-Inspector([string]$Name, [hashtable]$Order) {
    if (-not $Session.Inspectors[$Name]) {
        $Session.Inspectors[$Name] = ConvertTo-JobScript $ExecutionContext.InvokeCommand.GetCommand($Name, 'Function').Definition
    }
    $command = [Management.Automation.PSCommand]::new().AddScript('& $args[0] $args[1]', $true)
    $output = Invoke-JobCommand $command.AddArgument($Session.Inspectors[$Name]).AddArgument($Order)
    foreach ($item in $output) {
        if ($item.psobject.BaseObject -is [Management.Automation.ErrorRecord]) { throw $item.ToString() }
    }
}

function Get-Row([hashtable]$Item) {
    $order = if ($Item.Scope) {
        @{ Rows = @(foreach ($variable in Select-ScopeVariable $Item) { @{ Name = '$' + $variable.Name; Holder = $variable } }) }
    }
    elseif ($Item.Row.Range) { @{ Range = $Item.Row.Range } }
    elseif ($Item.Row) { @{ Parent = $Item.Row } }
    else { throw 'This has no members.' }
    Invoke-Inspector Read-Value $order
    $Item.Rows = $order.Rows
    $order.Rows
}

function ConvertTo-Variable([hashtable]$Row, [hashtable]$Place) {
    $handle = if ($Row.Expands) { Register-Handle @{ Row = $Row; Place = $Place } } else { 0 }
    @{ name = [string]$Row.Name; value = [string]$Row.Text; type = [string]$Row.Type; variablesReference = $handle }
}

function Get-VariableList([psobject]$Arguments) {
    $item = Get-Handle $Arguments.variablesReference
    @{ variables = @(foreach ($row in Get-Row $item) { ConvertTo-Variable $row $item.Place }) }
}

function Edit-Variable([psobject]$Arguments) {
    $item = Get-Handle $Arguments.variablesReference
    $name = ConvertFrom-PaddedText $Arguments.name
    $rows = if ($item.Rows) { $item.Rows } else { Get-Row $item }
    $row = @($rows | Where-Object { $_.Name -ceq $name -and ($_.ContainsKey('Holder') -or $_.ContainsKey('Owner')) })[0]
    if (-not $row) { throw "$name cannot be changed here." }
    $result = Invoke-UserCode (ConvertFrom-PaddedText $Arguments.value) $item.Place
    Invoke-Inspector Write-Value @{ Row = $row; Value = $result.Value }
    foreach ($key in 'Text', 'Type', 'Expands') { $row.Remove($key) }
    Invoke-Inspector Read-Value @{ Rows = @($row) }
    ConvertTo-Variable $row $item.Place
}
