using namespace System.IO
[CmdletBinding()] param([Parameter(Mandatory, Position = 0)] [int[]] $Count = 1)
:outer foreach ($a in 1..2) { if ($a) { break outer } elseif (!$a) { continue } else { return } }
for (; $i -lt 2) { do { $i++ } until ($true) }
switch -Regex ($a) { '^a' { 1 } { $_ } { 2 } default { 3 } }
try { throw } catch [IOException], [Exception] { } finally { exit 1 }
trap { continue }
data Words -SupportedCommand Get-Word { 'a' }
filter global:Get-Odd($n) { begin { } process { $_ } }
class Disk : Device { static hidden [int] $Size = 1; Disk() : base(1) { } }
enum Level : byte { Low; High = 2 }
workflow Flow { parallel { a } }
configuration Site { Node web { File Page { Type = 'File' } } }
