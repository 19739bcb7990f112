// `debug connect`, with a real adapter behind the server.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import { test } from "node:test";

import { debug, debugAProgram, Editor, folder, serve } from "./support.js";

const timeout = 60_000;

function selfSigned(t) {
  const place = folder(t);
  const [certificate, key] = [path.join(place, "cert.pem"), path.join(place, "key.pem")];
  const request = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", [...request.split(" "), "-out", certificate, "-keyout", key], { stdio: "pipe" });
  return { certificate, key };
}

test("relays a whole session over TLS, with mapped paths", { timeout }, async (t) => {
  const { certificate, key } = selfSigned(t);
  const url = await serve(t, "--tls-cert", certificate, "--tls-key", key);
  assert.match(url, /^https:/);
  const [remote, local] = [folder(t), folder(t)];
  const client = debug(t, "connect", url, "--ca-file", certificate, "--map", `${local}=${remote}`);
  await debugAProgram(Editor.onPipes(client), remote, local);
  client.stdin.end();
  assert.equal(await client.exited, 0, client.complaints);
});

test("refuses a certificate that it does not trust", { timeout }, async (t) => {
  const { certificate, key } = selfSigned(t);
  const client = debug(t, "connect", await serve(t, "--tls-cert", certificate, "--tls-key", key));
  assert.equal(await client.exited, 2);
  assert.match(client.complaints, /certificate/);
});
