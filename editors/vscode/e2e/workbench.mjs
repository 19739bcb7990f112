// Real VS Code (code-server) in headless Chromium. `cargo xtask vscode` sets the variables that this reads.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { test } from "node:test";

import { chromium } from "playwright-core";

const { CODE_SERVER, VSIX, SCREENSHOTS, CHROMIUM = "/usr/bin/chromium" } = process.env;

const QUIET = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.colorTheme": "Default Light Modern",
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "pwsh-analyzer.server.logLevel": "debug",
  "remote.autoForwardPorts": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
};

export function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
}

/** Starts a program that ends with the test, and gives the first match of `ready` in its output. */
export async function start(t, program, words, ready, env = {}) {
  const child = spawn(program, words, { env: { ...process.env, ...env }, stdio: ["pipe", "pipe", "ignore"], detached: true });
  const exited = once(child, "exit");
  t.after(async () => {
    process.kill(-child.pid);
    await exited;
  });
  for await (const line of readline.createInterface(child.stdout)) {
    if (ready.test(line)) {
      child.stdout.resume();
      return ready.exec(line)[0];
    }
  }
  assert.fail(`${program} did not start`);
}

/** Retries an assertion until it holds. */
export async function eventually(check) {
  for (const deadline = Date.now() + 15_000; ; await new Promise((resolve) => setTimeout(resolve, 100))) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export class Workbench {
  /** Runs `scenario` in a fresh VS Code with the extension, on a folder that holds `files`. */
  static async run(t, name, { files, settings = {}, extensions = {}, trusted = true, variables = {} }, scenario) {
    const home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "vscode-")));
    const workbench = Object.assign(new Workbench(), { home, folder: path.join(home, "project") });
    write(workbench.folder, files);
    write(path.join(home, "extensions"), extensions);
    write(home, { "data/User/settings.json": JSON.stringify({ ...QUIET, ...settings }) });

    const entry = path.join(CODE_SERVER, "node_modules/code-server/out/node/entry.js");
    const words = [entry, "--config", `${home}/config.yaml`, "--user-data-dir", `${home}/data`, "--extensions-dir", `${home}/extensions`];
    // With no gallery, VS Code asks no other host for anything.
    const env = { ...variables, EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: `${home}/share` };
    // With this the extension gets our PATH, which has `pwsh`, and not that of a login shell.
    env.VSCODE_CLI = "1";
    execFileSync(process.execPath, [...words, "--install-extension", VSIX], { env: { ...process.env, ...env } });
    words.push("--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-telemetry", "--disable-update-check");
    words.push(...(trusted ? ["--disable-workspace-trust"] : []));
    const url = await start(t, process.execPath, words, /http:\/\/127\.0\.0\.1:\d+/, env);

    const args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
    const browser = await chromium.launch({ executablePath: CHROMIUM, args });
    t.after(() => fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
    workbench.page = await browser.newPage({ viewport: { width: 1280, height: 760 } });
    workbench.page.setDefaultTimeout(60_000);
    try {
      await workbench.page.goto(`${url}/?folder=${encodeURIComponent(workbench.folder)}`);
      await workbench.page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
      await scenario(workbench);
    } catch (error) {
      await workbench.screenshot(`${name}-failed`);
      t.diagnostic(workbench.log());
      throw error;
    } finally {
      await browser.close();
    }
  }

  /** The binary that was installed with the extension. */
  get binary() {
    const extension = fs.readdirSync(path.join(this.home, "extensions")).find((it) => it.startsWith("pwsh-analyzer."));
    return path.join(this.home, "extensions", extension, "server/pwsh-analyzer");
  }

  read(name) {
    return fs.readFileSync(path.join(this.folder, name), "utf8");
  }

  /** The bytes of each file in the folder, as Latin-1. */
  files() {
    const names = fs.readdirSync(this.folder, { recursive: true }).filter((it) => fs.statSync(path.join(this.folder, it)).isFile());
    return Object.fromEntries(names.map((it) => [it, fs.readFileSync(path.join(this.folder, it), "latin1")]));
  }

  log() {
    const logs = fs.readdirSync(this.home, { recursive: true }).filter((it) => it.endsWith("/pwsh-analyzer.log"));
    return logs.map((it) => fs.readFileSync(path.join(this.home, it), "utf8")).join("");
  }

  async screenshot(name, clip) {
    await this.page.screenshot({ path: path.join(SCREENSHOTS, `${name}.png`), clip });
  }

  /** Types into the quick input, and presses Enter once `shown` is there. */
  async answer(text, shown) {
    await this.page.locator(".quick-input-box input").fill(text);
    await this.page.locator(".quick-input-widget").getByText(shown).first().waitFor();
    await this.page.keyboard.press("Enter");
  }

  async command(title) {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${title}`);
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first().click();
  }

  async open(name) {
    await this.page.locator(".explorer-folders-view").getByText(name, { exact: true }).click();
    const encoded = name.replace(/[^\w.-]/g, (it) => `%${it.charCodeAt(0).toString(16).toUpperCase()}`);
    await this.page.locator(`.monaco-editor[data-uri$="${encoded}"] .view-line`).first().waitFor();
  }

  async goTo(line, column) {
    await this.page.keyboard.press("F1");
    await this.answer(`:${line}:${column}`, `Go to line ${line}`);
  }

  /** A lens that is drawn anew is plain text at first. VS Code asks for its command only while the editor has the focus. */
  async lens(title) {
    await this.goTo(1, 1);
    await this.page.waitForTimeout(3000);
    await this.page.locator(".codelens-decoration a").getByText(title).first().click();
  }

  async serverIsRunning() {
    await this.page.locator('.statusbar-item[id$="pwsh-analyzer.status"] .codicon-check').waitFor();
  }

  async rename(name) {
    await this.page.keyboard.press("F2");
    await this.page.locator(".rename-input").fill(name);
    await this.page.keyboard.press("Enter");
  }
}

export function scenario(name, options, steps) {
  test(name, { timeout: 300_000 }, (t) => Workbench.run(t, name.replaceAll(" ", "-"), options, (code) => steps(code, t)));
}
