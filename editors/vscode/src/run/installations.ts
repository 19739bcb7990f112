import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

export const SETTING = "pwsh-analyzer.powerShell.path";

/** The PowerShells of this computer, the one on the `PATH` first. None is started to find them. */
export function installed(): string[] {
  const { PATH = "", ProgramFiles = "", SystemRoot = "" } = process.env;
  const onWindows = process.platform === "win32";
  const versions = onWindows ? [path.join(ProgramFiles, "PowerShell")] : ["/opt/microsoft/powershell", "/usr/local/microsoft/powershell"];
  const folders = [
    ...PATH.split(path.delimiter),
    ...versions.flatMap(subfolders),
    path.join(os.homedir(), ".dotnet", "tools"),
    path.join(SystemRoot, "System32", "WindowsPowerShell", "v1.0"),
    // A relative folder would be looked for in the workspace.
  ].filter((it) => path.isAbsolute(it));
  const names = onWindows ? ["pwsh.exe", "powershell.exe"] : ["pwsh", "pwsh-preview"];
  const byTarget = new Map<string, string>();
  for (const program of names.flatMap((name) => folders.map((it) => path.join(it, name))).filter(exists)) {
    byTarget.set(target(program), byTarget.get(target(program)) ?? program);
  }
  return [...byTarget.values()];
}

function subfolders(folder: string): string[] {
  return fs.existsSync(folder) ? fs.readdirSync(folder).map((it) => path.join(folder, it)) : [];
}

/** The Microsoft Store's programs are links that cannot be followed. */
function exists(program: string): boolean {
  try {
    return !fs.lstatSync(program).isDirectory();
  } catch {
    return false;
  }
}

function target(program: string): string {
  try {
    return fs.realpathSync(program);
  } catch {
    return program;
  }
}

/** The one that the user has chosen, if any. A workspace has no say. */
export function chosen(): string | undefined {
  return vscode.workspace.getConfiguration().get<string>(SETTING) || undefined;
}

/** The program that runs the user's code. */
export function powerShell(): string {
  const program = chosen() ?? installed()[0];
  if (program === undefined) {
    throw new Error(`No PowerShell was found. Install it, or name it in the setting ${SETTING}.`);
  }
  if (!path.isAbsolute(program) || !exists(program)) {
    throw new Error(`There is no program at the full path "${program}": see the setting ${SETTING}.`);
  }
  return program;
}

export async function choose(): Promise<void> {
  const [all, current] = [installed(), chosen()];
  if (all.length === 0) {
    powerShell();
  }
  const items = [...new Set([...all, ...(current ? [current] : [])])].map((program) => ({
    label: /powershell\.exe$/i.test(program) ? "Windows PowerShell" : "PowerShell",
    description: program === (current ?? all[0]) ? "in use" : "",
    detail: program,
  }));
  const item = await vscode.window.showQuickPick(items, { title: "The PowerShell that runs your code", matchOnDetail: true });
  if (item) {
    await vscode.workspace.getConfiguration().update(SETTING, item.detail, vscode.ConfigurationTarget.Global);
  }
}

/** Says so if the workspace is not trusted. */
export function mayRunCode(): boolean {
  if (!vscode.workspace.isTrusted) {
    const manage = "Manage Workspace Trust";
    void vscode.window
      .showWarningMessage("Running code needs a trusted workspace.", manage)
      .then((answer) => answer === manage && vscode.commands.executeCommand("workbench.trust.manage"));
  }
  return vscode.workspace.isTrusted;
}

/** PowerShell takes the typographic quotes for `'` too. */
export function quote(text: string): string {
  return `'${text.replace(/['\u2018-\u201b]/g, "$&$&")}'`;
}
