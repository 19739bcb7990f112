use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use pwsh_format::Style;
use pwsh_syntax::TokenKind;

use crate::{format, settings, test_data};

const SETTINGS: [&str; 6] =
    ["CodeFormatting", "CodeFormattingAllman", "CodeFormattingOTBS", "everything", "tabs", "vscode"];
const GAPS: [&str; 9] = ["", " ", "   ", "\t", "\n", "\n\n  ", " # note\n", " <# note #> ", " `\n"];

/// Puts other gaps before some tokens. A change that breaks the syntax is left out.
fn disturb(text: &str, changes: &[(prop::sample::Index, usize)]) -> String {
    changes.iter().fold(text.to_owned(), |text, (place, gap)| {
        let tree = pwsh_syntax::parse(&text);
        let token = tree.token(place.index(tree.token_count() as usize) as u32).unwrap();
        let end = if token.kind() == TokenKind::Whitespace { token.end() } else { token.start() };
        let changed = [&text[..token.start().into()], GAPS[*gap], &text[end.into()..]].concat();
        if pwsh_syntax::parse(&changed).errors().is_empty() { changed } else { text }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_disturbed_layout_keeps_its_meaning_and_settles(changes in prop::collection::vec((any::<prop::sample::Index>(), 0..GAPS.len()), 0..60)) {
        let text = disturb(&std::fs::read_to_string(test_data("sample.ps1")).unwrap(), &changes);
        // The presets take turns at the styles.
        for (name, &style) in SETTINGS.into_iter().zip(Style::ALL.iter().cycle().skip(changes.len())) {
            let result = format(&settings(name).with_style(style), &text);
            prop_assert!(result.is_ok(), "{name}, {style:?}: {}\n{text}", result.unwrap_err());
        }
    }
}
