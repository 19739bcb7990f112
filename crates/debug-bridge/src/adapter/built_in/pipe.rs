//! The private pipe that the engine connects to.

pub(super) use os::Listener;

#[cfg(unix)]
mod os {
    use std::io;

    use tokio::net::{UnixListener, UnixStream};

    use crate::Result;
    use crate::scripts::Scripts;

    pub(in super::super) struct Listener(UnixListener);

    impl Listener {
        /// Gives the name for `NamedPipeClientStream` too, which takes a socket's full path.
        pub(in super::super) fn bind(scripts: &Scripts) -> Result<(Listener, String)> {
            let path = scripts.path("pipe");
            let listener = UnixListener::bind(&path).map_err(|error| {
                format!("Cannot listen on {}: {error}. Set TMPDIR to a folder with a short path.", path.display())
            })?;
            Ok((Listener(listener), path.display().to_string()))
        }

        pub(in super::super) async fn accept(self) -> io::Result<UnixStream> {
            Ok(self.0.accept().await?.0)
        }
    }
}

#[cfg(windows)]
mod os {
    use std::io;

    use tokio::net::windows::named_pipe::{NamedPipeServer, ServerOptions};

    use crate::Result;
    use crate::scripts::Scripts;
    use crate::token::random_hex;

    pub(in super::super) struct Listener(NamedPipeServer);

    impl Listener {
        /// By default only its owner and administrators can write to a pipe, and only from this computer.
        pub(in super::super) fn bind(_: &Scripts) -> Result<(Listener, String)> {
            let name = format!("pwsh-analyzer-{}", random_hex()?);
            let pipe = ServerOptions::new().first_pipe_instance(true).create(format!(r"\\.\pipe\{name}"));
            Ok((Listener(pipe.map_err(|error| format!("Cannot make a named pipe: {error}."))?), name))
        }

        pub(in super::super) async fn accept(self) -> io::Result<NamedPipeServer> {
            self.0.connect().await?;
            Ok(self.0)
        }
    }
}
