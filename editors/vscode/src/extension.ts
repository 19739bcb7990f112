import * as vscode from "vscode";

import { registerDebugging } from "./debug";
import { registerLenses } from "./lenses";
import { Server } from "./server";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  registerDebugging(context);
  registerLenses(context);
  // A command's name is one word, dash and all. Otherwise the list of completions closes at the dash.
  const wordPattern = /-?[\p{L}\p{N}_][\p{L}\p{N}_-]*/gu;
  context.subscriptions.push(vscode.languages.setLanguageConfiguration("powershell", { wordPattern }));
  const hasRival = vscode.extensions.getExtension("ms-vscode.powershell") !== undefined;
  void vscode.commands.executeCommand("setContext", "pwsh-analyzer.hasRival", hasRival);
  server = new Server(context);
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
