import * as vscode from "vscode";

import { registerDebugging } from "./debug";
import { registerLenses } from "./lenses";
import { registerRunning } from "./run";
import { Server } from "./server";
import { registerTesting } from "./testing";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  registerDebugging(context);
  registerLenses(context);
  registerRunning(context);
  // A command's name is one word, dash and all. Otherwise the list of completions closes at the dash.
  const wordPattern = /-?[\p{L}\p{N}_][\p{L}\p{N}_-]*/gu;
  context.subscriptions.push(vscode.languages.setLanguageConfiguration("powershell", { wordPattern }));
  lookForRival();
  context.subscriptions.push(vscode.extensions.onDidChange(lookForRival));
  server = new Server(context);
  const started = server.restart();
  registerTesting(context, server);
  await started;
}

/** Where Microsoft's extension is enabled, F8 and the run button are its own. */
function lookForRival(): void {
  const hasRival = vscode.extensions.getExtension("ms-vscode.powershell") !== undefined;
  void vscode.commands.executeCommand("setContext", "pwsh-analyzer.hasRival", hasRival);
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
