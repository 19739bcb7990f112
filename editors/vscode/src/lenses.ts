import * as vscode from "vscode";

import { TYPE } from "./debug/sessions";

interface Block {
  uri: string;
  /** From 1. */
  line: number;
  title: string;
}

interface Name {
  uri: string;
  position: { line: number; character: number };
}

/** The commands behind the server's code lenses. */
export function registerLenses(context: vscode.ExtensionContext): void {
  const runner = context.asAbsolutePath("scripts/Invoke-Test.ps1");
  context.subscriptions.push(
    vscode.commands.registerCommand("pwsh-analyzer.runTests", (block: Block) => test(runner, block, true)),
    vscode.commands.registerCommand("pwsh-analyzer.debugTests", (block: Block) => test(runner, block, false)),
    vscode.commands.registerCommand("pwsh-analyzer.showReferences", showReferences),
  );
}

/** VS Code starts a session only in a trusted workspace. */
async function test(runner: string, block: Block, noDebug: boolean): Promise<void> {
  const uri = vscode.Uri.parse(block.uri);
  if (uri.scheme !== "file") {
    throw new Error("Save the tests as a .ps1 file to run them.");
  }
  // Pester reads the line from the disk.
  const document = await vscode.workspace.openTextDocument(uri);
  if (document.isDirty && !(await document.save())) {
    return;
  }
  const configuration = {
    type: TYPE,
    request: "launch",
    // VS Code would take `${name}` for a variable of its own.
    name: block.title.replaceAll("${", "$ {"),
    local: true,
    script: runner,
    args: ["-Path", quote(uri.fsPath), "-Line", String(block.line)],
    internalConsoleOptions: "openOnSessionStart",
  };
  await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(uri), configuration, { noDebug });
}

/** PowerShell takes the typographic quotes for `'` too. */
function quote(text: string): string {
  return `'${text.replace(/['\u2018-\u201b]/g, "$&$&")}'`;
}

async function showReferences(name: Name): Promise<void> {
  const [uri, position] = [vscode.Uri.parse(name.uri), new vscode.Position(name.position.line, name.position.character)];
  const places = await vscode.commands.executeCommand<vscode.Location[]>("vscode.executeReferenceProvider", uri, position);
  const uses = places.filter((it) => it.uri.toString() !== uri.toString() || !it.range.contains(position));
  await vscode.commands.executeCommand("editor.action.showReferences", uri, position, uses);
}
