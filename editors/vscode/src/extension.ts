import * as vscode from "vscode";

import { registerDebugging } from "./debug";
import { Server } from "./server";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  registerDebugging(context);
  server = new Server(context);
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
