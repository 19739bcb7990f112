import assert from "node:assert/strict";

import { eventually, scenario } from "./workbench.mjs";

const backup = `function Remove-OldBackup {
    param([string]$Root, [int]$Days = 30)

    $cutoff = (Get-Date).AddDays(-$Days)
    $files = Get-ChildItem $Root *.zip
    $old = $files | where LastWriteTime -lt $cutoff

    foreach ($file in $old) {
        $size = $file.Length / 1MB
        Write-Verbose "Removing $($file.Name)"
        Remove-Item $file.FullName
    }
}

Remove-OldBackup D:\\Backups -Days 14
`.replaceAll("\n", "\r\n");

scenario("an extraction ends in a rename", { files: { "backup.ps1": backup } }, async (code) => {
  const { page } = code;
  await code.open("backup.ps1");
  await code.serverIsRunning();
  await page.locator(".codelens-decoration").getByText(/^1\sreference$/).waitFor();
  // VS Code drops the request if its own for the new selection comes after it.
  const menu = (key) =>
    eventually(async () => {
      await page.keyboard.press(key);
      await page.locator(".action-widget").getByText("Extract function").waitFor({ timeout: 4000 });
    });
  await page.keyboard.press("Control+b");
  await code.goTo(15, 1);
  await page.keyboard.press("Shift+End");
  await menu("Control+.");
  await page.locator(".action-widget").getByText("Splat the named arguments").waitFor();
  await code.screenshot("editor", { x: 0, y: 35, width: 720, height: 510 });
  await page.keyboard.press("Escape");

  await code.goTo(4, 5);
  for (const key of ["ArrowDown", "ArrowDown", "End"]) {
    await page.keyboard.press(`Shift+${key}`);
  }
  await menu("Control+Shift+r");
  await page.keyboard.press("Enter");
  await eventually(async () => assert.equal(await page.locator(".rename-input").inputValue(), "Invoke-NewFunction"));
  await page.locator(".rename-input").fill("Get-OldBackup");
  await page.keyboard.press("Enter");
  await eventually(async () => {
    await page.keyboard.press("Control+s");
    const text = code.read("backup.ps1");
    assert.match(text, /^function Get-OldBackup \{\r\n {4}param\(\$Days, \$Root\)\r\n/);
    assert.match(text, /\r\n {4}\$old = Get-OldBackup -Days \$Days -Root \$Root\r\n/);
  });
});
