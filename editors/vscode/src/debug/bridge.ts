import { execFile } from "node:child_process";
import * as vscode from "vscode";

import { findBinary, withFolder } from "../binary";
import { Connection, Connections } from "./connections";

export interface Process {
  processId: number;
  processName: string;
  commandLine?: string;
}

export interface Runspace {
  runspaceId: number;
  name: string;
  state: string;
  availability: string;
  /** Whether it is stopped for a debugger, as in `Wait-Debugger`. */
  waiting?: boolean;
}

export function activity(runspace: Runspace): string {
  return runspace.waiting ? "Waiting for a debugger" : `${runspace.state}, ${runspace.availability}`;
}

/** Reaches a server through the binary, which knows the wire and verifies certificates. */
export class Bridge {
  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly connections: Connections,
  ) {}

  processes(connection: Connection): Promise<Process[]> {
    return this.list(connection, []);
  }

  runspaces(connection: Connection, processId: number): Promise<Runspace[]> {
    return this.list(connection, [`--runspaces=${processId}`]);
  }

  localAdapter(pwsh?: string): vscode.DebugAdapterExecutable {
    return new vscode.DebugAdapterExecutable(findBinary(this.context), ["debug", "adapter", ...(pwsh ? [`--pwsh=${pwsh}`] : [])]);
  }

  async adapter(connection: Connection, folder?: vscode.WorkspaceFolder): Promise<vscode.DebugAdapterExecutable> {
    const base = folder ?? vscode.workspace.workspaceFolders?.[0];
    const maps = (connection.pathMappings ?? []).map((it) => `--map=${withFolder(it.localRoot, base)}=${it.remoteRoot}`);
    const words = ["debug", "connect", ...maps, ...address(connection)];
    return new vscode.DebugAdapterExecutable(findBinary(this.context), words, { env: await this.secret(connection) });
  }

  private async list<T>(connection: Connection, options: string[]): Promise<T[]> {
    const words = ["debug", "processes", "--json", ...options, ...address(connection)];
    const env = { ...process.env, ...(await this.secret(connection)) };
    const printed = await new Promise<string>((resolve, reject) => {
      execFile(findBinary(this.context), words, { env, maxBuffer: 64 << 20 }, (error, stdout, stderr) => {
        if (error) {
          reject(new Error(stderr.trim().replace(/^error: /, "") || error.message));
        } else {
          resolve(stdout);
        }
      });
    });
    return JSON.parse(printed) as T[];
  }

  /** The token travels in the environment, because other users can read a command line. */
  private async secret(connection: Connection): Promise<Record<string, string>> {
    const token = await this.connections.token(connection);
    if (!token) {
      throw new Error(`"${connection.name}" has no token. Give it with "pwsh-analyzer: Set Connection Token".`);
    }
    return { PWSH_ANALYZER_TOKEN: token };
  }
}

function address({ url, caFile }: Connection): string[] {
  return [...(caFile ? [`--ca-file=${caFile}`] : []), "--", url];
}
