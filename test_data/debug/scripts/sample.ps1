function Get-Total([int[]]$Numbers) {
    $label = 'größe 日本語 🦀'
    $total = 0
    foreach ($number in $Numbers) { $total += $number }
    $total
}
Write-Host 'starting'
$result = Get-Total 1, 2, 3
Write-Output "total is $result"
[Console]::WriteLine('straight to the console')
