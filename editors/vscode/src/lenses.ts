import * as vscode from "vscode";

/** A place that the server gives to one of our commands. */
export interface Place {
  uri: string;
  position: { line: number; character: number };
}

/** The command behind the lens that counts a function's references. */
export function registerLenses(context: vscode.ExtensionContext): void {
  context.subscriptions.push(vscode.commands.registerCommand("pwsh-analyzer.showReferences", showReferences));
}

async function showReferences(name: Place): Promise<void> {
  const [uri, position] = [vscode.Uri.parse(name.uri), new vscode.Position(name.position.line, name.position.character)];
  const places = await vscode.commands.executeCommand<vscode.Location[]>("vscode.executeReferenceProvider", uri, position);
  const uses = places.filter((it) => it.uri.toString() !== uri.toString() || !it.range.contains(position));
  await vscode.commands.executeCommand("editor.action.showReferences", uri, position, uses);
}
