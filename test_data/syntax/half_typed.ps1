function Get-First {
    if ($a -eq
}

function Get-Second {
    $b = @{ c = }
    Get-Item (
}

function Get-Third { $d. }
