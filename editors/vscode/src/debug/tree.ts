import * as vscode from "vscode";

import { reasonOf } from "../binary";
import { activity, Bridge, Process, Runspace } from "./bridge";
import { Connection, Connections } from "./connections";

/** A connection, one of its processes, one of that one's runspaces, or a note in their place. */
export interface Node {
  connection: Connection;
  process?: Process;
  runspace?: Runspace;
  note?: { text: string; icon: "error" | "info" };
}

export class ProcessTree implements vscode.TreeDataProvider<Node> {
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;

  constructor(
    private readonly connections: Connections,
    private readonly bridge: Bridge,
  ) {}

  refresh(): void {
    this.changed.fire(undefined);
  }

  async getChildren(parent?: Node): Promise<Node[]> {
    if (!parent) {
      return this.connections.all().map((connection) => ({ connection }));
    }
    const { connection, process } = parent;
    try {
      const children = process
        ? (await this.bridge.runspaces(connection, process.processId)).map((runspace) => ({ ...parent, runspace }))
        : (await this.bridge.processes(connection)).map((process) => ({ connection, process }));
      const text = process ? "No runspaces" : "No PowerShell processes";
      return children.length > 0 ? children : [{ connection, note: { text, icon: "info" } }];
    } catch (error) {
      return [{ connection, note: { text: reasonOf(error), icon: "error" } }];
    }
  }

  getTreeItem(node: Node): vscode.TreeItem {
    const { connection, process, runspace, note } = node;
    if (note) {
      return { label: note.text, tooltip: note.text, iconPath: new vscode.ThemeIcon(note.icon) };
    }
    const id = JSON.stringify([connection.name, process?.processId, runspace?.runspaceId]);
    if (runspace) {
      const description = `${runspace.runspaceId}, ${activity(runspace)}`;
      if (runspace.waiting) {
        const iconPath = new vscode.ThemeIcon("debug-pause", new vscode.ThemeColor("list.warningForeground"));
        const command = { command: "pwsh-analyzer.attach", title: "Attach", arguments: [node] };
        return { id, label: runspace.name, description, iconPath, command, tooltip: "Click to attach", contextValue: "runspace" };
      }
      const iconPath = new vscode.ThemeIcon(runspace.availability === "Available" ? "circle-outline" : "circle-filled");
      return { id, label: runspace.name, description, iconPath, contextValue: "runspace" };
    }
    const collapsibleState = vscode.TreeItemCollapsibleState.Collapsed;
    if (process) {
      const [label, description] = [`${process.processName} (${process.processId})`, process.commandLine];
      return { id, label, description, tooltip: description, iconPath: new vscode.ThemeIcon("terminal-powershell"), collapsibleState };
    }
    const iconPath = new vscode.ThemeIcon("server");
    return { id, label: connection.name, description: connection.url, iconPath, contextValue: "connection", collapsibleState };
  }
}
