# Loads a team's rules, and runs them on each script that arrives. A request and an event are each one line of JSON.
# The first request names the modules. What the rules themselves print lacks the mark, and is passed over.
param()

$utf8 = [Text.UTF8Encoding]::new($false)
$reader = [IO.StreamReader]::new([Console]::OpenStandardInput(), $utf8)
$writer = [IO.StreamWriter]::new([Console]::OpenStandardOutput(), $utf8)
[Console]::SetIn([IO.TextReader]::Null)
$global:ProgressPreference = 'SilentlyContinue'

function Send-Line([string]$Json) {
    $writer.Write("`n`0$Json`n")
    $writer.Flush()
}

function Send-Event([hashtable]$Body) {
    Send-Line (ConvertTo-Json $Body -Depth 4 -Compress)
}

function Get-Place([object]$Extent) {
    if ($Extent) {
        , [int[]]($Extent.StartLineNumber, $Extent.StartColumnNumber, $Extent.EndLineNumber, $Extent.EndColumnNumber)
    }
}

# A relative path starts at the current folder, as in PSScriptAnalyzer, or else at the settings file.
function Find-RuleModule([string]$Path, [string[]]$Folder, [bool]$Recurse) {
    foreach ($start in $Folder) {
        Push-Location -LiteralPath $start
        $items = @(if (Test-Path -LiteralPath $Path) { Get-Item -LiteralPath $Path -Force } else { Get-Item $Path -ErrorAction Ignore })
        Pop-Location
        if ($items) { break }
    }
    if (-not $items) { throw "``CustomRulePath`` names $Path, which does not exist" }
    if ($Recurse) { $items += @($items | Where-Object PSIsContainer | Get-ChildItem -Directory -Recurse) }
    foreach ($item in $items) {
        $files = if ($item.PSIsContainer) { '.psd1', '.psm1' | ForEach-Object { Join-Path $item.FullName ($item.Name + $_) } } else { $item.FullName }
        $files | Where-Object { $_ -match '\.ps[dm]?1$' -and (Test-Path -LiteralPath $_) } | Select-Object -First 1
    }
}

function Import-Rule([string]$Path) {
    try {
        $module = Import-Module $Path -Global -PassThru -DisableNameChecking -ErrorAction Stop
    }
    catch {
        throw "the rules of $Path cannot be imported: $_"
    }
    foreach ($function in @($module)[-1].ExportedFunctions.Values) {
        $parameter = $function.Parameters.Values | Where-Object Name -Match '(ast|token)$' | Select-Object -First 1
        if (-not $parameter) { continue }
        $type = $parameter.ParameterType
        @{
            Name      = $function.Name
            Command   = "$($function.ModuleName)\$($function.Name)"
            Parameter = $parameter.Name
            Class     = if ($parameter.Name -match 'token$') { 'token' } elseif ($type.IsArray) { $type.GetElementType().Name } else { $type.Name }
        }
    }
}

function Send-Result([object]$Result) {
    if (-not $Result.PSObject.Properties['Message'] -or -not $Result.PSObject.Properties['RuleName']) {
        Send-Event @{ event = 'error'; message = "it returned something that is no finding: $Result" }
        return
    }
    $correction = @($Result.SuggestedCorrections)[0]
    Send-Event @{
        event       = 'finding'
        rule        = "$($Result.RuleName)"
        message     = "$($Result.Message)"
        severity    = "$($Result.Severity)"
        id          = "$($Result.RuleSuppressionID)"
        place       = [int[]](Get-Place $Result.Extent)
        replaced    = [int[]](Get-Place $correction)
        replacement = "$($correction.Text)"
    }
}

# Unlike the operator `&`, `AddCommand` keeps the name that most rules report.
function Invoke-Rule([hashtable]$Rule, [Collections.IEnumerable]$Argument) {
    $shell = [powershell]::Create('CurrentRunspace')
    try {
        foreach ($value in $Argument) {
            $shell.Commands.Clear()
            foreach ($result in $shell.AddCommand($Rule.Command).AddParameter($Rule.Parameter, $value).Invoke()) {
                if ($null -ne $result) { Send-Result $result }
            }
        }
        if ($shell.Streams.Error.Count) { Send-Event @{ event = 'error'; message = "$($shell.Streams.Error[0])" } }
    }
    catch {
        Send-Event @{ event = 'error'; message = $_.Exception.GetBaseException().Message }
    }
    $shell.Dispose()
}

try {
    $start = ConvertFrom-Json $reader.ReadLine()
    Add-Type -TypeDefinition $start.types -ErrorAction Stop
    # For the modules that require the real one, whose types would clash with the stand-ins.
    New-Module -Name PSScriptAnalyzer -ScriptBlock { } | Import-Module -Global
    $paths = foreach ($path in $start.paths) { Find-RuleModule -Path $path -Folder $start.folders -Recurse $start.recurse }
    $rules = @($paths | Select-Object -Unique | ForEach-Object { Import-Rule $_ })
    Send-Event @{ event = 'ready'; rules = [string[]]@($rules | ForEach-Object { $_.Name }) }
}
catch {
    Send-Event @{ event = 'error'; message = "$_" }
    return
}

while ($line = $reader.ReadLine()) {
    $request = ConvertFrom-Json $line
    $tokens = $null
    # The first character keeps JSON from taking a script for a date.
    $text = $request.text.Substring(1)
    $ast = [Management.Automation.Language.Parser]::ParseInput($text, $request.path, [ref]$tokens, [ref]$null)
    $arguments = [PwshAnalyzer.Nodes]::ByClass($ast)
    $arguments['token'] = , $tokens
    Send-Line '{"event":"done"}'
    foreach ($index in $request.rules) {
        Invoke-Rule $rules[$index] $arguments[$rules[$index].Class]
        Send-Line '{"event":"done"}'
    }
}
