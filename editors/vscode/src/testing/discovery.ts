import * as path from "node:path";
import * as vscode from "vscode";

import { Server } from "../server";

const FILES = "**/*.[Tt][Ee][Ss][Tt][Ss].[Pp][Ss]1";
const BLOCK = /^(?:Describe|Context|It) (.*)/s;
const PAUSE = 300;

/** Keeps the Testing view's tree. It comes from the server's outline of each file, so no code runs. */
export class Discovery implements vscode.Disposable {
  private readonly listeners: vscode.Disposable[];
  private readonly timers = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly controller: vscode.TestController,
    private readonly server: Server,
  ) {
    controller.resolveHandler = (item) => (item ? this.read(item) : this.findFiles());
    controller.refreshHandler = () => this.findFiles();
    const watcher = vscode.workspace.createFileSystemWatcher(FILES);
    this.listeners = [
      watcher,
      watcher.onDidCreate((uri) => this.file(uri)),
      watcher.onDidChange((uri) => this.readSoon(uri)),
      watcher.onDidDelete((uri) => controller.items.delete(uri.toString())),
      vscode.workspace.onDidOpenTextDocument((it) => this.follow(it)),
      vscode.workspace.onDidChangeTextDocument((it) => this.follow(it.document)),
    ];
    vscode.workspace.textDocuments.forEach((it) => this.follow(it));
  }

  async findFiles(): Promise<void> {
    const found = new Set((await vscode.workspace.findFiles(FILES)).map((it) => this.file(it)));
    const isOpen = (item: vscode.TestItem): boolean => vscode.workspace.textDocuments.some((it) => it.uri.toString() === item.id);
    this.controller.items.forEach((it) => found.has(it) || isOpen(it) || this.controller.items.delete(it.id));
  }

  /** The item of a file, which is added if it is new. */
  file(uri: vscode.Uri): vscode.TestItem {
    const known = this.controller.items.get(uri.toString());
    if (known) {
      return known;
    }
    const item = this.controller.createTestItem(uri.toString(), path.basename(uri.fsPath), uri);
    item.description = path.dirname(vscode.workspace.asRelativePath(uri)).replace(/^\.$/, "");
    item.canResolveChildren = true;
    this.controller.items.add(item);
    return item;
  }

  async read(file: vscode.TestItem): Promise<void> {
    const symbols = file.uri && (await this.server.outline(file.uri));
    if (symbols) {
      this.fill(file, symbols);
    }
  }

  /** An item keeps its identity, and so its last result, while its title stays. */
  private fill(parent: vscode.TestItem, symbols: vscode.DocumentSymbol[]): void {
    const blocks = (it: vscode.DocumentSymbol): vscode.DocumentSymbol[] => (BLOCK.test(it.name) ? [it] : it.children.flatMap(blocks));
    const seen = new Map<string, number>();
    const items = symbols.flatMap(blocks).map((symbol) => {
      const number = (seen.get(symbol.name) ?? 0) + 1;
      seen.set(symbol.name, number);
      const id = `${number} ${symbol.name}`;
      const item = parent.children.get(id) ?? this.controller.createTestItem(id, BLOCK.exec(symbol.name)?.[1] ?? id, parent.uri);
      item.range = symbol.range;
      this.fill(item, symbol.children);
      return item;
    });
    parent.children.replace(items);
  }

  private follow(document: vscode.TextDocument): void {
    if (document.uri.scheme === "file" && /\.tests\.ps1$/i.test(document.uri.path)) {
      this.file(document.uri);
    }
    this.readSoon(document.uri);
  }

  private readSoon(uri: vscode.Uri): void {
    const item = this.controller.items.get(uri.toString());
    if (item) {
      clearTimeout(this.timers.get(item.id));
      this.timers.set(item.id, setTimeout(() => void this.read(item), PAUSE));
    }
  }

  dispose(): void {
    this.listeners.forEach((it) => void it.dispose());
    this.timers.forEach((it) => clearTimeout(it));
  }
}

export function children(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return [...collection].map(([, item]) => item);
}

/** An item, and all below it. */
export function family(item: vscode.TestItem): vscode.TestItem[] {
  return [item, ...children(item.children).flatMap(family)];
}

/** From 1, and 0 for a file. Pester knows a block by the line of its keyword. */
export function lineOf(item: vscode.TestItem): number {
  return item.parent && item.range ? item.range.start.line + 1 : 0;
}
