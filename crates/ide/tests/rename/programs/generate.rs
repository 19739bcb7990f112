//! Small workspaces that print each value that they read. Every assignment has a value of its own.

use super::values;

/// `main.ps1` starts the program.
pub(super) const FILES: [&str; 4] = ["main.ps1", "lib.ps1", "Mod.psm1", "job.ps1"];
/// Code of one level calls only that of higher ones, so every program ends.
const LEVELS: usize = 4;

/// `%v` and `%w` are variables, `%n` a new number, `%f` a function, `%s` a block's variable, and `%b` a list of statements.
const SIMPLE: &[&str] = &[
    "$%v = %n",
    "$%v = %n",
    "$%v = %n",
    "\"%n:$%v\"",
    "\"%n:$%v\"",
    "\"%n:$%v\"",
    "\"%n:$($%v)-${%w}\"",
    "$%v += %n",
    "$%v = \"$%w.%n\"",
    "$%v, $%w = %n, %n",
    "$script:%v = %n",
    "\"%n:$script:%v\"",
    "$global:%v = %n",
    "\"%n:$global:%v\"",
    "$private:%v = %n",
    "\"%n:$local:%v\"",
    "Set-Variable %v %n",
    "Set-Variable -Name %v -Value %n -Scope 1",
    "Set-Variable %v %n -Scope Script",
    "\"%n:$(Get-Variable %v -ValueOnly)\"",
    "\"%n:$(Get-Variable %v -Scope 1 -ValueOnly)\"",
    "\"%n:$(Test-Path variable:%v)\"",
    "Remove-Variable %v",
    "$null = Write-Output %n -OutVariable %v",
    "Invoke-Expression '\"%n:$%v\"'",
    "$name = '%v'; \"%n:$(Get-Variable $name -ValueOnly)\"",
    "\"%n:$($PSBoundParameters['%v'])\"",
    "if ($PSBoundParameters.ContainsKey('%v')) { %n }",
    "if ($%v) { return }",
];
const CALLS: &[&str] = &[
    "%f",
    "%f",
    "%f -%v %n",
    "%f -%v $%w",
    "%f %n",
    ". %f",
    "& '%f' -%v %n",
    "$command = '%f'; & $command -%v %n",
    "& (Get-Command %f) -%v %n",
    "& ${function:%f}",
    "$table = @{ %v = %n }; %f @table",
    "$table = @{}; $table.%v = %n; %f @table",
    "%f @PSBoundParameters",
    "foreach ($step in '%f', '%f') { & $step }",
    "Invoke-Expression '%f'",
    "if ($%s) { & $%s }",
    "if ($%s) { . $%s }",
    "if ($%s) { $%s.Invoke() }",
];
const COMPOUND: &[&str] = &[
    "if ($%v) {\n%b}",
    "if (%n % 2) {\n%b} else {\n%b}",
    "foreach ($%v in %n, %n) {\n%b}",
    "switch (%n, %n) { default {\n%b} }",
    "try {\n%bthrow 'x' } catch {\n%b} finally {\n\"%n:$%v\"\n}",
    "& {\n%b}",
    ". {\n%b}",
    "& { param($%v)\n%b} %n",
    "1, 2 | ForEach-Object {\n%b}",
    "Invoke-Command {\n%b}",
    "Invoke-It {\n%b}",
    "Invoke-Dotted {\n%b}",
    "Invoke-InModule {\n%b}",
    "& {\n%b}.GetNewClosure()",
];
const RUNNERS: &str = "function Invoke-It($Block) { & $Block }\nfunction Invoke-Dotted($Block) { . $Block }\n";

pub(super) struct Generator {
    state: u64,
    numbers: usize,
    /// Whether it also writes what tells one kind of value from another, and one order of effects.
    with_values: bool,
}

impl Generator {
    pub(super) fn new(seed: u64) -> Self {
        Self { state: seed, numbers: 0, with_values: false }
    }

    pub(super) fn with_values(seed: u64) -> Self {
        Self { with_values: true, ..Self::new(seed) }
    }

