import * as vscode from "vscode";

import { reasonOf } from "../binary";
import { mayRunCode } from "../run/installations";
import { Server } from "../server";
import { children, Discovery, family, lineOf } from "./discovery";
import { invokePester, Result } from "./pester";

/** The argument of a lens. */
interface Block {
  uri: string;
  /** From 1. */
  line: number;
}

/** Pester's tests in the Testing view, and the lenses that run them. */
export function registerTesting(context: vscode.ExtensionContext, server: Server): void {
  const controller = vscode.tests.createTestController("pwsh-analyzer.pester", "Pester");
  const discovery = new Discovery(controller, server);
  const script = context.asAbsolutePath("scripts/Invoke-Test.ps1");

  async function start(request: vscode.TestRunRequest): Promise<void> {
    if (!mayRunCode()) {
      return;
    }
    if (!request.include) {
      await discovery.findFiles();
    }
    const chosen = request.include ?? children(controller.items);
    const files = [...new Set(chosen.map(fileOf))];
    // Pester reads the lines from the disk.
    const dirty = vscode.workspace.textDocuments.filter((it) => it.isDirty && files.some((file) => file.id === it.uri.toString()));
    if ((await Promise.all(dirty.map((it) => it.save()))).includes(false)) {
      return;
    }
    await Promise.all(files.map((it) => discovery.read(it)));
    const excluded = new Set(request.exclude?.flatMap(family));
    const items = chosen.flatMap(family).filter((it) => !excluded.has(it));
    const tests = items.filter((it) => it.children.size === 0);
    const pathOf = (item: vscode.TestItem): string => item.uri?.fsPath ?? "";
    // A block also runs the tests that only running it shows.
    const picked = excluded.size > 0 ? tests : chosen.flatMap((it) => (it.parent ? [it] : children(it.children)));
    const areWhole = excluded.size === 0 && chosen.every((it) => !it.parent);
    const lines = areWhole ? [] : picked.map((it) => `${pathOf(it)}:${lineOf(it)}`);
    const run = controller.createTestRun(request);
    try {
      if (tests[0]?.uri) {
        tests.forEach((it) => run.started(it));
        const [folder, debugs] = [vscode.workspace.getWorkspaceFolder(tests[0].uri), request.profile === debugging];
        const results = await invokePester({ files: [...new Set(tests.map(pathOf))], lines }, { script, folder, run, debugs });
        report(run, files.flatMap(family), new Set(tests), results);
      }
    } catch (error) {
      tests.forEach((it) => run.errored(it, new vscode.TestMessage(reasonOf(error))));
    } finally {
      run.end();
    }
  }

  const running = controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, start, true);
  const debugging = controller.createRunProfile("Debug", vscode.TestRunProfileKind.Debug, start, true);

  async function startBlock(block: Block, profile: vscode.TestRunProfile): Promise<void> {
    const uri = vscode.Uri.parse(block.uri);
    if (uri.scheme !== "file") {
      throw new Error("Save the tests as a .ps1 file to run them.");
    }
    const file = discovery.file(uri);
    await discovery.read(file);
    const item = family(file).find((it) => lineOf(it) === block.line);
    await start(new vscode.TestRunRequest([item ?? file], undefined, profile, false, false));
  }

  context.subscriptions.push(
    controller,
    discovery,
    vscode.commands.registerCommand("pwsh-analyzer.runTests", (block: Block) => startBlock(block, running)),
    vscode.commands.registerCommand("pwsh-analyzer.debugTests", (block: Block) => startBlock(block, debugging)),
  );
}

function fileOf(item: vscode.TestItem): vscode.TestItem {
  return item.parent ? fileOf(item.parent) : item;
}

/** A test with several cases has one line, and fails if any case does. */
function report(run: vscode.TestRun, items: vscode.TestItem[], tests: Set<vscode.TestItem>, results: Result[]): void {
  const key = (file: string, line: number): string => `${process.platform === "win32" ? file.toLowerCase() : file}:${line}`;
  const byPlace = new Map<string, Result[]>();
  for (const result of results.filter((it) => it.result !== "NotRun")) {
    byPlace.set(key(result.file, result.line), [...(byPlace.get(key(result.file, result.line)) ?? []), result]);
  }
  const of = (item: vscode.TestItem): Result[] => byPlace.get(key(item.uri?.fsPath ?? "", lineOf(item))) ?? [];
  const above = (item: vscode.TestItem): Result[] => (item.parent ? [...of(item.parent), ...above(item.parent)] : []);
  for (const item of items.filter((it) => tests.has(it))) {
    const cases = of(item);
    const failed = cases.filter((it) => it.result === "Failed");
    const broken = above(item).flatMap((it) => messages(it, false));
    const milliseconds = cases.reduce((sum, it) => sum + it.milliseconds, 0);
    if (failed.some((it) => it.errors.length > 0) || (failed.length > 0 && broken.length === 0)) {
      run.failed(item, failed.flatMap((it) => messages(it, cases.length > 1)), milliseconds);
    } else if (broken.length > 0) {
      run.errored(item, broken);
    } else if (cases.some((it) => it.result === "Passed")) {
      run.passed(item, milliseconds);
    } else {
      run.skipped(item);
    }
  }
}

function messages(result: Result, namesItsCase: boolean): vscode.TestMessage[] {
  return result.errors.map(({ message, file, line }) => {
    const shown = new vscode.TestMessage(namesItsCase ? `${result.name}: ${message}` : message);
    if (file && line > 0) {
      shown.location = new vscode.Location(vscode.Uri.file(file), new vscode.Position(line - 1, 0));
    }
    return shown;
  });
}
