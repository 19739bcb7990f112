import * as vscode from "vscode";

import { choose, mayRunCode, powerShell, quote } from "./installations";
import { Terminal } from "./terminal";

/** Run Selection and Run File, in a terminal that is started once for each PowerShell. */
export function registerRunning(context: vscode.ExtensionContext): void {
  const terminals = new Set<Terminal>();

  function terminal(document: vscode.TextDocument): Terminal {
    const program = powerShell();
    const folder = vscode.workspace.getWorkspaceFolder(document.uri) ?? vscode.workspace.workspaceFolders?.[0];
    const open = [...terminals].find((it) => it.program === program && it.view.exitStatus === undefined);
    const found = open ?? new Terminal(context, program, folder?.uri.scheme === "file" ? folder.uri : undefined);
    terminals.add(found);
    return found;
  }

  function runText(document: vscode.TextDocument, range: vscode.Range): Promise<void> {
    const file = document.uri.scheme === "file" ? document.uri.fsPath : "";
    return terminal(document).run(document.getText(range), file, range.start.line);
  }

  async function runSelection(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    if (editor && mayRunCode()) {
      const { document, selection } = editor;
      await runText(document, selection.isEmpty ? document.lineAt(selection.active).range : selection);
    }
  }

  async function runFile(uri?: vscode.Uri): Promise<void> {
    const document = uri ? await vscode.workspace.openTextDocument(uri) : vscode.window.activeTextEditor?.document;
    if (!document || !mayRunCode()) {
      return;
    }
    // PowerShell runs no other kind of file, and a control character cannot be typed.
    if (document.uri.scheme !== "file" || !/^\P{Cc}*\.ps1$/iu.test(document.uri.fsPath)) {
      await runText(document, new vscode.Range(0, 0, document.lineCount, 0));
    } else if (!document.isDirty || (await document.save())) {
      await terminal(document).enter(`. ${quote(document.uri.fsPath)}`);
    }
  }

  context.subscriptions.push(
    vscode.commands.registerCommand("pwsh-analyzer.runSelection", runSelection),
    vscode.commands.registerCommand("pwsh-analyzer.runFile", runFile),
    vscode.commands.registerCommand("pwsh-analyzer.choosePowerShell", choose),
    vscode.window.onDidCloseTerminal((view) => {
      [...terminals].filter((it) => it.view === view && terminals.delete(it)).forEach((it) => it.dispose());
    }),
    { dispose: () => terminals.forEach((it) => it.dispose()) },
  );
}
