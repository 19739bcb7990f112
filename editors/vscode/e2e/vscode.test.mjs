import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

import "./refactoring.mjs";
import "./running.mjs";
import { eventually, scenario, start } from "./workbench.mjs";

const RECORDINGS = path.join(import.meta.dirname, "../../../test_data/debug");

const twoFiles = {
  "lib.ps1": "function Get-Size { 1 }\r\n",
  "main.ps1": ". $PSScriptRoot/lib.ps1\r\nGet-Size\r\n",
};

async function renamesAcrossTwoFiles(code) {
  await code.goTo(2, 3);
  await code.rename("Get-Bulk");
  await eventually(() => {
    assert.deepEqual(Object.keys(twoFiles).map((it) => code.read(it)), Object.values(twoFiles).map((it) => it.replace("Size", "Bulk")));
  });
}

scenario("F2 across two files", { files: twoFiles }, async (code) => {
  await code.open("main.ps1");
  await code.serverIsRunning();
  await renamesAcrossTwoFiles(code);
  await code.screenshot("rename");

  await code.command("pwsh-analyzer: Restart Server");
  await eventually(() => assert.equal(code.log().match(/serves/g).length, 2));
  await code.command("pwsh-analyzer: Show Log");
  await code.page.locator(".output-view").getByText(/took/).first().waitFor();
  await code.screenshot("log");
});

const uncertain = {
  "deploy.ps1": `. $PSScriptRoot/steps.ps1

$root = 'D:\\Sites\\shop'
Clear-Cache
Invoke-Expression 'Get-Item $root'
`,
  "steps.ps1": `function Clear-Cache {
    Remove-Item "$root/cache" -Recurse
}
`,
};

scenario("the preview of an uncertain rename", { files: uncertain }, async (code) => {
  const { page } = code;
  await code.open("deploy.ps1");
  await code.serverIsRunning();
  await code.goTo(3, 3);
  await code.rename("sitePath");
  const boxes = page.locator(".bulk-edit-panel .textedit input");
  await boxes.nth(2).waitFor();
  assert.deepEqual(await boxes.evaluateAll((all) => all.map((it) => it.checked)), [true, false, true]);
  await page.getByRole("button", { name: "Group Changes By Type" }).click();
  await page.locator(".bulk-edit-panel").getByText("run as code").waitFor();
  await page.locator(".bulk-edit-panel .textedit").first().click();
  await page.locator(".multiDiffEditor .char-insert").first().waitFor();
  const { y } = await page.locator(".part.panel").boundingBox();
  await page.mouse.move(800, y);
  await page.mouse.down();
  await page.mouse.move(800, 370, { steps: 5 });
  await page.mouse.up();
  await page.waitForTimeout(1500);
  await code.screenshot("rename-preview");
  await page.locator(".bulk-edit-panel").getByRole("button", { name: "Apply" }).click();
  await eventually(() => assert.match(code.read("steps.ps1"), /"\$sitePath\/cache"/));
  await eventually(() => assert.equal(code.read("deploy.ps1"), uncertain["deploy.ps1"].replace("$root", "$sitePath")));
});

const moduleFiles = (name, inString) => ({
  [`${name}.ps1`]: `function ${name} { 1 }\r\n`,
  "Depot.psd1": `@{ RootModule = 'Depot.psm1'; ModuleVersion = '1.0'; FunctionsToExport = '${name}' }\r\n`,
  "Depot.psm1": `. $PSScriptRoot/${name}.ps1\r\n${name}\r\n${inString ? `Invoke-Expression '${inString}'\r\n` : ""}`,
});

async function renamesTheFunctionInItsOwnFile(code) {
  await code.open("Get-Size.ps1");
  await code.serverIsRunning();
  await code.goTo(1, 12);
  await code.rename("Get-Measurement");
}

scenario("F2 on a function in a file of its name", { files: moduleFiles("Get-Size") }, async (code) => {
  await renamesTheFunctionInItsOwnFile(code);
  await eventually(() => assert.deepEqual(code.files(), moduleFiles("Get-Measurement")));
});

scenario("the default ticks rename the definition and its file", { files: moduleFiles("Get-Size", "Get-Size") }, async (code) => {
  await renamesTheFunctionInItsOwnFile(code);
  await code.page.locator(".bulk-edit-panel .textedit input").first().waitFor();
  await code.screenshot("rename-with-move");
  await code.page.locator(".bulk-edit-panel").getByRole("button", { name: "Apply" }).click();
  await eventually(() => assert.deepEqual(code.files(), moduleFiles("Get-Measurement", "Get-Size")));
});

const ansi = { ...twoFiles, "old.ps1": Buffer.from(`${twoFiles["main.ps1"]}# caf\xE9\r\n`, "latin1") };

