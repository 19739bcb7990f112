@{ Severity = 'Error', "Warning"; ExcludeRules = @('a'; 'b'); Rules = @{ PSAvoidLongLines = @{ Enable = $true; MaximumLineLength = (100) } } }
