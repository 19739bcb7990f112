import { spawn } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { stripVTControlCharacters } from "node:util";
import * as vscode from "vscode";

import { TYPE } from "../debug/sessions";
import { powerShell, quote } from "../run/installations";

/** What `scripts/Invoke-Test.ps1` reads. With no `lines`, each of the form `FILE:LINE`, all tests of the files run. */
export interface Request {
  files: string[];
  lines: string[];
}

/** What it writes, for each case of a test, and for each block or file that has failed by itself. */
export interface Result {
  file: string;
  line: number;
  name: string;
  result: string;
  milliseconds: number;
  errors: { message: string; file: string; line: number }[];
}

export interface Launch {
  script: string;
  folder: vscode.WorkspaceFolder | undefined;
  run: vscode.TestRun;
  debugs: boolean;
}

/** Runs Pester in a new process. It throws what PowerShell has said if no results come back. */
export async function invokePester(request: Request, launch: Launch): Promise<Result[]> {
  const exchange = fs.mkdtempSync(path.join(os.tmpdir(), "pwsh-analyzer-"));
  try {
    fs.writeFileSync(path.join(exchange, "request.json"), JSON.stringify(request));
    const complaint = await (launch.debugs ? debug : run)(exchange, launch);
    const results = path.join(exchange, "results.json");
    if (fs.existsSync(results)) {
      return JSON.parse(fs.readFileSync(results, "utf8")) as Result[];
    } else if (launch.run.token.isCancellationRequested) {
      return [];
    }
    throw new Error(complaint.trim() || "Pester has ended without results.");
  } finally {
    fs.rmSync(exchange, { recursive: true, force: true });
  }
}

function run(exchange: string, { script, folder, run }: Launch): Promise<string> {
  const words = ["-NoProfile", "-NonInteractive", "-File", script, "-Folder", exchange];
  const child = spawn(powerShell(), words, { cwd: folder?.uri.fsPath, stdio: ["ignore", "pipe", "pipe"], windowsHide: true });
  const cancellation = run.token.onCancellationRequested(() => child.kill());
  let complaint = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => run.appendOutput(text.replace(/\r?\n/g, "\r\n")));
  }
  child.stderr.on("data", (text: string) => (complaint += text));
  return new Promise<string>((resolve, reject) => {
    child.on("error", reject);
    // A process that a test has started may keep the pipes open.
    child.on("exit", () => setTimeout(() => resolve(stripVTControlCharacters(complaint)), 200));
  }).finally(() => void cancellation.dispose());
}

async function debug(exchange: string, { script, folder, run }: Launch): Promise<string> {
  const configuration = {
    type: TYPE,
    request: "launch",
    name: "Pester",
    local: true,
    script,
    args: ["-Folder", quote(exchange)],
    internalConsoleOptions: "openOnSessionStart",
    exchange,
  };
  const isOurs = (session: vscode.DebugSession): boolean => session.configuration["exchange"] === exchange;
  const listeners: vscode.Disposable[] = [];
  const ended = new Promise<void>((resolve) => {
    listeners.push(
      vscode.debug.onDidTerminateDebugSession((it) => isOurs(it) && resolve()),
      vscode.debug.onDidStartDebugSession(
        (it) => isOurs(it) && listeners.push(run.token.onCancellationRequested(() => vscode.debug.stopDebugging(it))),
      ),
    );
  });
  try {
    if (await vscode.debug.startDebugging(folder, configuration, { testRun: run })) {
      await ended;
    }
    return "The debugger has ended before Pester did. The Debug Console may say why.";
  } finally {
    listeners.forEach((it) => void it.dispose());
  }
}
