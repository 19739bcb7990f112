import * as vscode from "vscode";

import { Bridge } from "./bridge";
import { Connection, Connections, SETTING } from "./connections";
import { Sessions, TYPE } from "./sessions";
import { Node, ProcessTree } from "./tree";

export function registerDebugging(context: vscode.ExtensionContext): void {
  const connections = new Connections(context.secrets);
  const bridge = new Bridge(context, connections);
  const sessions = new Sessions(connections, bridge);
  const tree = new ProcessTree(connections, bridge);

  /** A command that acts on the connection of its row, or asks for one. */
  const onConnection = (name: string, act: (connection: Connection) => Promise<unknown>): vscode.Disposable =>
    vscode.commands.registerCommand(name, async (node?: Node) => {
      const connection = node?.connection ?? (await connections.choose());
      return connection && void (await act(connection));
    });

  context.subscriptions.push(
    vscode.window.registerTreeDataProvider("pwsh-analyzer.processes", tree),
    vscode.debug.registerDebugConfigurationProvider(TYPE, sessions),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, sessions),
    vscode.commands.registerCommand("pwsh-analyzer.addConnection", () => connections.add()),
    onConnection("pwsh-analyzer.setToken", (it) => connections.askForToken(it)),
    onConnection("pwsh-analyzer.removeConnection", (it) => connections.remove(it)),
    vscode.commands.registerCommand("pwsh-analyzer.refreshProcesses", () => tree.refresh()),
    vscode.commands.registerCommand("pwsh-analyzer.attach", attach),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SETTING) && tree.refresh()),
    vscode.debug.onDidTerminateDebugSession((session) => session.type === TYPE && tree.refresh()),
    context.secrets.onDidChange(() => tree.refresh()),
  );
}

async function attach({ connection, process, runspace }: Node): Promise<void> {
  await vscode.debug.startDebugging(vscode.workspace.workspaceFolders?.[0], {
    type: TYPE,
    request: "attach",
    name: `${runspace?.name} on ${connection.name}`,
    connection: connection.name,
    processId: process?.processId,
    runspaceId: runspace?.runspaceId,
  });
}
