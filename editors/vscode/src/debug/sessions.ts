import * as vscode from "vscode";

import { chosen } from "../run/installations";
import { activity, Bridge } from "./bridge";
import { Connection, Connections } from "./connections";

export const TYPE = "pwsh-analyzer";

interface Configuration extends vscode.DebugConfiguration {
  connection?: string;
  local?: boolean;
  pwsh?: string;
  cwd?: string;
  runspaceName?: string;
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
    if (given.request) {
      return given as Configuration;
    }
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId !== "powershell") {
      return { ...given, type: TYPE, name: "Attach to a runspace", request: "attach" };
    }
    if (document.isUntitled) {
      throw new Error("Save the script as a .ps1 file to debug it.");
    }
    return { ...given, type: TYPE, name: "Run this script", request: "launch", local: true, script: "${file}" };
  }

  async resolveDebugConfigurationWithSubstitutedVariables(
    folder: vscode.WorkspaceFolder | undefined,
    given: Configuration,
  ): Promise<Configuration | undefined> {
    const connection = await this.place(given);
    if (connection === "local") {
      return onThisComputer(folder, given);
    }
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
    if (given.runspaceName) {
      return { ...given, connection: connection.name, processId };
    }
    const runspaces = async (): Promise<Choice[]> =>
      (await this.bridge.runspaces(connection, processId)).map((it) => ({ id: it.runspaceId, label: it.name, detail: activity(it) }));
    const runspaceId = wholeNumber("runspaceId", given.runspaceId) ?? (await pick("Runspace", await runspaces()));
    return runspaceId === undefined ? undefined : { ...given, connection: connection.name, processId, runspaceId };
  }

  async createDebugAdapterDescriptor(session: vscode.DebugSession): Promise<vscode.DebugAdapterDescriptor | undefined> {
    const configuration = session.configuration as Configuration;
    const connection = await this.place(configuration);
    if (connection === "local") {
      return this.bridge.localAdapter(configuration.pwsh ?? chosen());
    }
    return connection && this.bridge.adapter(connection, session.workspaceFolder);
  }

  /** Where a script runs is never guessed: with a choice, and none made, the user is asked. */
  private async place(given: Configuration): Promise<Connection | "local" | undefined> {
    if (given.connection !== undefined) {
      return this.connections.choose(given.connection);
    }
    const all = this.connections.all();
    if (given.local === true || all.length === 0) {
      return "local";
    }
    const items = all.map((it) => ({ label: it.name, description: it.url, place: it }));
    const local = { label: "This computer", place: "local" as const };
    return (await vscode.window.showQuickPick([...items, local], { title: "Where to debug" }))?.place;
  }
}

async function onThisComputer(folder: vscode.WorkspaceFolder | undefined, given: Configuration): Promise<Configuration | undefined> {
  if (given.request !== "attach") {
    return { ...given, local: true, cwd: given.cwd ?? folder?.uri.fsPath };
  }
  const prompt = "The id of a PowerShell process on this computer. Get-PSHostProcessInfo lists them.";
  const processId = wholeNumber("processId", given.processId ?? (await vscode.window.showInputBox({ prompt }))?.trim());
  return processId === undefined ? undefined : { ...given, local: true, processId };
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
