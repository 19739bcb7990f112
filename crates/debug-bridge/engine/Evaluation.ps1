# Runs the user's expressions and commands in a frame of the stopped job.

function ConvertTo-Ast([string]$Code) {
    $problems = $null
    $root = [Management.Automation.Language.Parser]::ParseInput($Code, [ref]$null, [ref]$problems)
    if ($problems) { throw $problems[0].Message }
    $root
}

# Any script gets its own $_, $args and the like, which hide the frame's. The preamble takes those from its first argument.
function Get-Preamble([Management.Automation.Language.Ast]$Root) {
    $used = foreach ($variable in Find-Node $Root ([Management.Automation.Language.VariableExpressionAst])) { $variable.VariablePath.UserPath }
    -join @(foreach ($name in $FrameVariables) { if ($name -in $used) { "`$$name = `$args[0]['$name']; " } })
}

function Get-FrameVariable([hashtable]$Place) {
    $visible = Get-ScopeVariable $Place.Scope $Place.Locals -Inherited
    $values = @{}
    foreach ($name in $FrameVariables) {
        if ($visible.ContainsKey($name)) { $values[$name] = $visible[$name].Value }
    }
    $values
}

# Only what is typed in the console runs in the frame's own scope, so a watch leaves no variable behind.
function Invoke-UserCode([string]$Code, [hashtable]$Place, [switch]$InConsole) {
    $root = ConvertTo-Ast $Code
    $statements = @($root.EndBlock.Statements)
    $isExpression = $statements.Count -eq 1 -and $statements[0] -is [Management.Automation.Language.PipelineAst] -and $statements[0].GetPureExpression()
    # The comma keeps a list, or an enumerator, from being unrolled.
    $text = if ($isExpression) { ", ($($statements[0].Extent.Text))" } else { $Code }
    $preamble = Get-Preamble $root
    $command = [Management.Automation.PSCommand]::new().AddScript("$preamble$text", -not $InConsole)
    if ($preamble) { $null = $command.AddArgument((Get-FrameVariable $Place)) }
    $keep = @('StackTrace') + @(if (-not $InConsole -or $Code -notmatch 'LASTEXITCODE') { 'LASTEXITCODE' })
    $output = Invoke-JobCommand $command $Place -Unlimited:$InConsole -Keep $keep

    $result = @{ Value = $null; IsExpression = $isExpression; Output = [object[]]$output.ReadAll() }
    foreach ($item in $result.Output) {
        # All streams come as output. An error record that the job had before is a value, as in `$Error[0]`.
        $base = $item.psobject.BaseObject
        $isError = $base -is [Management.Automation.ErrorRecord] -and -not $Job.Globals['Error'].Value.Contains($base)
        if ($isError -and (-not $InConsole -or $result.Output.Count -eq 1)) { throw $item.ToString() }
    }
    if ($result.Output.Count -eq 1) { $result.Value = $result.Output[0] } elseif ($result.Output.Count) { $result.Value = $result.Output }
    $result
}

# An editor sends whatever word is under the mouse, and that may be the name of a command.
function Assert-PlainValue([string]$Code) {
    $reading = 'ScriptBlockAst', 'NamedBlockAst', 'PipelineAst', 'CommandExpressionAst', 'VariableExpressionAst', 'MemberExpressionAst',
        'IndexExpressionAst', 'ConstantExpressionAst', 'StringConstantExpressionAst', 'TypeExpressionAst', 'BinaryExpressionAst', 'ParenExpressionAst'
    foreach ($node in Find-Node (ConvertTo-Ast $Code) ([Management.Automation.Language.Ast])) {
        if ($node.GetType().Name -notin $reading) { throw 'A hover shows only variables and their members. Use a watch, or the debug console.' }
    }
}

function Get-Evaluation([psobject]$Arguments) {
    $place = Get-Place $Arguments.frameId
    $inConsole = $Arguments.context -eq 'repl'
    $code = ConvertFrom-PaddedText $Arguments.expression
    if ($Arguments.context -eq 'hover') { Assert-PlainValue $code }
    $result = Invoke-UserCode $code $place -InConsole:$inConsole
    if ($inConsole -and -not $result.Output.Count -and -not $result.IsExpression) { return @{ result = ''; variablesReference = 0 } }
    $row = @{ Value = $result.Value }
    Invoke-Inspector Read-Value @{ Rows = @($row); IsWhole = $Arguments.context -in 'repl', 'clipboard' }
    $shown = ConvertTo-Variable $row $place
    if ($inConsole -and $row.Expands -and -not $result.IsExpression) {
        $format = [Management.Automation.PSCommand]::new().AddScript('$args[0] | Microsoft.PowerShell.Utility\Out-String -Width 160', $true)
        $shown.value = "$((Invoke-JobCommand $format.AddArgument($result.Output) -Unlimited)[0])".Trim("`r", "`n") -replace '\x1b\[[\d;]*m'
    }
    @{ result = $shown.value; type = $shown.type; variablesReference = $shown.variablesReference }
}
