function Get-Backup([string]$Root) {
    Get-ChildItem -LiteralPath $Root -Directory
}
