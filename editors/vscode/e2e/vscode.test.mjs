import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";

import { start, Workbench } from "./workbench.mjs";

const RECORDINGS = path.join(import.meta.dirname, "../../../test_data/debug");

function scenario(name, options, steps) {
  test(name, { timeout: 300_000 }, (t) => Workbench.run(t, name.replaceAll(" ", "-"), options, (code) => steps(code, t)));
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
  await code.command("pwsh-analyzer: Add Connection");
  for (const [prompt, text] of [["A name", "prod"], ["The URL", url], ["The token", "s3cret"]]) {
    await page.locator(".quick-input-message").getByText(prompt).waitFor();
    await code.answer(text, prompt);
  }
  await code.command("Focus on PowerShell Processes View");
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
