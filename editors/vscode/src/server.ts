import * as readline from "node:readline";
import * as vscode from "vscode";
import * as lsp from "vscode-languageclient/node";

import { findBinary, reasonOf } from "./binary";
import { Place } from "./lenses";
import { allSections, section, SECTIONS } from "./settings";
import { Status } from "./status";

const documentSelector = ["file", "untitled", "vscode-vfs"].map((scheme) => ({ language: "powershell", scheme }));

/** Tells the server that a refactoring may end in a rename of its new name. */
const startsRenames: lsp.StaticFeature = {
  fillClientCapabilities: (capabilities) => (capabilities.experimental = { commands: ["pwsh-analyzer.rename"] }),
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

/** The language server's process, and the commands that control it. */
export class Server {
  private readonly log = vscode.window.createOutputChannel("pwsh-analyzer", { log: true });
  private readonly status = new Status();
  private client: lsp.LanguageClient | undefined;
  /** Starts and stops take turns. */
  private turn = Promise.resolve();
  /** Where the last refactoring puts the name that it has made up. */
  private newName: Place | undefined;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.log,
      this.status,
      vscode.commands.registerCommand("pwsh-analyzer.restart", () => this.restart()),
      vscode.commands.registerCommand("pwsh-analyzer.showLog", () => this.log.show()),
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.restart()),
      vscode.workspace.onDidChangeConfiguration((change) => this.onSettings(change)),
      vscode.commands.registerCommand("pwsh-analyzer.rename", (place?: Place) => this.rename(place)),
      vscode.commands.registerCommand("pwsh-analyzer.renameNewName", () => this.rename(this.newName)),
    );
  }

  restart(): Promise<void> {
    return (this.turn = this.stop().then(() => this.start()));
  }

  stop(): Promise<void> {
    return (this.turn = this.turn.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error: unknown) => this.log.warn(reasonOf(error)));
    }));
  }

  /** A file's symbols, also if it is closed. `undefined` if the server cannot tell. */
  async outline(uri: vscode.Uri): Promise<vscode.DocumentSymbol[] | undefined> {
    await this.turn;
    try {
      const textDocument = { uri: this.client?.code2ProtocolConverter.asUri(uri) ?? "" };
      const symbols = await this.client?.sendRequest(lsp.DocumentSymbolRequest.type, { textDocument });
      return await this.client?.protocol2CodeConverter.asDocumentSymbols(symbols as lsp.DocumentSymbol[] | null);
    } catch (error) {
      this.log.debug(reasonOf(error));
      return undefined;
    }
  }

  private async start(): Promise<void> {
    try {
      const settings = vscode.workspace.getConfiguration("pwsh-analyzer");
      const args = ["server", `--log-level=${settings.get<string>("server.logLevel", "info")}`];
      // Custom rules are code, so a workspace's own settings have no say.
      if (vscode.workspace.isTrusted && settings.inspect("server.customRules")?.globalValue === true) {
        args.push("--custom-rules");
      }
      const executable = { command: findBinary(this.context), args };
      const client = new lsp.LanguageClient("pwsh-analyzer", "pwsh-analyzer", executable, this.options());
      client.onDidChangeState(({ newState }) => this.show(client, newState));
      client.registerFeature(startsRenames);
      this.client = client;
      await client.start();
    } catch (error) {
      const message = `pwsh-analyzer did not start: ${reasonOf(error)}`;
      this.log.error(message);
      this.status.set("error", message);
      void vscode.window.showErrorMessage(message);
    }
  }

  private options(): lsp.LanguageClientOptions {
    return {
      documentSelector,
      outputChannel: this.log,
      // A refused rename is an error response, and no reason to open the log.
      revealOutputChannelOn: lsp.RevealOutputChannelOn.Never,
      initializationOptions: allSections,
      stdioOptions: { stdout: (input, log) => forward(input, log), stderr: (input, log) => forward(input, log) },
      middleware: {
        // VS Code forgets a command's arguments when it lists code actions anew, which the edit itself makes it do.
        resolveCodeAction: async (action, token, next) => {
          const resolved = await next(action, token);
          if (resolved?.command?.command === "pwsh-analyzer.rename") {
            this.newName = resolved.command.arguments?.[0] as Place;
            resolved.command = { title: resolved.command.title, command: "pwsh-analyzer.renameNewName" };
          }
          return resolved;
        },
        workspace: {
          configuration: ({ items }) =>
            items.map((it) => section(it.section ?? "", it.scopeUri ? vscode.Uri.parse(it.scopeUri) : undefined)),
        },
      },
    };
  }

  private show(client: lsp.LanguageClient, state: lsp.State): void {
    if (state === lsp.State.Running) {
      this.status.set("check", `pwsh-analyzer ${client.initializeResult?.serverInfo?.version ?? ""} is running`);
    } else if (state === lsp.State.Starting) {
      this.status.set("sync~spin", "pwsh-analyzer is starting");
    } else {
      this.status.set("error", "pwsh-analyzer has stopped");
    }
  }

  private async onSettings(change: vscode.ConfigurationChangeEvent): Promise<void> {
    if (change.affectsConfiguration("pwsh-analyzer.server")) {
      await this.restart();
    } else if (this.client?.isRunning() && SECTIONS.some((it) => change.affectsConfiguration(it))) {
      await this.client.sendNotification(lsp.DidChangeConfigurationNotification.type, { settings: null });
    }
  }

  /** VS Code asks the newest rename provider first. That of Microsoft's extension starts later, and sees one file only. */
  private async rename(place?: Place): Promise<void> {
    if (place) {
      const position = new vscode.Position(place.position.line, place.position.character);
      await vscode.window.showTextDocument(vscode.Uri.parse(place.uri), { selection: new vscode.Range(position, position) });
    }
    if (this.client?.isRunning()) {
      const rename = this.client.getFeature(lsp.RenameRequest.method);
      const registerOptions: lsp.RenameRegistrationOptions = { documentSelector, prepareProvider: true };
      rename.clear();
      rename.register({ id: "rename", registerOptions });
    }
    await vscode.commands.executeCommand("editor.action.rename");
  }
}

/** Each line of the server's log starts with its level. */
function forward(input: NodeJS.ReadableStream, log: vscode.LogOutputChannel): void {
  readline.createInterface({ input }).on("line", (line) => {
    const [, level, text = line] = /^ ?(ERROR|WARN|INFO) (.*)/.exec(line) ?? [];
    log[level === "ERROR" ? "error" : level === "WARN" ? "warn" : "info"](text);
  });
}
