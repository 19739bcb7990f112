# Where a breakpoint really stops. PowerShell accepts any line, and never hits some.

# A compiled test is many times faster than a script block, which a large file would feel.
function Find-Node([Management.Automation.Language.Ast]$Root, [type]$Type) {
    if (-not $Session.NodeTests[$Type]) {
        $node = [Linq.Expressions.Expression]::Parameter([Management.Automation.Language.Ast])
        $test = [Linq.Expressions.Expression]::TypeIs($node, $Type)
        $Session.NodeTests[$Type] = ConvertTo-Delegate ([Func[Management.Automation.Language.Ast, bool]]) $test -Parameters $node
    }
    $Root.FindAll($Session.NodeTests[$Type], $true)
}

function Get-Outline([string]$Path) {
    if (-not [IO.File]::Exists($Path)) {
        throw "There is no file $Path where the script runs. For a copy on another computer, map its folder (pathMappings, or --map)."
    }
    $root = [Management.Automation.Language.Parser]::ParseFile($Path, [ref]$null, [ref]$null)
    $passedOver = 'FunctionDefinitionAst', 'TypeDefinitionAst', 'TryStatementAst', 'TrapStatementAst', 'DoWhileStatementAst', 'DoUntilStatementAst'
    @{
        Blocks     = @(Find-Node $root ([Management.Automation.Language.ScriptBlockAst]))
        Statements = @(foreach ($statement in Find-Node $root ([Management.Automation.Language.StatementAst])) {
            if ($statement -isnot [Management.Automation.Language.CommandBaseAst] -and $statement.GetType().Name -notin $passedOver) { $statement }
        })
    }
}

# The line itself, the start of the statement that it is part of, or else the next statement.
function Find-BreakLine([hashtable]$Outline, [int]$Line) {
    $block = $Outline.Blocks[0]
    $closesBlock = $false
    foreach ($inner in $Outline.Blocks) {
        if (-not $inner.Parent -or $inner.Extent.StartLineNumber -ge $Line -or $inner.Extent.EndLineNumber -lt $Line) { continue }
        $block = $inner
        $closesBlock = $inner.Extent.EndLineNumber -eq $Line
        if (Test-ParallelBlock $inner) {
            throw 'This block runs in another runspace or process. Put Wait-Debugger in it, and attach to it there.'
        }
    }
    $around = 0
    $next = [int]::MaxValue
    foreach ($statement in $Outline.Statements) {
        $extent = $statement.Extent
        if ($extent.StartLineNumber -eq $Line) { return $Line }
        if ($extent.StartLineNumber -gt $Line) {
            $next = [Math]::Min($next, $extent.StartLineNumber)
        }
        elseif ($extent.EndLineNumber -ge $Line -and $extent.StartOffset -ge $block.Extent.StartOffset) {
            $around = if ($statement -is [Management.Automation.Language.PipelineBaseAst]) { $extent.StartLineNumber } else { 0 }
        }
    }
    if ($closesBlock) { return $Line }
    if ($around) { return $around }
    if ($block.Parent) { return [Math]::Min($next, $block.Extent.EndLineNumber) }
    if ($next -eq [int]::MaxValue) { throw 'There is no statement in or after this line.' }
    $next
}

function Test-ParallelBlock([Management.Automation.Language.ScriptBlockAst]$Block) {
    $command = $Block.Parent.Parent
    if ($command -isnot [Management.Automation.Language.CommandAst]) { return $false }
    $name = $command.GetCommandName()
    $before = $command.CommandElements[$command.CommandElements.IndexOf($Block.Parent) - 1]
    $name -in 'Start-Job', 'Start-ThreadJob' -or ($name -in 'ForEach-Object', 'foreach', '%' -and $before.ParameterName -like 'Pa*')
}
