# Line and function breakpoints. Conditions, hit counts and logpoints run in a breakpoint's action, which a step survives.

# Runs in the job, and tells whether to stop. A condition sees its variables, hence their odd names.
function Test-Point {
    param([hashtable]$__point)
    $null = $__point.Gate.Wait(1000)
    if ($__point.IsErrorWatch) { return $__point.Ask.Invoke(@{ Kind = 'Error' }) }
    $__errors = $global:Error.ToArray()
    $__exitCode = $__point.Job.Globals['LASTEXITCODE']
    $__earlierCode = if ($__exitCode) { $__exitCode.Value }
    try {
        $__automatic = if ($__point.NeedsAutomatic) { $__point.Ask.Invoke(@{ Kind = 'Automatic' }) }
        if ($__point.Condition -and -not (& $__point.Condition $__automatic)) { return $false }
        $__point.Hits++
        if ($__point.HitTest -and -not (& $__point.HitTest $__point.Hits)) { return $false }
        if (-not $__point.Log) { return $true }
        $null = $__point.Ask.Invoke(@{ Kind = 'Note'; Text = [string](& $__point.Log $__automatic) })
        $false
    }
    catch {
        $null = $__point.Ask.Invoke(@{ Kind = 'Note'; Text = "The breakpoint $($__point.Title) has an error: $_" })
        -not $__point.Log
    }
    finally {
        $global:Error.Clear()
        $global:Error.AddRange($__errors)
        if ($__exitCode) { $__exitCode.Value = $__earlierCode }
    }
}

# Makes the action of a breakpoint. It finds its data through the AppDomain, and leaves `$?` as it was.
function Register-Action([hashtable]$Group, [hashtable]$Given) {
    if (-not $Session.TestPoint) { $Session.TestPoint = ConvertTo-JobScript ${function:Test-Point}.ToString() }
    $point = @{
        Test = $Session.TestPoint; Ask = $Session.Ask; Gate = $Session.Gate; Job = $Job; Hits = 0
        Title = ''; Condition = $null; HitTest = $null; Log = $null; NeedsAutomatic = $false; IsErrorWatch = $false
    }
    foreach ($name in $Given.Keys) { $point[$name] = $Given[$name] }
    $key = "$($Session.Claim) $((++$Session.LastId))"
    [AppDomain]::CurrentDomain.SetData($key, $point)
    $Group.DataKeys.Add($key)
    ConvertTo-JobScript ('
        $__succeeded = $?
        $__point = [AppDomain]::CurrentDomain.GetData("KEY")
        $__stops = $__point -and (& $__point.Test $__point)
        if ($__point -and $__point.Job.Succeeded.SetValue($__point.Job.Context, $__succeeded)) { }
        if ($__stops) { break }'.Replace('KEY', $key))
}

function Get-Action([hashtable]$Group, [psobject]$Wanted, [string]$Title) {
    if ($Wanted.problem) { throw $Wanted.problem }
    $given = @{}
    foreach ($name in 'Condition', 'Log') {
        $code = ConvertFrom-PaddedText $Wanted.$name
        if (-not $code) { continue }
        $preamble = Get-Preamble (ConvertTo-Ast $code)
        if ($preamble) { $given.NeedsAutomatic = $true }
        $given[$name] = ConvertTo-JobScript "$preamble$code"
    }
    if ($Wanted.hitTest) { $given.HitTest = ConvertTo-JobScript $Wanted.hitTest }
    if ($given.Count) { Register-Action $Group ($given + @{ Title = $Title }) }
}

# Replaces the breakpoints of one file, or those of one other kind, with an empty group.
function Initialize-BreakpointGroup([string]$Name) {
    Clear-BreakpointGroup $Name
    $Session.Groups[$Name] = @{ Breakpoints = [Collections.Generic.List[object]]::new(); DataKeys = [Collections.Generic.List[string]]::new() }
    $Session.Groups[$Name]
}

function Clear-BreakpointGroup([string[]]$Names) {
    foreach ($name in $Names) {
        $group = $Session.Groups[$name]
        if (-not $group) { continue }
        $null = $Session.Groups.Remove($name)
        # PowerShell reads a line's breakpoints without a lock. A job that passes one often is parked in its action first.
        $Session.Gate.Reset()
        try {
            if ($group.DataKeys.Count -and -not $Session.Stop) { [Threading.Thread]::Sleep(20) }
            foreach ($breakpoint in $group.Breakpoints) { Unregister-JobBreakpoint $breakpoint }
            foreach ($key in $group.DataKeys) { [AppDomain]::CurrentDomain.SetData($key, $null) }
        }
        finally {
            $Session.Gate.Set()
        }
    }
}

# PowerShell compares paths as text, so `spellings` has each way in which the job may name the file.
function Sync-LineBreakpoint([psobject]$Arguments) {
    $group = Initialize-BreakpointGroup "file $($Arguments.file)"
    foreach ($spelling in $Arguments.spellings) { $Session.EditorPaths[$spelling] = $Arguments.path }
    $outline = $null
    $results = foreach ($wanted in $Arguments.breakpoints) {
        try {
            if (-not $Arguments.file) { throw 'PowerShell can set a line breakpoint only in a file. Use a function breakpoint, or step.' }
            if (-not $outline) { $outline = Get-Outline $Arguments.file }
            $line = Find-BreakLine $outline $wanted.line
            $action = Get-Action $group $wanted -Title "in line $line of $([IO.Path]::GetFileName($Arguments.file))"
            foreach ($spelling in $Arguments.spellings) {
                $group.Breakpoints.Add((Add-JobBreakpoint Line $spelling, $line, $action))
            }
            @{ verified = $true; line = $line }
        }
        catch {
            @{ verified = $false; line = $wanted.line; message = $_.ToString() }
        }
    }
    @{ breakpoints = @($results) }
}

function Sync-FunctionBreakpoint([psobject]$Arguments) {
    $group = Initialize-BreakpointGroup 'functions'
    $results = foreach ($wanted in $Arguments.breakpoints) {
        try {
            $name = (ConvertFrom-PaddedText $wanted.name).Trim()
            if (-not $name) { throw 'Give the name of a function or another command.' }
            $pattern = [WildcardPattern]::new($name, [Management.Automation.WildcardOptions]::IgnoreCase)
            # A wrong pattern must fail here, and not in the job.
            $null = $pattern.IsMatch('')
            $group.Breakpoints.Add((Add-JobBreakpoint Command $null, $pattern, $name, (Get-Action $group $wanted -Title "on $name")))
            @{ verified = $true }
        }
        catch {
            @{ verified = $false; message = $_.ToString() }
        }
    }
    @{ breakpoints = @($results) }
}
