//! Any text parses, its tokens give it back, and every node and error lies within it.
#![no_main]

use pwsh_syntax::ast::{CommandParameter, StringLiteral, Variable, View};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let tree = pwsh_syntax::parse(text);
    assert_eq!(tree.tokens().map(|it| it.text()).collect::<String>(), text);
    for node in tree.nodes() {
        assert!(node.parent().is_none_or(|it| it.range().contains_range(node.range())));
        StringLiteral::cast(node).map(|it| (it.content(), it.value()));
        Variable::cast(node).map(|it| (it.qualifier(), it.name()));
        CommandParameter::cast(node).map(CommandParameter::name);
    }
    assert!(tree.errors().iter().all(|it| text.get(std::ops::Range::<usize>::from(it.range)).is_some()));
});
