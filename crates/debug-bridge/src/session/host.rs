//! What a session is given by whoever runs it.

use tokio::sync::watch;

use crate::turns::Turns;
use crate::{Limits, Programs};

pub(crate) struct Host {
    pub(crate) programs: Programs,
    pub(crate) limits: Limits,
    pub(crate) turns: Turns,
    stop: watch::Sender<bool>,
}

impl Host {
    pub(crate) fn new(programs: Programs, limits: Limits) -> Self {
        Self { programs, limits, turns: Turns::default(), stop: watch::Sender::new(false) }
    }

    pub(crate) fn stop(&self) {
        self.stop.send_replace(true);
    }

    /// Returns once it is told to stop.
    pub(crate) async fn stopping(&self) {
        let _ = self.stop.subscribe().wait_for(|stop| *stop).await;
    }
}
