//! A seeded module in the shape of a large real one: a function to a file, long help, shared helpers, and tests.

use std::fs;
use std::path::Path;

use anyhow::Result;

const VERBS: [&str; 8] = ["Get", "Set", "New", "Remove", "Test", "Copy", "Export", "Invoke"];
const NOUNS: [&str; 8] = ["Site", "Backup", "Login", "Job", "Queue", "Index", "Alert", "Share"];
const WORDS: [&str; 12] =
    ["the", "server", "returns", "each", "object", "when", "a", "name", "is", "given", "and", "skips"];
/// The file that an editor benchmark opens is about this large.
pub(super) const LARGE_FILE: usize = 96_000;
/// However large the module, only this many functions call the most used helper, so a rename of it stays the same job.
const CALLERS: usize = 600;

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % limit as u64) as usize
    }

    fn sentence(&mut self) -> String {
        (0..8 + self.below(14)).map(|_| WORDS[self.below(WORDS.len())]).collect::<Vec<_>>().join(" ")
    }
}

fn name(index: usize) -> String {
    format!("{}-Ops{}{}", VERBS[index % 8], NOUNS[index / 8 % 8], index / 64)
}

pub(super) fn module(root: &Path, bytes: usize) -> Result<()> {
    for folder in ["public", "private", "tests"] {
        fs::create_dir(root.join(folder))?;
    }
    let loader = "$script:cache = @{}\n\
        foreach ($file in Get-ChildItem -Path \"$PSScriptRoot/private\", \"$PSScriptRoot/public\" -Filter *.ps1) {\n    \
        . $file.FullName\n}\n";
    fs::write(root.join("Ops.psm1"), loader)?;
    fs::write(root.join("Ops.psd1"), "@{\n    RootModule    = 'Ops.psm1'\n    ModuleVersion = '1.0.0'\n}\n")?;
    let (mut random, mut written) = (Random(1), 0);
    for index in 0.. {
        let helper = format!("Stop-Work{}", if index < CALLERS { 0 } else { index / 100 });
        let body = "    param($Message, $ErrorRecord)\n    if ($EnableException) { throw $Message }\n    Write-Warning $Message\n";
        fs::write(root.join(format!("private/{helper}.ps1")), format!("function {helper} {{\n{body}}}\n"))?;
        let size = if index == 1 { LARGE_FILE } else { 4000 + random.below(16_000) };
        let (function, test) = (function(&mut random, index, size, &helper), test(&mut random, index));
        written += function.len() + test.len();
        fs::write(root.join(format!("public/{}.ps1", name(index))), function)?;
        fs::write(root.join(format!("tests/{}.Tests.ps1", name(index))), test)?;
        if written >= bytes && index > 0 {
            break;
        }
    }
    Ok(())
}

/// The functions of a module, in one script.
pub(super) fn one_script(bytes: usize) -> String {
    let (mut random, mut text, mut index) = (Random(1), String::new(), 0);
    while text.len() < bytes {
        text += &function(&mut random, index, 12_000, "Stop-Work");
        index += 1;
    }
    text + "function Stop-Work {\n    param($Message, $ErrorRecord)\n}\n$shared = 0\n"
}

fn function(random: &mut Random, index: usize, size: usize, helper: &str) -> String {
    let mut text = format!(
        "function {} {{\n    <#\n    .SYNOPSIS\n        {}\n\n    .DESCRIPTION\n",
        name(index),
        random.sentence()
    );
    while text.len() < size * 2 / 5 {
        text += &format!("        {}.\n", random.sentence());
    }
    text += r#"    #>
    [CmdletBinding(SupportsShouldProcess)]
    param (
        [Parameter(Mandatory, ValueFromPipeline)]
        [string[]]$ComputerName,
        [ValidateSet('Full', 'Log', 'Differential')]
        [string]$Mode = 'Full',
        [pscredential]$Credential,
        [switch]$EnableException
    )
    process {
        foreach ($computer in $ComputerName) {
"#;
    while text.len() < size {
        let (callee, words, n) = (name(random.below(index.max(1))), random.sentence(), random.below(20));
        let statement = match random.below(6) {
            0 => format!(
                "try {{\n    $found{n} = {callee} -ComputerName $computer -Mode $Mode\n    $found{n}.Name\n}} catch {{\n    {helper} -Message \"Failed on $computer\" -ErrorRecord $_\n}}"
            ),
            1 => format!(
                "$splat{n} = @{{\n    ComputerName = $computer\n    Credential = $Credential\n}}\n{callee} @splat{n}"
            ),
            2 => format!(
                "# {words}\n$script:cache[$computer] | Where-Object {{ $_.Size -gt {n}MB }} | Select-Object -Property Name, Size"
            ),
            3 => format!(
                "if($PSCmdlet.ShouldProcess($computer, '{words}')){{\n    Write-Verbose \"$($computer.Length): {words}\"\n}}"
            ),
            4 => format!(
                "$query = @\"\nSELECT name FROM t{n} WHERE mode = '$Mode' -- {words}\n\"@\n$script:cache[$computer]=$query"
            ),
            _ => format!(
                "[pscustomobject]@{{\n    ComputerName = $computer\n    Total        = [math]::Round({n} / 3, 2)\n}}"
            ),
        };
        text.extend(
            statement.lines().flat_map(|it| [if it.starts_with("\"@") { "" } else { "            " }, it, "\n"]),
        );
    }
    text + "        }\n    }\n}\n"
}

fn test(random: &mut Random, index: usize) -> String {
    let name = name(index);
    let mut text = format!("Describe '{name}' {{\n    BeforeAll {{\n        $computer = 'one'\n    }}\n");
    for _ in 0..4 + random.below(24) {
        let title = random.sentence();
        text += &format!(
            "    It '{title}' {{\n        $result = {name} -ComputerName $computer\n        $result.Total | Should -Be 1\n    }}\n"
        );
    }
    text + "}\n"
}
