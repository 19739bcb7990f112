function Show-Size($Path, $Unused) {
    gci $Path | % { Write-Output "size: $_" }
}
if (!(Test-Path "old")) { Write-Host "none"; Write-Host "none" }