scenario("a closed file in a code page is not damaged", { files: ansi }, async (code) => {
  const before = code.files();
  await code.open("main.ps1");
  await code.serverIsRunning();
  await code.goTo(2, 3);
  await code.rename("Get-Bulk");
  await code.page.getByText("old.ps1 is saved in windows-1252").first().waitFor();
  assert.deepEqual(code.files(), before);
});

const untidy = {
  files: {
    "a.ps1": "if($a){\n$b=1\n}\n",
    ".editorconfig": "[*]\nindent_size = 2\n",
    ".vscode/settings.json": '{"powershell.codeFormatting.preset": "Allman"}',
  },
  settings: { "editor.formatOnSave": true },
};

scenario("format on save", untidy, async (code) => {
  await code.open("a.ps1");
  await code.serverIsRunning();
  await code.goTo(4, 1);
  await code.page.keyboard.type("$b=2 ");
  await code.page.locator(".tab.dirty").waitFor();
  // For its first seconds, VS Code saves without asking any formatter.
  await eventually(async () => {
    await code.page.keyboard.press("Control+s");
    await code.page.locator(".tab.dirty").waitFor({ state: "detached" });
    assert.match(code.read("a.ps1"), /^if \(\$a\)\n\{\n {2}\$b = 1\n\}\n\$b = 2/);
  });
  await code.screenshot("format");
});

scenario("format on type, and a syntax error", { files: { "a.ps1": "" }, settings: { "editor.formatOnType": true } }, async (code) => {
  const { page } = code;
  await code.open("a.ps1");
  await code.serverIsRunning();
  await code.goTo(1, 1);
  await page.keyboard.type("1 |\nSort-Object |\nOut-Null ", { delay: 50 });
  await page.keyboard.press("Escape");
  await page.keyboard.press("Enter");
  await eventually(async () => {
    await page.keyboard.press("Control+s");
    assert.match(code.read("a.ps1"), /^1 \|\n {4}Sort-Object \|\n {4}Out-Null/);
  });
  await page.keyboard.type("if ");
  await code.command("Format Document");
  await page.locator(".notifications-toasts").getByText(/a\.ps1:4/).first().waitFor();
});

const rule = `function Measure-Todo([System.Management.Automation.Language.ScriptBlockAst] $Ast) {
    [pscustomobject]@{ Message = 'The team says no.'; Extent = $Ast.EndBlock.Statements[0].Extent; RuleName = 'Todo'; Severity = 'Warning' }
}`;
const customRules = {
  files: { "a.ps1": "1\n", "rules.psm1": rule, "PSScriptAnalyzerSettings.psd1": "@{ CustomRulePath = 'rules.psm1' }" },
  settings: { "pwsh-analyzer.server.customRules": true },
};

scenario("a team's own rule", customRules, async (code) => {
  await code.open("a.ps1");
  await code.serverIsRunning();
  await code.command("Focus on Problems View");
  await code.page.locator(".markers-panel").getByText("The team says no.").first().waitFor();
});

scenario("completion and hover", { files: twoFiles }, async (code) => {
  const { page } = code;
  await code.open("main.ps1");
  await code.serverIsRunning();
  await code.goTo(3, 1);
  await page.keyboard.type("gci; Get-Siz", { delay: 100 });
  await page.locator(".squiggly-warning").first().waitFor();
  await page.keyboard.press("Control+Space");
  await page.locator(".suggest-widget .monaco-list-row.focused", { hasText: "lib.ps1" }).waitFor();
  await page.keyboard.press("Tab");
  await code.command("Show or Focus Hover");
  await page.locator(".monaco-hover").getByText("Defined in lib.ps1:1:10").waitFor();
  await code.screenshot("hover");
});

const everyday = { ...twoFiles, "closed.ps1": "gci\n", "a.ps1": "function Copy-Parcel($Source) { }\nCopy-Parcel often\n" };

