# The call stack, and the scopes of each frame.

# The job's frames from the innermost, without those of actions and of the command that launches a script.
function Get-UserFrame {
    foreach ($frame in $Job.Core.GetCallStack()) {
        $text = $frame.Position.StartScriptPosition.GetFullScript()
        if ($text -and -not $text.StartsWith($OwnCode, [StringComparison]::Ordinal)) { $frame }
    }
}

# Gives an object a number for the editor, which holds until the job runs again.
function Register-Handle([hashtable]$Item) {
    $Session.Handles[(++$Session.LastId)] = $Item
    $Session.LastId
}

function Assert-Stopped {
    if (-not $Session.Stop) { throw 'The script is running. Pause it first.' }
}

function Get-Handle([int]$Id) {
    Assert-Stopped
    if (-not $Session.Handles[$Id]) { throw 'The script has moved on since this was shown.' }
    $Session.Handles[$Id]
}

# Where the variables of a frame are; with no id, those of the innermost.
function Get-Place([int]$FrameId) {
    Assert-Stopped
    $item = if ($FrameId) { Get-Handle $FrameId } else { @{ Frame = @(Get-UserFrame)[0] } }
    if (-not $item.Place) { $item.Place = Find-FramePlace $item.Frame }
    $item.Place
}

# It works while the job runs too, and so shows where a job hangs.
function Get-StackTrace([psobject]$Arguments) {
    $frames = @(Get-UserFrame)
    $end = if ($Arguments.levels) { [Math]::Min($frames.Count, [int]$Arguments.startFrame + $Arguments.levels) } else { $frames.Count }
    $shown = for ($index = [int]$Arguments.startFrame; $index -lt $end; $index++) {
        $frame = $frames[$index]
        $position = $frame.Position
        @{
            id     = Register-Handle @{ Frame = $frame }
            name   = $frame.FunctionName
            source = Get-Source $position
            line   = $position.StartLineNumber
            column = $position.StartColumnNumber
        }
    }
    @{ stackFrames = @($shown); totalFrames = $frames.Count }
}

# The text is offered for code that has no file, and to an editor on another computer that has no copy.
function Get-Source([Management.Automation.Language.IScriptExtent]$Position) {
    $text = $Position.StartScriptPosition.GetFullScript()
    if (-not $Session.Texts.Contains($text)) { $Session.Texts.Add($text) }
    $reference = $Session.Texts.IndexOf($text) + 1
    $file = $Position.File
    if (-not $file) { return @{ name = "Script block $reference.ps1"; sourceReference = $reference } }
    $path = if ($Session.EditorPaths.ContainsKey($file)) { $Session.EditorPaths[$file] } else { $file }
    @{ name = [IO.Path]::GetFileName($file); path = $path; adapterData = @{ textReference = $reference } }
}

function Get-SourceText([psobject]$Arguments) {
    $index = [int]$Arguments.sourceReference - 1
    if ($index -lt 0 -or $index -ge $Session.Texts.Count) { throw 'The text of this script is not known.' }
    @{ content = $Session.Texts[$index] }
}

function Get-ScopeList([psobject]$Arguments) {
    $place = Get-Place $Arguments.frameId
    $scopes = [ordered]@{ Local = $place.Scope }
    if ($place.Script -ne $place.Scope -and $place.Script -ne $Job.GlobalScope) { $scopes.Script = $place.Script }
    if ($place.Scope -ne $Job.GlobalScope) { $scopes.Global = $Job.GlobalScope }
    $scopes.Automatic = $place.Scope
    $shown = foreach ($name in $scopes.Keys) {
        $handle = Register-Handle @{ Place = $place; Scope = $scopes[$name]; Title = $name }
        @{ name = $name; variablesReference = $handle; expensive = $name -eq 'Automatic' }
    }
    @{ scopes = @($shown) }
}

# The variables that one entry of Get-ScopeList shows. PowerShell's own would bury the script's, and stand apart.
function Select-ScopeVariable([hashtable]$Item) {
    $isAutomatic = $Item.Title -eq 'Automatic'
    $isLocal = $Item.Title -eq 'Local'
    $locals = if ($isAutomatic -or $isLocal) { $Item.Place.Locals }
    $table = Get-ScopeVariable $Item.Scope $locals -Inherited:$isAutomatic
    $builtIn = Get-BuiltInName
    $names = [Collections.Generic.List[string]]::new($table.get_Keys())
    $names.Sort([StringComparer]::OrdinalIgnoreCase)
    foreach ($name in $names) {
        if ($builtIn.Contains($name) -eq $isAutomatic) {
            $table[$name]
        }
        elseif ($isLocal -and $name -in '_', 'this', 'args', 'Matches') {
            $value = $table[$name].Value
            if ($null -ne $value -and ($value -isnot [array] -or $value.Length)) { $table[$name] }
        }
    }
}

# The engine's own runspace is fresh, so its global variables are those that PowerShell makes.
function Get-BuiltInName {
    if (-not $Session.BuiltIn) {
        $names = @((Get-RunspacePart ([runspace]::DefaultRunspace)).Globals.get_Keys()) + $FrameVariables +
            'PSDebugContext', 'PROFILE', 'PWD', 'LASTEXITCODE', 'Matches', 'foreach', 'switch', 'null', 'PSSenderInfo'
        $Session.BuiltIn = [Collections.Generic.HashSet[string]]::new([string[]]$names, [StringComparer]::OrdinalIgnoreCase)
    }
    , $Session.BuiltIn
}
