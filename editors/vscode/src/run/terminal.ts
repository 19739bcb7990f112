import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";

/** F12, which `Start-Terminal.ps1` makes the key that clears the line. */
const CLEAR_LINE = "\x1b[24~";

/** One PowerShell in a terminal, and the folder through which it gets the text to run. */
export class Terminal implements vscode.Disposable {
  private readonly folder = fs.mkdtempSync(path.join(os.tmpdir(), "pwsh-analyzer-"));
  readonly view: vscode.Terminal;
  private readonly ready: Promise<string | undefined>;
  private selections = 0;

  constructor(
    context: vscode.ExtensionContext,
    readonly program: string,
    cwd: vscode.Uri | undefined,
  ) {
    // As text, the script needs no execution policy, and no path has to be quoted for a command line.
    const start = "& ([scriptblock]::Create([IO.File]::ReadAllText($env:PWSH_ANALYZER_START)))";
    this.view = vscode.window.createTerminal({
      name: "PowerShell",
      iconPath: new vscode.ThemeIcon("terminal-powershell"),
      shellPath: program,
      shellArgs: ["-NoLogo", "-NoExit", "-Command", start],
      env: { PWSH_ANALYZER_START: context.asAbsolutePath("scripts/Start-Terminal.ps1"), PWSH_ANALYZER_FOLDER: this.folder },
      isTransient: true,
      ...(cwd && { cwd }),
    });
    this.ready = this.whenReady();
  }

  /** The keys that empty the prompt, or `undefined` if PowerShell has ended. */
  private async whenReady(): Promise<string | undefined> {
    for (; this.view.exitStatus === undefined && fs.existsSync(this.folder); await sleep(50)) {
      if (fs.existsSync(path.join(this.folder, "ready"))) {
        return fs.existsSync(path.join(this.folder, "clears")) ? CLEAR_LINE : "";
      }
    }
    return undefined;
  }

  /** Whatever is half typed at the prompt must not become the start of the command. */
  async enter(command: string): Promise<void> {
    this.view.show(true);
    const clear = await this.ready;
    if (clear !== undefined) {
      this.view.sendText(clear + command);
    }
  }

  /** Typed text would not arrive as it is: a tab completes, and a line end runs an `if` before its `else` has come. */
  run(text: string, file: string, line: number): Promise<void> {
    const number = ++this.selections;
    fs.writeFileSync(path.join(this.folder, `${number}.json`), JSON.stringify({ file, line }));
    fs.writeFileSync(path.join(this.folder, `${number}.txt`), text);
    return this.enter(`. (Get-EditorSelection ${number})`);
  }

  dispose(): void {
    this.view.dispose();
    fs.rmSync(this.folder, { recursive: true, force: true });
  }
}
