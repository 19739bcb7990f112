//! The bridge from end to end, with a server on a loopback port and `replay-pwsh` behind it.

mod access;
mod recorded;
mod release;
mod support;
mod tls;
mod turns;
mod wire;
