//! `debug adapter`: our own adapter on standard input and output.

use std::path::Path;

use tokio::io::BufReader;

use crate::adapter::{Adapter, Event};
use crate::{Limits, Programs, Result, dap, server};

/// Runs until the editor disconnects or closes the input. A missing `pwsh` is the answer to `launch` or `attach`,
/// where an editor shows it.
pub async fn serve_stdio(pwsh: Option<&Path>) -> Result<()> {
    let limits = Limits::default();
    let stop = server::stop_signal()?;
    let mut adapter = Adapter::start(&Programs::built_in(pwsh), limits);
    let requests = async {
        let mut input = BufReader::with_capacity(64 << 10, tokio::io::stdin());
        let unreadable = |error| format!("cannot read the editor's message: {error}");
        while let Some(message) = dap::read(&mut input, limits.message).await.map_err(unreadable)? {
            adapter.input.push(message);
            adapter.input.advance().await;
        }
        // The last requests may still be on their way.
        tokio::time::sleep(std::time::Duration::from_millis(50)).await;
        Ok(())
    };
    let answers = async {
        let mut output = tokio::io::stdout();
        while let Some(Event::Message(message)) = adapter.events.recv().await
            && dap::write(&mut output, &message).await.is_ok()
        {}
        Ok(())
    };
    let result = tokio::select! {
        result = requests => result,
        result = answers => result,
        () = stop => Ok(()),
    };
    adapter.end().await;
    result
}
