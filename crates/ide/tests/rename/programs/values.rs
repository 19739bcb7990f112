//! What the generator adds for refactorings: lists, tables, "no output", effects, and calls with several arguments.
//!
//! Beside the marks of `generate`, `%e` is an expression, `%a` an argument, and `%t` a variable of the template's own.

/// `Show-It` tells types apart, and `Get-Tick` how often and when it has run.
pub(super) const HELPERS: &str = r#"$global:ticks = 0
function global:Get-Tick { $global:ticks++; Write-Host $global:ticks; $global:ticks }
function global:Get-Alpha { $alpha }
function global:Get-None { }
function global:Get-Lone { , @(7) }
function global:Show-It($Value, [string]$Text, [switch]$Flag, [int[]]$Sizes) {
    "$(if ($null -ne $Value) { $Value.GetType().Name }):$(ConvertTo-Json $Value -Compress -Depth 5):${Text}:${Flag}:$Sizes"
}
"#;

pub(super) const PLAIN: &[&str] = &[
    "%n",
    "%n",
    "-%n",
    "'t%n'",
    "$%v",
    "$%v",
    "$%v",
    "$script:%v",
    "$null",
    "($_ -as [int])",
    "@()",
    "@(%n)",
    "@(%n, %n)",
    "\"%n $%v\"",
    "(Get-Tick)",
    "(Get-None)",
    "(Get-Alpha)",
    "(Get-Lone)",
    "$global:ticks",
    "$%v.Count",
    "@{ key = %n }",
    "$Matches.Count",
];

/// None of them fails: where a moved expression does, its error comes at another time.
pub(super) const COMPOSED: &[&str] = &[
    "%e",
    "%e",
    "%e",
    "%e",
    "@(%e) + %e",
    "((%e), (%e))",
    "@(%e)",
    "@(%e).Count * 2",
    "@(%e).Count - %n",
    "\"$(%e)\".Length",
    "(%e) -and (%e)",
    "(%e) ?? (%e)",
    "(%e) ? (%e) : (%e)",
    "-not (%e)",
    "(%e) -join '+'",
    "'%n' -match '(.)'",
    "[string](%e)",
    "($%v = %e)",
    "(%e | ForEach-Object { \"<$_>\" })",
    "(Show-It %a)",
];

pub(super) const ARGUMENTS: &[&str] = &[
    "%n",
    "0%n",
    "-%n",
    "1kb",
    "word%n",
    "a/$%v.txt",
    "$%v/b",
    "one, 02",
    "$%v",
    "$%v.Count",
    "'q %n'",
    "(%e)",
    "(%e)",
];

pub(super) const STATEMENTS: &[&str] = &[
    "$%v = %e",
    "$%v = %e",
    "$%v = Get-None",
    "$%v = Get-Lone",
    "$%v = Get-Tick",
    "$%v = %e; $%w = %e",
    "$%v = if (%e) { %e }",
    "[string]$%v = %e",
    "$%v = @(%n, %n); $%v[0] = %n",
    "Show-It $%v",
    "Show-It $%v",
    "\"%n:$(@($%v).Count)\"",
    "$%v | ForEach-Object { \"%n:$_\" }",
    "Write-Host \"%n:$%v\"",
    "Show-It %a %a",
    "Show-It -Value %a -Text %a",
    "Show-It -Flag %a -Te %a",
    "Show-It %a -Flag:$false -Sizes 1, 2",
    "$%v = Show-It -Value:%a",
    "$%t = %e\nShow-It $%t",
    "$%t = %e\n$%w = %e\nShow-It -Text $%t %a",
    "$%t = %e\n\"%n:$%t\"\nShow-It ((%e), $%t)",
    "$%t = %e\n$%v = $%t\nShow-It $%t/x",
    "$%t = Get-Tick\nif (%e) { $%t }",
    "$%t = Get-Lone\nShow-It @($%t) \"$%t\"",
    "$%t = @(%n)\n$%v = $%t\n$%v[0] = 0\nShow-It $%t",
    "$%t = @{ Value = %e; Flag = $true }\nShow-It @%t",
    "$%t = @{ Text = %e; Flag = $null }\n$%v = %e\nShow-It %a @%t",
];

pub(super) const COMPOUND: &[&str] = &[
    "$%t = %e\n%bShow-It $%t",
    "$%t = %e\n%bShow-It $%t",
    "$%t = %e\nforeach ($%w in 1, 2) {\nShow-It $%t\n%b}",
    "$%t = %e\n1, 2 | ForEach-Object {\n%bShow-It $%t }",
    "$%t = %e\n& {\n%bShow-It $%t }",
    "$%t = @{ Value = %e }\n%bShow-It @%t",
    "for ($%t = 0; $%t -lt 2; $%t++) {\n%bif (%e) { continue }\n%b}",
    "if (%e) {\n%b} elseif (%e) {\n%b}",
    "try {\n%bif (%e) { throw 'x' }\n%b} catch {\n%b}",
    "$%v = foreach ($%w in 1, 2) {\n%b}",
];
