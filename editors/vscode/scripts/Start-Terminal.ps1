<#
.SYNOPSIS
Prepares the terminal in which the editor runs selections. It keeps to the syntax of Windows PowerShell 5.1.
#>
$folder = $env:PWSH_ANALYZER_FOLDER
Remove-Item -Path env:PWSH_ANALYZER_FOLDER, env:PWSH_ANALYZER_START

# Shows a selection, and gives it as a script block that knows its file and its lines.
${function:global:Get-EditorSelection} = {
    param([int] $Number)

    $text = [IO.File]::ReadAllText("$folder/$Number.txt")
    $place = [IO.File]::ReadAllText("$folder/$Number.json") | ConvertFrom-Json
    $Host.UI.WriteLine('DarkGray', $Host.UI.RawUI.BackgroundColor, $text.TrimEnd())
    $errors = $null
    $ast = [Management.Automation.Language.Parser]::ParseInput("`n" * $place.line + $text, $place.file, [ref] $null, [ref] $errors)
    if ($errors) {
        throw [Management.Automation.ParseException]::new($errors)
    }
    $ast.GetScriptBlock()
}.GetNewClosure()

try {
    if (Get-Module -Name PSReadLine) {
        Set-PSReadLineKeyHandler -Chord F12 -Function RevertLine
        [IO.File]::WriteAllText("$folder/clears", '')
    }
}
finally {
    [IO.File]::WriteAllText("$folder/ready", '')
}
