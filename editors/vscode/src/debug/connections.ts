import * as vscode from "vscode";

/** A server that runs `debug serve`. */
export interface Connection {
  name: string;
  url: string;
  caFile?: string;
  pathMappings?: { localRoot: string; remoteRoot: string }[];
}

export const SETTING = "pwsh-analyzer.debug.connections";

/** Connections live in the user's settings, which no workspace can change, and their tokens in the secret store. */
export class Connections {
  constructor(private readonly secrets: vscode.SecretStorage) {}

  all(): Connection[] {
    return vscode.workspace.getConfiguration().inspect<Connection[]>(SETTING)?.globalValue ?? [];
  }

  /** The connection of this name, or else the only one, or else the user's choice. */
  async choose(name?: string): Promise<Connection | undefined> {
    const all = this.all();
    if (name !== undefined) {
      const named = all.find((it) => it.name === name);
      if (!named) {
        throw new Error(`There is no connection "${name}". Add it with "pwsh-analyzer: Add Connection".`);
      }
      return named;
    }
    if (all.length === 0) {
      throw new Error('There is no connection yet. Add one with "pwsh-analyzer: Add Connection".');
    }
    const items = all.map((connection) => ({ label: connection.name, description: connection.url, connection }));
    return all.length === 1 ? all[0] : (await vscode.window.showQuickPick(items, { title: "Connection" }))?.connection;
  }

  async add(): Promise<void> {
    const name = await ask("A name for the connection", {
      validateInput: (text) => (this.all().some((it) => it.name === text.trim()) ? "This name is taken." : undefined),
    });
    const url =
      name &&
      (await ask("The URL that debug serve listens on", {
        value: "http://127.0.0.1:7466",
        validateInput: (text) => (/^https?:\/\/\S+$/i.test(text.trim()) ? undefined : "Start with https:// or http://"),
      }));
    if (name && url && (await this.askForToken({ name, url }))) {
      await this.save([...this.all(), { name, url }]);
    }
  }

  async remove(connection: Connection): Promise<void> {
    await this.secrets.delete(secretName(connection));
    await this.save(this.all().filter((it) => it.name !== connection.name));
  }

  async token(connection: Connection): Promise<string | undefined> {
    return this.secrets.get(secretName(connection));
  }

  async askForToken(connection: Connection): Promise<string | undefined> {
    const token = await ask(`The token of ${connection.url}`, { password: true });
    if (token) {
      await this.secrets.store(secretName(connection), token);
    }
    return token;
  }

  private async save(connections: Connection[]): Promise<void> {
    await vscode.workspace.getConfiguration().update(SETTING, connections, vscode.ConfigurationTarget.Global);
  }
}

/** It holds the URL, so that a token never goes to another server than the one it was given for. */
function secretName({ name, url }: Connection): string {
  return JSON.stringify([name, url]);
}

async function ask(prompt: string, options: vscode.InputBoxOptions): Promise<string | undefined> {
  return (await vscode.window.showInputBox({ prompt, ignoreFocusOut: true, ...options }))?.trim() || undefined;
}
