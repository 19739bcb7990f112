# Writes members.txt: the names of the static members of some much used types.
$types = 'Array', 'Convert', 'DateTime', 'Environment', 'Guid', 'IO.Directory', 'IO.File', 'IO.Path', 'Math', 'String',
    'Text.RegularExpressions.Regex', 'TimeSpan'
$lines = foreach ($name in $types) {
    $members = ($name -as [type]).GetMembers('Public, Static, FlattenHierarchy').Name -notmatch '^(get|set|op)_'
    "$name $($members | Sort-Object -Unique)"
}
Set-Content -LiteralPath "$PSScriptRoot/members.txt" -Value $lines
