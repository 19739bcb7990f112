Get-Item -Path:a, b 1+2 $c\d $e.f @g 2>&1 > h.txt |
    & $i -- -j && . ./k.ps1 || l `
    --% $m {n} # o
p &
