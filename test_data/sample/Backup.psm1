foreach ($file in Get-ChildItem "$PSScriptRoot/Public", "$PSScriptRoot/Private" -Filter *.ps1) {
    . $file.FullName
}