scenario("everyday help", { files: everyday }, async (code) => {
  const { page } = code;
  await code.open("a.ps1");
  await code.serverIsRunning();
  await page.locator(".view-line").getByText("-Source").waitFor();
  await code.lens("1 reference");
  await page.locator(".peekview-widget").waitFor();
  await page.keyboard.press("Escape");

  await page.locator(".view-line").getByText("Copy-Parcel").first().dblclick();
  await page.locator(".statusbar").getByText("(11 selected)").waitFor();

  await page.keyboard.press("Control+End");
  await page.keyboard.type("Get-Date -Format o", { delay: 100 });
  await page.waitForTimeout(1000);
  await page.keyboard.press("Enter");
  await page.keyboard.press("Control+Home");
  await page.keyboard.press("Control+Shift+Enter");
  await page.keyboard.type("##", { delay: 100 });
  await page.locator(".suggest-widget").getByText("Comment-based help").first().waitFor();
  await page.keyboard.press("Enter");
  await page.keyboard.press("Control+S");
  await eventually(() => assert.match(code.read("a.ps1"), /^<#\n\.SYNOPSIS[^]*\.PARAMETER Source[^]*#>\nfunction[^]*-Format o\n$/));

  await code.command("Focus on Problems View");
  await page.locator(".markers-panel").getByText("closed.ps1").waitFor();
  await code.screenshot("everyday");
  await page.keyboard.press("Control+,");
  await page.locator(".settings-editor .suggest-input-container").click();
  await page.keyboard.type("codeFormatting.preset");
  await page.locator(".settings-editor").getByText("A brace style").waitFor();
});

// It has the name, a setting, a key and the late rename provider of Microsoft's extension, which needs PowerShell.
const standIn = {
  "ms-vscode.powershell-1.0.0/package.json": JSON.stringify({
    name: "powershell",
    publisher: "ms-vscode",
    version: "1.0.0",
    engines: { vscode: "^1.91.0" },
    main: "main.js",
    activationEvents: ["onLanguage:powershell"],
    contributes: {
      commands: [{ command: "standIn.start", title: "Start the stand-in" }],
      keybindings: [{ command: "standIn.run", key: "f8", when: "editorTextFocus && editorLangId == 'powershell'" }],
      configuration: { properties: { "powershell.codeFormatting.preset": { type: "string", default: "Allman" } } },
    },
  }),
  "ms-vscode.powershell-1.0.0/main.js": `const vscode = require("vscode");
    exports.activate = () => vscode.commands.registerCommand("standIn.start", () => {
      vscode.languages.registerRenameProvider("powershell", { provideRenameEdits: () => new vscode.WorkspaceEdit() });
      vscode.commands.registerCommand("standIn.run", () => vscode.window.showInformationMessage("The stand-in has F8"));
      vscode.window.showInformationMessage("The stand-in has started");
    });`,
};

scenario("beside another extension", { files: { ...twoFiles, "a.ps1": "if($a){\n}" }, extensions: standIn }, async (code) => {
  await code.open("main.ps1");
  await code.serverIsRunning();
  await code.command("Start the stand-in");
  await code.page.getByText("The stand-in has started").first().waitFor();
  await renamesAcrossTwoFiles(code);
  await code.page.keyboard.press("F8");
  await code.page.getByText("The stand-in has F8").first().waitFor();
  await code.open("a.ps1");
  await code.command("Format Document");
  await code.page.locator(".view-line", { hasText: /^if\s\(\$a\)\s\{$/ }).waitFor();
});

const untrusted = { ...twoFiles, ".vscode/settings.json": '{"pwsh-analyzer.server.path": "/bin/false"}' };

scenario("an untrusted workspace cannot choose the binary or run code", { files: untrusted, trusted: false }, async (code) => {
  await code.page.locator(".statusbar").getByText("Restricted Mode").waitFor();
  await code.open("main.ps1");
  await code.serverIsRunning();
  await renamesAcrossTwoFiles(code);
  await code.page.keyboard.press("F8");
  await code.page.getByText("Running code needs a trusted workspace.").first().waitFor();
  assert.equal(await code.page.locator(".xterm").count(), 0);
});

async function addConnection(code, url) {
  await code.command("pwsh-analyzer: Add Connection");
  for (const [prompt, text] of [["A name", "prod"], ["The URL", url], ["The token", "s3cret"]]) {
    await code.page.locator(".quick-input-message").getByText(prompt).waitFor();
    await code.answer(text, prompt);
  }
  await code.command("Focus on PowerShell Processes View");
}

const worker = { "worker.ps1": fs.readFileSync(path.join(RECORDINGS, "scripts/worker.ps1")) };

scenario("attach from the tree", { files: worker }, async (code, t) => {
  const { page } = code;
  const pwsh = process.env.REPLAY_PWSH;
  // A temporary folder of their own keeps other PowerShell processes out of the list.
  const env = { TMPDIR: code.home, PWSH_ANALYZER_TOKEN: "s3cret" };
  const processId = await start(t, pwsh, ["host"], /\d+/, env);
  const serve = ["debug", "serve", "--listen", "127.0.0.1:0", "--pwsh", pwsh, "--editor-services", `${RECORDINGS}/bundle`];
  const url = await start(t, code.binary, serve, /http:\S+/, env);

  await code.open("worker.ps1");
  await code.goTo(4, 1);
  await page.keyboard.press("F9");
  await addConnection(code, url);
  const row = (name) => page.locator(".customview-tree .monaco-list-row", { hasText: name });
  await row("prod").waitFor();

  const file = path.join(code.home, "data/Machine/settings.json");
  const settings = JSON.parse(fs.readFileSync(file, "utf8"));
  assert.deepEqual(settings["pwsh-analyzer.debug.connections"], [{ name: "prod", url }]);
  settings["pwsh-analyzer.debug.connections"][0].pathMappings = [{ localRoot: "${workspaceFolder}", remoteRoot: "/srv/scripts" }];
  fs.writeFileSync(file, JSON.stringify(settings));

  await row("prod").click();
  await row(`(${processId})`).click();
  await row("Wörker").hover();
  await row("Wörker").getByRole("button", { name: "Attach" }).click();
  await page.getByText("Paused on breakpoint").waitFor();
  await page.locator(".debug-top-stack-frame-line").waitFor();
  assert.equal(await page.locator(".debug-call-stack .line-number").innerText(), "4:5");
  await row("Wörker").hover();
  await code.screenshot("attach");
  await page.locator(".debug-toolbar .codicon-debug-disconnect").click();
  await page.locator(".debug-toolbar").waitFor({ state: "hidden" });
});

const backup = `$folders = 'orders', 'invoices'
foreach ($folder in $folders) {
    $target = "/backup/$folder.zip"
    "Packing $target"
}
`;

/** The row of a variable in the Variables view. */
const variable = (page, text) => page.locator(".debug-variables .monaco-list-row", { hasText: text });
const stoppedAt = (page, place) => page.locator(".debug-call-stack .line-number", { hasText: place }).first().waitFor();

scenario("F5 debugs a script with no launch.json", { files: { "backup.ps1": backup } }, async (code) => {
  const { page } = code;
  await code.open("backup.ps1");
  await code.serverIsRunning();
  await code.goTo(3, 1);
  await page.keyboard.press("F9");
  await page.keyboard.press("F5");
  await stoppedAt(page, "3:5");
  await page.keyboard.press("F10");
  await stoppedAt(page, "4:5");
  await variable(page, "'/backup/orders.zip'").waitFor();
  await code.screenshot("launch");
  await code.command("Remove All Breakpoints");
  await page.keyboard.press("F5");
  await page.locator(".repl").getByText("Packing /backup/invoices.zip").waitFor();
  await page.locator(".debug-toolbar").waitFor({ state: "hidden" });
  assert.deepEqual(Object.keys(code.files()), ["backup.ps1"]);
});

const nightly = `function Send-Invoice($Order) {
    $total = $Order.Price * $Order.Count
    Wait-Debugger
    $tax = $total * 0.2
    "$($Order.Customer) owes $($total + $tax)"
}

$order = [pscustomobject]@{ Customer = 'Contoso'; Price = 25; Count = 4 }
Send-Invoice $order > "$PSScriptRoot/sent.txt"
`;
const host = `$shell = [powershell]::Create()
$shell.Runspace.Name = 'Invoices'
$null = $shell.AddCommand("$PSScriptRoot/invoices.ps1").BeginInvoke()
while (-not $shell.Runspace.Debugger.InBreakpoint) { Start-Sleep -Milliseconds 50 }
$PID
Start-Sleep 600
`;

scenario("one click attaches to a waiting job", { files: { "invoices.ps1": nightly, "nightly.ps1": host } }, async (code, t) => {
  const { page } = code;
  const env = { TMPDIR: code.home, PWSH_ANALYZER_TOKEN: "s3cret" };
  const processId = await start(t, "pwsh", ["-NoProfile", path.join(code.folder, "nightly.ps1")], /^\d+$/, env);
  const url = await start(t, code.binary, ["debug", "serve", "--listen", "127.0.0.1:0", "--built-in-adapter"], /http:\S+/, env);
  await code.open("invoices.ps1");
  await code.serverIsRunning();
  await addConnection(code, url);

  const row = (name) => page.locator(".customview-tree .monaco-list-row", { hasText: name });
  await row("prod").click();
  await row(`(${processId})`).click();
  await row("Waiting for a debugger").click();
  await stoppedAt(page, "3:5");
  for (const place of ["4:5", "5:5"]) {
    await page.keyboard.press("F10");
    await stoppedAt(page, place);
  }
  await variable(page, /\$tax.*20/).waitFor();
  await page.locator(".pane-header", { hasText: "Watch" }).click();
  await page.mouse.move(900, 600);
  await code.screenshot("debugging");
  await page.locator(".debug-toolbar .codicon-debug-disconnect").click();
  await eventually(() => assert.equal(code.read("sent.txt"), "Contoso owes 120\n"));
});
