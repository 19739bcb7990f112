import * as vscode from "vscode";

/** The status item. It shows beside a PowerShell file, and opens the log. */
export class Status implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("pwsh-analyzer.status", vscode.StatusBarAlignment.Right);
  private readonly listener = vscode.window.onDidChangeActiveTextEditor(() => this.follow());

  constructor() {
    this.item.name = "pwsh-analyzer";
    this.item.command = "pwsh-analyzer.showLog";
    this.follow();
  }

  set(icon: "sync~spin" | "check" | "error", tooltip: string): void {
    this.item.text = `$(${icon}) pwsh-analyzer`;
    this.item.tooltip = tooltip;
    this.item.backgroundColor = icon === "error" ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
  }

  private follow(): void {
    if (vscode.window.activeTextEditor?.document.languageId === "powershell") {
      this.item.show();
    } else {
      this.item.hide();
    }
  }

  dispose(): void {
    this.listener.dispose();
    this.item.dispose();
  }
}
