//! A child process that exchanges JSON under `Content-Length` headers, as LSP and DAP both do.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result};
use serde_json::Value;

/// Dropping it ends the process.
pub(crate) struct Peer {
    pub(crate) child: Child,
    input: ChildStdin,
    pub(crate) output: BufReader<ChildStdout>,
}

impl Peer {
    pub(crate) fn start(command: &mut Command) -> Result<Peer> {
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = spawned.with_context(|| format!("cannot start {}", command.get_program().display()))?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).context("the process has no pipes")?;
        Ok(Peer { child, input, output: BufReader::new(output) })
    }

    pub(crate) fn send(&mut self, message: &Value) -> Result<()> {
        write(&mut self.input, message)
    }

    pub(crate) fn receive(&mut self) -> Result<Value> {
        Ok(serde_json::from_slice(&read(&mut self.output)?.context("the process has closed its output")?)?)
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub(crate) fn write(output: &mut impl Write, message: &Value) -> Result<()> {
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    Ok(output.flush()?)
}

/// The body of the next message, or `None` at the end of the input.
pub(crate) fn read(input: &mut impl BufRead) -> Result<Option<Vec<u8>>> {
    let mut length = 0;
    loop {
        let mut line = String::new();
        if input.read_line(&mut line)? == 0 {
            return Ok(None);
        }
        if let Some(value) = line.strip_prefix("Content-Length:") {
            length = value.trim().parse()?;
        } else if line.trim().is_empty() {
            let mut body = vec![0; length];
            input.read_exact(&mut body)?;
            return Ok(Some(body));
        }
    }
}
