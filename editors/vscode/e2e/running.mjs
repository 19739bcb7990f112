import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

import { eventually, scenario } from "./workbench.mjs";

// A tab, an empty line and an `else` on a line of its own would each go wrong if they were typed.
const selection = `$text = @'
\tcafé $x

'@
if ($false) { }
else { Set-Content "$PSScriptRoot/selection.txt" $text }
`;
const file = "it's $a [1].ps1";
const scripts = { "a.ps1": `${selection}Set-Content line.txt $text.Length\n`, [file]: 'Set-Content file.txt "$PID $($text.Length)"\n' };

scenario("Run Selection and Run File share a terminal", { files: scripts }, async (code) => {
  const { page } = code;
  const soon = (name, text) => eventually(() => assert.match(code.read(name), text));
  await code.open("a.ps1");
  await code.serverIsRunning();
  await code.goTo(7, 1);
  await page.keyboard.press("Control+Shift+Home");
  await page.keyboard.press("F8");
  await page.locator(".xterm").waitFor();
  await soon("selection.txt", /^\tcafé \$x\n\n$/);

  // What is half typed at the prompt does not run.
  await page.locator(".xterm").click();
  await page.keyboard.type("New-Item typed.txt -Value ", { delay: 30 });
  await code.open("a.ps1");
  await code.goTo(7, 3);
  await page.keyboard.press("F8");
  await soon("line.txt", /^9\n$/);

  await code.open(file);
  await page.locator(".editor-actions .codicon-play").click();
  await soon("file.txt", /^\d+ 9\n$/);
  assert.equal(code.files()["typed.txt"], undefined);
  await code.screenshot("run");

  await code.command("pwsh-analyzer: Choose PowerShell");
  await code.answer("", "in use");
  const settings = path.join(code.home, "data/Machine/settings.json");
  await eventually(() => assert.match(JSON.parse(fs.readFileSync(settings, "utf8"))["pwsh-analyzer.powerShell.path"], /^\/.*pwsh$/));
});

// It stands in for Pester, unless the variable `PESTER` names a folder of modules that has the real one.
const standIn = `function Invoke-Pester($Configuration) {
    $lines = $Configuration.Filter.Line
    function Describe($Name, $Body) { & $Body }
    function It($Name, $Body) {
        $test = @{ StartLine = $MyInvocation.ScriptLineNumber; Result = 'NotRun'; Duration = [timespan]::Zero }
        if (-not $lines -or $lines -contains "\${file}:$($test.StartLine)") {
            try { & $Body; $test.Result = 'Passed' } catch { $test.Result, $test.ErrorRecord = 'Failed', $_ }
        }
        $null = $tests.Add($test)
    }
    $containers = foreach ($file in $Configuration.Run.Path) {
        $tests = [Collections.ArrayList]@()
        & $file
        @{ Item = Get-Item $file; Tests = $tests }
    }
    @{ Containers = $containers }
}`;
const tests = {
  files: {
    "it's.Tests.ps1": `Describe 'Backup' {
    It 'is kept' { Add-Content $PSScriptRoot/ran.txt kept }
    It 'is packed' {
        throw 'The archive is empty.'
    }
}
`,
    "closed.Tests.ps1": "Describe 'Restore' {\n    It 'works' { }\n}\n",
    "modules/Pester/Pester.psd1": "@{ ModuleVersion = '5.0.0'; RootModule = 'Pester.psm1' }",
    "modules/Pester/Pester.psm1": standIn,
  },
  variables: { PSModulePath: process.env.PESTER ?? "modules" },
};

scenario("Pester's results come back to the Testing view", tests, async (code) => {
  const { page } = code;
  const row = (name, state) => page.locator(`.test-explorer .monaco-list-row[aria-label*="${name} (${state})"]`);
  await code.open("it's.Tests.ps1");
  await code.serverIsRunning();
  await code.command("Focus on Test Explorer View");
  await page.locator(".test-explorer .monaco-list-row", { hasText: "s.Tests.ps1" }).locator(".monaco-tl-twistie").click({ modifiers: ["Alt"] });
  await row("is packed", "Not yet run").waitFor();
  assert.equal(code.files()["ran.txt"], undefined);

  await code.lens(/^Run\stest$/);
  await row("is kept", "Passed").waitFor();
  await row("is packed", "Not yet run").waitFor();

  await code.command("Test: Run All Tests");
  await row("is packed", "Failed").waitFor();
  await row("closed.Tests.ps1", "Passed").waitFor();
  await page.locator(".monaco-editor").getByText(/The\sarchive\sis\sempty\.$/).first().waitFor();
  assert.equal(code.read("ran.txt"), "kept\nkept\n");
  await code.screenshot("tests");

  await page.keyboard.press("Escape");
  await code.goTo(2, 30);
  await page.keyboard.press("F9");
  await code.lens(/^Debug\stest$/);
  await page.locator(".debug-top-stack-frame-line").waitFor();
  await page.locator(".debug-toolbar .codicon-debug-continue").click();
  await page.locator(".debug-toolbar").waitFor({ state: "hidden" });
  assert.equal(code.read("ran.txt"), "kept\nkept\nkept\n");
});