    /// SplitMix64.
    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) as usize % limit
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    fn fill(&mut self, template: &str, level: usize, depth: usize) -> String {
        let names = ["alpha", "beta", "gamma"];
        let (variable, block) = (self.pick(&names), level + 1 + self.below((LEVELS - level).max(1)));
        let own = format!("own{}", self.numbers);
        let mut parts = template.split('%');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            self.numbers += 1;
            text += &match &part[..1] {
                "v" => variable.to_owned(),
                "w" => self.pick(&names).to_owned(),
                "n" => self.numbers.to_string(),
                "f" => format!("Step-L{}", level + 1 + self.below(LEVELS - level)),
                "s" => format!("block{block}"),
                "b" => self.statements(level, depth + 1),
                "e" => {
                    let values = if self.below(depth + 2) < 2 { values::COMPOSED } else { values::PLAIN };
                    let value = self.pick(values);
                    self.fill(value, level, depth + 1)
                }
                "a" => {
                    let argument = self.pick(values::ARGUMENTS);
                    self.fill(argument, level, depth + 1)
                }
                "t" => own.clone(),
                other => format!("%{other}"),
            };
            text += &part[1..];
        }
        text
    }

    fn statements(&mut self, level: usize, depth: usize) -> String {
        let statement = |it: &mut Self| {
            let template = match it.below(if it.with_values { 36 } else { 12 }) {
                12..17 if depth < 2 => it.pick(values::COMPOUND),
                12.. => it.pick(values::STATEMENTS),
                0..3 if level < LEVELS => it.pick(CALLS),
                3..5 if depth < 2 => it.pick(COMPOUND),
                5 if depth == 0 && level < LEVELS => {
                    return format!("$block{} = {{\n{}}}\n", level + 1, it.statements(level + 1, 1));
                }
                _ => it.pick(SIMPLE),
            };
            it.fill(template, level, depth) + "\n"
        };
        (0..1 + self.below(4 - depth)).map(|_| statement(self)).collect()
    }

    /// The texts of `FILES`.
    pub(super) fn workspace(&mut self) -> [String; 4] {
        let mut texts = [
            String::new(),
            RUNNERS.to_owned(),
            "function Invoke-InModule($Block) { & $Block }\n".to_owned(),
            String::new(),
        ];
        if self.with_values {
            texts[0] += values::HELPERS;
        }
        texts[3] = self.fill("param($%v)\n", 1, 0) + &self.statements(1, 1);
        for level in 1..=LEVELS {
            for _ in 0..1 + usize::from(self.below(6) == 0) {
                let parameters = self.pick(&["", "($%v)", "($alpha, $beta)", "($gamma = $%v)"]);
                let function = self.fill(&format!("function Step-L{level}{parameters} {{\n"), level, 0);
                let (body, file) = (self.statements(level, 0), self.below(3));
                texts[file] += &format!("{function}{body}}}\n");
            }
        }
        for file in [1, 2] {
            texts[file] += &self.statements(LEVELS, 1);
        }
        let import =
            self.pick(&["Import-Module $PSScriptRoot/Mod.psm1", "Import-Module (Join-Path $PSScriptRoot Mod.psm1)"]);
        // The last is a loader whose path cannot be known.
        let load = self.pick(&[
            ". $PSScriptRoot/lib.ps1",
            ". $PSScriptRoot/lib.ps1",
            "Get-ChildItem $PSScriptRoot/l*.ps1 | ForEach-Object { . $_.FullName }",
            ". $args[0]",
        ]);
        let job = self.pick(&["", "& $PSScriptRoot/job.ps1 -%v %n\n", ". $PSScriptRoot/job.ps1\n"]);
        texts[0] += &format!("{import}\n{load}\n");
        let (start, end) = (self.statements(0, 0), self.pick(&["", "\"$alpha $beta\"\n"]));
        texts[0] += &(start + &self.fill(&format!("%bStep-L1\n{job}%b{end}"), 0, 0));
        texts
    }
}
