use pwsh_syntax::{Node, NodeKind};

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{arguments, constant, is_one_of};
use crate::rule::rule;

rule! {
    /// A constant for `-ComputerName`, other than the local machine.
    ///
    /// It gives away a server's name to whoever reads the script, and ties the script to that server.
    "PSAvoidUsingComputerNameHardcoded", Error
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let is_remote = |value: Node<'_>| {
        value.kind() == NodeKind::Number
            || constant(value).is_some_and(|it| !is_one_of(&it, &["localhost", ".", "::1", "127.0.0.1"]))
    };
    for (command, _) in arguments::uses(cx, "ComputerName").filter(|(_, value)| value.is_some_and(is_remote)) {
        let message = "the computer's name is written into the script; take it from a parameter";
        found.add(*command, message).id(command.name().unwrap_or_default());
    }
}
