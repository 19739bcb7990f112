// The hub, driven by the stock SignalR client.

import assert from "node:assert/strict";
import { test } from "node:test";

import { HttpTransportType, HubConnectionBuilder, LogLevel } from "@microsoft/signalr";

import { debugAProgram, Editor, folder, serve, TOKEN } from "./support.js";

const timeout = 60_000;

async function hub(t, options) {
  const connection = new HubConnectionBuilder()
    .withUrl(`${await serve(t)}/debuggerhub`, { accessTokenFactory: () => TOKEN, ...options })
    .configureLogging(LogLevel.None)
    .build();
  t.after(() => connection.stop());
  return connection;
}

test("relays a whole session", { timeout }, async (t) => {
  const connection = await hub(t);
  const editor = new Editor((text) => connection.send("message", text));
  connection.on("message", (text) => editor.receive(text));
  await connection.start();
  await debugAProgram(editor, folder(t));
});

test("completes each invocation, also without negotiation", { timeout }, async (t) => {
  const connection = await hub(t, { skipNegotiation: true, transport: HttpTransportType.WebSockets });
  await connection.start();
  assert.equal((await connection.invoke("connect")).success, true);
  await assert.rejects(connection.invoke("other"), /only the methods/);
  await assert.rejects(connection.invoke("message", 7), /takes one argument/);
  const request = { seq: 1, type: "request", command: "initialize", arguments: { adapterID: "debugpy" } };
  assert.equal(await connection.invoke("message", JSON.stringify(request)), undefined);
});

test("refuses a wrong token", { timeout }, async (t) => {
  const connection = await hub(t, { accessTokenFactory: () => "wrong" });
  await assert.rejects(connection.start(), /401/);
});
