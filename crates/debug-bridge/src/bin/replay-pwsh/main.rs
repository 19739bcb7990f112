//! Stands in for `pwsh` in tests. It is not released. See `test_data/debug/README.md`.
//!
//! ```text
//! replay-pwsh ... -File Start-EditorServices.ps1 ...   plays the recorded adapter, or fails with the script's `throw`
//! replay-pwsh ... -File Runspaces.ps1 ID               plays the recorded query
//! replay-pwsh host                                     listens like a PowerShell host, until its input closes
//! replay-pwsh puppet PORT                              an adapter on stdio that a test plays from a loopback port
//! ```

mod recording;

use std::error::Error;
use std::path::Path;
use std::process::{Command, exit, id};
use std::time::Duration;

use pwsh_debug_bridge::{Token, block_on, dap};
use serde_json::json;
use tokio::io::{BufReader, copy, sink, split, stdin, stdout};
use tokio::time::sleep;

use self::recording::Player;

type Outcome = Result<(), Box<dyn Error>>;

/// Editor Services stays when its client has gone. So does this, but not for ever.
const STAY: Duration = Duration::from_secs(120);

fn main() -> Result<(), String> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let after = |name: &str| words.iter().skip_while(|word| **word != name).nth(1).copied();
    let work = async {
        match (&words[..], after("-File"), after("-SessionDetailsPath")) {
            (["host"], ..) => host().await,
            // Like a launcher, it leaves the work to a child.
            (["puppet", port], ..) => {
                exit(Command::new(std::env::current_exe()?).args(["child", port]).status()?.code().unwrap_or(1))
            }
            (["child", port], ..) => puppet(port.parse()?).await,
            (_, Some(script), Some(session_file)) => editor_services(script, session_file).await,
            ([.., process_id], Some(_), None) => runspaces(process_id).await,
            _ => Err("replay-pwsh has no recording of this command line".into()),
        }
    };
    block_on(async { work.await.map_err(|error| error.to_string()) })
}

async fn editor_services(script: &str, session_file: &str) -> Outcome {
    if std::env::var_os(Token::VARIABLE).is_some() {
        return Err("the token is in the adapter's environment".into());
    }
    if let Some(complaint) = std::fs::read_to_string(script)?.strip_prefix("throw ") {
        eprintln!("{complaint}");
        return Ok(());
    }
    std::fs::write(session_file, "")?;
    sleep(Duration::from_millis(50)).await;
    let (name, listener) = pipe::listen(&format!("PSES_replay_{}", id()))?;
    std::fs::write(session_file, json!({"status": "started", "debugServicePipeName": name}).to_string())?;
    let (requests, mut replies) = split(pipe::accept(listener).await?);
    let (mut requests, mut player) = (BufReader::new(requests), Player::new());
    while let Ok(Some(request)) = dap::read(&mut requests, usize::MAX).await {
        for record in player.answer(&serde_json::from_str(&request)?) {
            match record["stdout"].as_str().or(record["console"].as_str()) {
                Some(line) => print!("{line}"),
                None => dap::write(&mut replies, &record["adapter"].to_string()).await?,
            }
        }
    }
    sleep(STAY).await;
    Ok(())
}

async fn runspaces(process_id: &str) -> Outcome {
    sleep(Duration::from_millis(300)).await;
    match recording::runspaces(process_id) {
        Ok(listed) => print!("{listed}"),
        Err(complaint) => {
            eprint!("{complaint}");
            exit(1);
        }
    }
    Ok(())
}

async fn host() -> Outcome {
    let program = std::env::current_exe()?;
    let name = Path::file_stem(&program).unwrap_or_default().display();
    let (path, _listener) = pipe::listen(&format!("PSHost.DD91355C.{}.None.{name}", id()))?;
    println!("{}", id());
    copy(&mut stdin(), &mut sink()).await?;
    if cfg!(unix) {
        std::fs::remove_file(path)?;
    }
    Ok(())
}

async fn puppet(port: u16) -> Outcome {
    let stream = tokio::net::TcpStream::connect(("127.0.0.1", port)).await?;
    stream.set_nodelay(true)?;
    let (mut replies, mut requests) = stream.into_split();
    tokio::spawn(async move {
        let _ = copy(&mut stdin(), &mut requests).await;
        sleep(STAY).await;
    });
    let _ = copy(&mut replies, &mut stdout()).await;
    exit(3)
}

#[cfg(unix)]
mod pipe {
    use tokio::net::{UnixListener, UnixStream};

    pub(crate) fn listen(name: &str) -> std::io::Result<(String, UnixListener)> {
        let path = std::env::temp_dir().join(format!("CoreFxPipe_{name}"));
        let _ = std::fs::remove_file(&path);
        Ok((path.display().to_string(), UnixListener::bind(path)?))
    }

    pub(crate) async fn accept(listener: UnixListener) -> std::io::Result<UnixStream> {
        Ok(listener.accept().await?.0)
    }
}

#[cfg(windows)]
mod pipe {
    use tokio::net::windows::named_pipe::{NamedPipeServer, ServerOptions};

    pub(crate) fn listen(name: &str) -> std::io::Result<(String, NamedPipeServer)> {
        let path = format!(r"\\.\pipe\{name}");
        let server = ServerOptions::new().create(&path)?;
        Ok((path, server))
    }

    pub(crate) async fn accept(server: NamedPipeServer) -> std::io::Result<NamedPipeServer> {
        server.connect().await.map(|()| server)
    }
}
