import * as vscode from "vscode";

import { Bridge } from "./bridge";
import { Connections } from "./connections";

export const TYPE = "pwsh-analyzer";

interface Configuration extends vscode.DebugConfiguration {
  connection?: string;
  processId?: number | string;
  runspaceId?: number | string;
}

/** Fills in what a debug configuration leaves out, and starts its adapter. */
export class Sessions implements vscode.DebugConfigurationProvider, vscode.DebugAdapterDescriptorFactory {
  constructor(
    private readonly connections: Connections,
    private readonly bridge: Bridge,
  ) {}

  /** With no `launch.json`, the configuration is empty. */
  resolveDebugConfiguration(_: vscode.WorkspaceFolder | undefined, given: Partial<Configuration>): Configuration {
    return { type: TYPE, name: "Attach to a runspace", request: "attach", ...given };
  }

  async resolveDebugConfigurationWithSubstitutedVariables(
    _: vscode.WorkspaceFolder | undefined,
    given: Configuration,
  ): Promise<Configuration | undefined> {
    const connection = await this.connections.choose(given.connection);
    if (!connection || !((await this.connections.token(connection)) ?? (await this.connections.askForToken(connection)))) {
      return undefined;
    }
    // An adapter that cannot connect only exits, and VS Code would not show why.
    const processes = await this.bridge.processes(connection);
    if (given.request !== "attach") {
      return { ...given, connection: connection.name };
    }
    const processId =
      wholeNumber("processId", given.processId) ??
      (await pick("Process", processes.map((it) => ({ id: it.processId, label: it.processName, detail: it.commandLine }))));
    if (processId === undefined) {
      return undefined;
    }
    const runspaces = async (): Promise<Choice[]> =>
      (await this.bridge.runspaces(connection, processId)).map((it) => ({ id: it.runspaceId, label: it.name, detail: it.availability }));
    const runspaceId = wholeNumber("runspaceId", given.runspaceId) ?? (await pick("Runspace", await runspaces()));
    return runspaceId === undefined ? undefined : { ...given, connection: connection.name, processId, runspaceId };
  }

  async createDebugAdapterDescriptor(session: vscode.DebugSession): Promise<vscode.DebugAdapterDescriptor | undefined> {
    const connection = await this.connections.choose((session.configuration as Configuration).connection);
    return connection && this.bridge.adapter(connection, session.workspaceFolder);
  }
}

interface Choice extends vscode.QuickPickItem {
  id: number;
}

async function pick(title: string, choices: Choice[]): Promise<number | undefined> {
  const items = choices.map((it) => ({ ...it, description: String(it.id) }));
  return (await vscode.window.showQuickPick(items, { title, matchOnDescription: true, matchOnDetail: true }))?.id;
}

function wholeNumber(name: string, value: number | string | undefined): number | undefined {
  if (value !== undefined && !/^\d+$/.test(String(value))) {
    throw new Error(`"${name}" must be a whole number, and is ${JSON.stringify(value)}.`);
  }
  return value === undefined ? undefined : Number(value);
}
