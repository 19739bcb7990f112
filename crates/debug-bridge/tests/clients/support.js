// PWSH_ANALYZER names the binary, and DEBUGPY_PYTHON a Python that has the packages of requirements.txt.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";

export const TOKEN = "s3cret+/=";
const BINARY = process.env.PWSH_ANALYZER ?? path.join(import.meta.dirname, "../../../../target/debug/pwsh-analyzer");
const PYTHON = process.env.DEBUGPY_PYTHON ?? "python3";

export function folder(t) {
  const made = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "bridge-")));
  t.after(() => fs.rmSync(made, { recursive: true }));
  return made;
}

export function debug(t, ...words) {
  const child = spawn(BINARY, ["debug", ...words], { env: { ...process.env, PWSH_ANALYZER_TOKEN: TOKEN } });
  child.exited = once(child, "close").then(([code]) => code);
  child.complaints = "";
  child.stderr.on("data", (text) => (child.complaints += text));
  t.after(() => child.kill() && child.exited);
  return child;
}

/** Starts a server with debugpy behind it, and gives its URL. */
export async function serve(t, ...words) {
  const server = debug(t, "serve", "--listen", "127.0.0.1:0", "--adapter", `'${PYTHON}' -m debugpy.adapter`, ...words);
  for await (const line of readline.createInterface(server.stdout)) return line.replace("listening on ", "");
  assert.fail(server.complaints);
}

/** The editor's side of DAP, over any transport. */
export class Editor extends EventEmitter {
  seq = 0;
  inbox = [];

  constructor(send) {
    super();
    this.send = send;
  }

  static onPipes(child) {
    const editor = new Editor((text) => child.stdin.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`));
    let unread = Buffer.alloc(0);
    child.stdout.on("data", (bytes) => {
      unread = Buffer.concat([unread, bytes]);
      for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(unread.toString("latin1"))); ) {
        const end = header[0].length + Number(header[1]);
        if (unread.length < end) break;
        editor.receive(unread.toString("utf8", header[0].length, end));
        unread = unread.subarray(end);
      }
    });
    return editor;
  }

  receive(text) {
    this.inbox.push(JSON.parse(text));
    this.emit("message");
  }

  async take(wanted) {
    while (!this.inbox.some(wanted)) await once(this, "message");
    return this.inbox.splice(this.inbox.findIndex(wanted), 1)[0];
  }

  async event(name) {
    return (await this.take((it) => it.event === name)).body;
  }

  async request(command, args = {}) {
    const seq = ++this.seq;
    await this.send(JSON.stringify({ seq, type: "request", command, arguments: args }));
    const response = await this.take((it) => it.request_seq === seq);
    assert.ok(response.success, response.message);
    return response.body;
  }
}

/** Stops at a breakpoint, reads a variable, steps, and runs to the end. The editor knows the folder as `local`. */
export async function debugAProgram(editor, remote, local = remote) {
  const program = path.join(remote, "job é.py");
  const source = { path: path.join(local, "job é.py") };
  fs.writeFileSync(program, "total = 41\ntotal += 1\nprint(f'total {total}')\n");
  await editor.request("initialize", { adapterID: "debugpy", pathFormat: "path", linesStartAt1: true });
  const launched = editor.request("launch", { program, console: "internalConsole" });
  await editor.event("initialized");
  const { breakpoints } = await editor.request("setBreakpoints", { source, breakpoints: [{ line: 2 }] });
  assert.equal(breakpoints[0].verified, true);
  await editor.request("configurationDone");
  await launched;

  async function stopsAt(reason, line, total) {
    const stop = await editor.event("stopped");
    const [frame] = (await editor.request("stackTrace", { threadId: stop.threadId })).stackFrames;
    const [{ variablesReference }] = (await editor.request("scopes", { frameId: frame.id })).scopes;
    const { variables } = await editor.request("variables", { variablesReference });
    const found = [stop.reason, frame.source.path, frame.line, variables.find((it) => it.name === "total").value];
    assert.deepEqual(found, [reason, source.path, line, total]);
    return { threadId: stop.threadId };
  }
  await editor.request("next", await stopsAt("breakpoint", 2, "41"));
  await editor.request("continue", await stopsAt("step", 3, "42"));
  assert.equal((await editor.event("exited")).exitCode, 0);
  await editor.event("terminated");
  const printed = editor.inbox.filter((it) => it.body?.category === "stdout").map((it) => it.body.output);
  assert.equal(printed.join("").trim(), "total 42");
  await editor.request("disconnect");
}
