<#
.SYNOPSIS
Binds calls with PowerShell's StaticParameterBinder, and runs none of them.
.DESCRIPTION
Each line of the file is one call, as a JSON string. Each line of the output is a JSON table of its parameters and the
text of their values, or `null` for a call that PowerShell cannot bind.
#>
[CmdletBinding()]
param([Parameter(Mandatory)] [string] $Path)

foreach ($line in [IO.File]::ReadLines($Path)) {
    $text = [Text.Json.JsonDocument]::Parse($line).RootElement.GetString()
    $tree = [Management.Automation.Language.Parser]::ParseInput($text, [ref] $null, [ref] $null)
    $answer = 'null'
    try {
        $call = $tree.EndBlock.Statements[0].PipelineElements[0]
        $binding = [Management.Automation.Language.StaticParameterBinder]::BindCommand($call, $true)
        if ($binding.BindingExceptions.Count -eq 0) {
            $bound = [Collections.Generic.Dictionary[string, string]]::new()
            foreach ($it in $binding.BoundParameters.GetEnumerator()) { $bound[$it.Key] = $it.Value.Value.Extent.Text }
            $answer = [Text.Json.JsonSerializer]::Serialize($bound, $bound.GetType(), [Text.Json.JsonSerializerOptions]::Default)
        }
    }
    catch {
        Write-Verbose "Cannot bind ${text}: $_"
    }
    [Console]::WriteLine($answer) # lint: ignore PSAvoidUsingWriteHost (each answer must leave at once)
}
