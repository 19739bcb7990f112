//! `debug adapter`, `debug serve`, `debug connect` and `debug processes`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, Subcommand};
use pwsh_debug_bridge::client::{self, Mapping, PathMap, Remote};
use pwsh_debug_bridge::server::{self, Security, Server};
use pwsh_debug_bridge::{Limits, Programs, Result, Token, block_on, serve_stdio};
use serde_json::Value;

use crate::{Status, terminal};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Be an editor's debug adapter, on standard input and output, for the scripts and processes of this machine
    Adapter {
        /// The PowerShell to run [default: pwsh]
        #[arg(long, value_name = "PROGRAM")]
        pwsh: Option<PathBuf>,
    },
    /// Let editors debug the PowerShell processes of this machine
    Serve(Serve),
    /// Be an editor's debug adapter, on standard input and output, for a server
    Connect {
        #[command(flatten)]
        server: RemoteArgs,
        /// A folder on this machine, and the same folder on the server; may be repeated
        #[arg(long, value_name = "LOCAL=REMOTE")]
        map: Vec<Mapping>,
    },
    /// List the PowerShell processes of a server, or the runspaces of one
    Processes {
        #[command(flatten)]
        server: RemoteArgs,
        /// List the runspaces of this process
        #[arg(long, value_name = "PROCESS_ID")]
        runspaces: Option<u32>,
        /// Print a JSON array in place of a table
        #[arg(long)]
        json: bool,
    },
}

#[derive(Args)]
pub(crate) struct Serve {
    /// Host and port; port 0 picks a free one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:7466")]
    listen: String,
    /// The file with the token [default: PWSH_ANALYZER_TOKEN, or else a new token, which is printed]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// The server's certificate and its chain, as PEM
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// The certificate's private key, as PEM
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// Serve without TLS beyond loopback, for a proxy that ends TLS
    #[arg(long, conflicts_with_all = ["tls_cert", "tls_key"])]
    allow_plain_http: bool,
    /// The PowerShell to run [default: pwsh]
    #[arg(long, value_name = "PROGRAM")]
    pwsh: Option<PathBuf>,
    /// The folder that holds PowerShellEditorServices [default: that of VS Code's PowerShell extension, or else our own adapter]
    #[arg(long, value_name = "DIR")]
    editor_services: Option<PathBuf>,
    /// Another debug adapter, on standard input and output; quoted as in a POSIX shell
    #[arg(long, value_name = "'PROGRAM ARGS'", conflicts_with = "editor_services")]
    adapter: Option<String>,
    /// Use our own adapter, even if Editor Services is installed
    #[arg(long, conflicts_with_all = ["editor_services", "adapter"])]
    built_in_adapter: bool,
    /// The most sessions at once
    #[arg(long, value_name = "N", default_value_t = Limits::default().sessions, value_parser = clap::value_parser!(u16).range(1..))]
    max_sessions: u16,
}

#[derive(Args)]
pub(crate) struct RemoteArgs {
    /// The server, such as https://server:7466
    url: String,
    /// The file with the token [default: PWSH_ANALYZER_TOKEN]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// The certificates to trust, as PEM [default: those of the system]
    #[arg(long, value_name = "FILE")]
    ca_file: Option<PathBuf>,
}

impl RemoteArgs {
    fn remote(&self) -> Result<Remote> {
        let missing = || format!("the server's token is needed: give --token-file, or set {}", Token::VARIABLE);
        Remote::new(&self.url, Token::find(self.token_file.as_deref())?.ok_or_else(missing)?, self.ca_file.as_deref())
    }
}

pub(crate) fn run(command: Command) -> Status {
    let result = block_on(async {
        match command {
            Command::Adapter { pwsh } => serve_stdio(pwsh.as_deref()).await,
            Command::Serve(arguments) => serve(arguments).await,
            Command::Connect { server, map } => client::connect_stdio(&server.remote()?, &PathMap(map)).await,
            Command::Processes { server, runspaces, json } => list(&server.remote()?, runspaces, json).await,
        }
    });
    result.map_or_else(terminal::error, |()| Status::Clean)
}

async fn serve(arguments: Serve) -> Result<()> {
    let security = match arguments.tls_cert.zip(arguments.tls_key) {
        Some((certificate, key)) => Security::Tls { certificate, key },
        None if arguments.allow_plain_http => Security::Plain,
        None => Security::Loopback,
    };
    security.permit(&arguments.listen)?;
    let given = Token::find(arguments.token_file.as_deref())?;
    let token = given.clone().map_or_else(Token::generate, Ok)?;
    let programs = match &arguments.adapter {
        Some(command_line) => Programs::adapter(command_line, arguments.pwsh.as_deref())?,
        None if arguments.built_in_adapter => Programs::built_in(arguments.pwsh.as_deref()).checked()?,
        None => Programs::editor_services(arguments.pwsh.as_deref(), arguments.editor_services.as_deref())?,
    };
    let limits = Limits { sessions: arguments.max_sessions, ..Limits::default() };
    let options = server::Options { listen: arguments.listen, security, token: token.clone(), programs, limits };
    let server = Server::bind(options).await?;
    let stop = server::stop_signal()?;
    if given.is_none() {
        let _ = writeln!(std::io::stderr(), "token: {}", token.reveal());
    }
    let _ = writeln!(std::io::stdout(), "listening on {}", server.url());
    server.run(stop).await;
    Ok(())
}

async fn list(remote: &Remote, runspaces_of: Option<u32>, json: bool) -> Result<()> {
    let (items, columns): (_, &[_]) = match runspaces_of {
        Some(id) => (
            remote.runspaces(id).await?,
            &[("ID", "runspaceId"), ("NAME", "name"), ("STATE", "state"), ("AVAILABILITY", "availability")],
        ),
        None => {
            (remote.processes().await?, &[("PID", "processId"), ("NAME", "processName"), ("COMMAND", "commandLine")])
        }
    };
    if items.is_empty() && runspaces_of.is_none() && !json {
        let _ = writeln!(
            std::io::stderr(),
            "The server sees no PowerShell process. One that has another TMPDIR is not listed, but can be named by its id."
        );
    }
    let text = if json { format!("{}\n", Value::Array(items)) } else { table(&items, columns) };
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(format!("cannot print the list: {error}")),
        _ => Ok(()),
    }
}

/// Each column is a heading and a field. Control characters in a server's text do not reach the terminal.
fn table(items: &[Value], columns: &[(&str, &str)]) -> String {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) => text.replace(char::is_control, " "),
        other => other.to_string(),
    };
    let mut rows: Vec<Vec<String>> = vec![columns.iter().map(|(heading, _)| heading.to_string()).collect()];
    rows.extend(items.iter().map(|item| columns.iter().map(|(_, field)| cell(&item[field])).collect()));
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..columns.len()).map(width).collect();
    let padded = |(cell, width): (&String, &usize)| cell.clone() + &" ".repeat(width + 2 - cell.chars().count());
    rows.iter()
        .map(|row| row.iter().zip(&widths).map(padded).collect::<String>().trim_end().to_owned() + "\n")
        .collect()
}
