using namespace System.IO

enum Level {
    Low     = 1
    Highest = 3
}

class Probe {
    [string] $Name
    [bool] IsUp([int] $tries) {
        return $tries -gt 0 -and !$this.Name
    }
}

<# Reports on disks. #>
function Get-DiskReport {
    [CmdletBinding()]
    param([Parameter(Mandatory = $true)] [string[]] $Path, [switch] $Full)
    begin {
        $options = @{
            Recurse     = $Full
            ErrorAction = "Stop"
            Nested      = @{ a = 1; b = 2, 3 }
        }
    }
    process {
        foreach ($item in $Path) { # each one
            try {
                gci $item @options |
                    Where-Object { $_.Length -gt 1kb } |
                    ForEach-Object { "$($_.Name): $($_.Length / 2)" };
            }
            catch [IOException] {
                mount -o remount,rw $item
            }
            finally { $count++ }
        }
        if ($count -eq 1) {
            Write-Verbose -Message 'one' `
                -Verbose
        }
        elseif ($Path.Where{ $_ }) { 2 }
        else {
            switch ($count) {
                0 { @"
  none  
"@ }
                default { for ($i = 0; $i -lt 2; $i += 1) { (-$i) } }
            }
        }
    }
}
