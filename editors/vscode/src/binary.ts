import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

/** The user's `server.path`, or else the binary inside the extension. */
export function findBinary(context: vscode.ExtensionContext): string {
  const setting = vscode.workspace.getConfiguration("pwsh-analyzer").inspect<string>("server.path");
  const chosen = (vscode.workspace.isTrusted ? setting?.workspaceValue : undefined) ?? setting?.globalValue;
  const binary = chosen ? expand(chosen) : context.asAbsolutePath(path.join("server", "pwsh-analyzer"));
  // A relative path would be looked for in the workspace, which may be untrusted.
  if (!path.isAbsolute(binary)) {
    throw new Error(`the setting pwsh-analyzer.server.path must be an absolute path, and is "${binary}"`);
  }
  const found = [binary, `${binary}.exe`].find((it) => fs.existsSync(it));
  if (!found) {
    throw new Error(`there is no program at ${binary}: see the setting pwsh-analyzer.server.path`);
  }
  return found;
}

function expand(setting: string): string {
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0] : undefined;
  return withFolder(setting, folder).replace(/^~(?=[\\/])/, () => os.homedir());
}

export function withFolder(setting: string, folder: vscode.WorkspaceFolder | undefined): string {
  return folder ? setting.replaceAll("${workspaceFolder}", () => folder.uri.fsPath) : setting;
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
