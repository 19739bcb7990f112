import * as vscode from "vscode";

/**
 * A section of the settings, for the server. Defaults are left out, also those that Microsoft's extension declares:
 * they would hide what `.editorconfig` says, and the editor would format differently from the command line.
 */
export function section(name: string, uri?: vscode.Uri): unknown {
  if (name === "files") {
    return { exclude: vscode.workspace.getConfiguration(name, uri).get("exclude") };
  }
  const set = vscode.workspace.getConfiguration(undefined, { uri, languageId: "powershell" }).inspect(name);
  const layers = [
    set?.globalValue,
    set?.workspaceValue,
    set?.workspaceFolderValue,
    set?.globalLanguageValue,
    set?.workspaceLanguageValue,
    set?.workspaceFolderLanguageValue,
  ];
  return layers.reduce(merge, {});
}

function merge(below: unknown, above: unknown): unknown {
  if (!isTable(below) || !isTable(above)) {
    return above ?? below;
  }
  return { ...below, ...Object.fromEntries(Object.entries(above).map(([key, it]) => [key, merge(below[key], it)])) };
}

function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export const SECTIONS = ["pwsh-analyzer", "powershell", "files"];

export function allSections(): Record<string, unknown> {
  return Object.fromEntries(SECTIONS.map((name) => [name, section(name)]));
}
