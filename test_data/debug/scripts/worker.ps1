$tick = 0
while ($true) {
    $tick++
    Set-Content -LiteralPath "$PSScriptRoot/tick" -Value $tick
    Start-Sleep -Milliseconds 200
}
