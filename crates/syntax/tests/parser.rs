use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use pwsh_syntax::ast::{Function, StringLiteral, View};
use pwsh_syntax::{LineColumn, LineIndex, MAX_DEPTH, Tree, Unit, parse, reparse};

/// Also checks that the tokens are the text, and that each node lies within its parent.
fn sound_parse(text: &str) -> Tree {
    let tree = parse(text);
    assert!(tree.tokens().map(|it| it.text()).collect::<String>() == text, "tokens of {text:?}");
    assert!(
        tree.nodes().all(|it| it.parent().is_none_or(|parent| parent.range().contains_range(it.range()))),
        "{text:?}"
    );
    assert!(tree.errors().iter().all(|it| text.get(std::ops::Range::<usize>::from(it.range)).is_some()), "{text:?}");
    tree
}

fn scripts() -> impl Iterator<Item = (std::path::PathBuf, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test_data/syntax");
    let paths = std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    paths.filter(|it| it.extension().unwrap() == "ps1").map(|it| (it.clone(), std::fs::read_to_string(it).unwrap()))
}

#[test]
fn trees_are_as_recorded() {
    for (path, text) in scripts() {
        let tree = sound_parse(&text);
        assert_eq!(tree.errors().is_empty(), !path.ends_with("half_typed.ps1"), "{path:?}: {:?}", tree.errors());
        expect_test::expect_file![path.with_extension("tree")].assert_eq(&format!("{tree:?}"));
    }
}

#[test]
fn a_half_typed_statement_damages_only_itself() {
    for statement in
        ["if ($a", "$a = @{", "foreach ($a in", "Get-Item (", "'a", "\"$(", "$a.", "[int", "try {", "param("]
    {
        let tree = sound_parse(&format!("function First {{\n    {statement}\n}}\n\nfunction Second {{\n    1\n}}\n"));
        let names: Vec<_> = tree.root().children().filter_map(Function::cast).filter_map(Function::name).collect();
        assert_eq!((names, tree.errors().is_empty()), (vec!["First", "Second"], false), "{statement}");
    }
}

#[test]
fn nesting_has_a_limit_and_needs_no_large_stack() {
    let on_small_stack = std::thread::Builder::new().stack_size(512 << 10).spawn(|| {
        for (opener, closer) in
            [("(", ")"), ("{", "}"), ("@{a=", "}"), ("-not ", ""), ("$a[", "]"), ("if(1){", "}"), ("$a=", "")]
        {
            let nested = |depth: u32| format!("{}1{}", opener.repeat(depth as usize), closer.repeat(depth as usize));
            assert_eq!(sound_parse(&nested(MAX_DEPTH - 1)).errors(), [], "{opener}");
            assert!(sound_parse(&nested(50_000)).errors()[0].message.contains("1,000 levels"), "{opener}");
        }
        for link in ["1 + ", "a | ", "a && ", "1, "] {
            let last = &link[..1];
            assert_eq!(sound_parse(&(link.repeat(50_000) + last)).errors(), [], "{link}");
        }
    });
    on_small_stack.unwrap().join().unwrap();
}

#[test]
fn strings_have_their_values() {
    for (written, value) in [
        ("'a''b'", "a'b"),
        ("\"`u{263A}`t\"\"\"", "☺\t\""),
        ("@'\r\na\r\n'@", "a"),
        ("“a”", "a"),
        ("a` b'c d'", "a bc d"),
    ] {
        let tree = parse(&format!("f {written}"));
        assert_eq!(
            tree.nodes().filter_map(StringLiteral::cast).next_back().and_then(StringLiteral::value).unwrap(),
            value
        );
    }
}

#[test]
fn lines_end_three_ways_and_columns_count_in_units() {
    let text = "a\rb\r\n\n😀é$";
    let (lines, offset) = (LineIndex::new(text), (text.find('$').unwrap() as u32).into());
    for (unit, column) in [(Unit::Char, 2), (Unit::Utf16, 3), (Unit::Utf8, 6)] {
        assert_eq!(lines.position(text, offset, unit), LineColumn { line: 3, column });
        assert_eq!(lines.offset(text, LineColumn { line: 3, column }, unit), Some(offset));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_text_parses_and_gives_itself_back(text in r#"([ a1$@"'`(){}\[\]<>#|&;,.:=%?!*+\r\n–“’é😀\x00-]|if|class|param|switch|function){0,40}"#) {
        sound_parse(&text);
    }

    #[test]
    fn any_part_of_a_script_parses(start: prop::sample::Index, end: prop::sample::Index) {
        for (_, text) in scripts() {
            let [start, end] = [&start, &end].map(|it| text.floor_char_boundary(it.index(text.len())));
            sound_parse(&[&text[..start], &text[end..]].concat());
        }
    }
}

/// Where it is, the square root of the bytes that it removes, and what it inserts.
type Edit = (prop::sample::Index, usize, &'static str);

/// What can join two statements, split one, or hide the next.
#[rustfmt::skip]
const EDITS: &[&str] = &[
    "", "", "a", "1", " ", "\n", "\r", "\r\n", "é", "è", ";", "`", "`\n", "#", "<#", "#>", "'", "\"", "{", "}", "(", ")", "|", "| a",
    "$a =", "&&", "[a]", "[a()]\n", "else {}", "catch {}", "if (1) {}", "function", "function f {}\n", "} function g {", "<# #>",
    "class C {}\n", "configuration c {}", "param()", "process {}", "using namespace a\n", "@a", "#requires -x\n", ":l ", "1 = 2",
];

#[test]
fn a_reparse_gives_the_tree_of_a_fresh_parse() {
    let between =
        ["\n", "", "\r\n# c\r\n", ";", "\nif ($a) { 1 }\n", "\n[int]\n", "\nclass C {}\n", "\na | b\n", "\n'é'\n"];
    let mut bodies: Vec<_> =
        scripts().map(|it| it.1).flat_map(|it| it.lines().map(str::to_owned).collect::<Vec<_>>()).collect();
    bodies.retain(|it| parse(&format!("function f {{{it}\n}}")).errors().is_empty());
    let functions = prop::collection::vec((prop::sample::select(bodies), prop::sample::select(between.to_vec())), 1..5);
    let edits = prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, prop::sample::select(EDITS)), 1..8);
    let config =
        ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
    let reused = std::cell::Cell::new(0);
    let check = |(functions, edits): (Vec<(String, &str)>, Vec<Edit>)| {
        let mut old =
            parse(&functions.iter().map(|(body, gap)| format!("function f {{{body}\n}}{gap}")).collect::<String>());
        for (at, removed, new) in edits {
            let text = old.text();
            let start = text.floor_char_boundary(at.index(text.len() + 1));
            let fresh =
                parse(&[&text[..start], new, &text[text.ceil_char_boundary(start + removed * removed)..]].concat());
            if let Some(tree) = reparse(&old, fresh.shared_text()) {
                prop_assert!(tree == fresh, "from {text:?} to {:?}", fresh.text());
                reused.set(reused.get() + 1);
                old = tree;
            }
        }
        Ok(())
    };
    proptest::test_runner::TestRunner::new(config).run(&(functions, edits), check).unwrap();
    assert!(reused.get() > 3000, "only {} edits were reparsed", reused.get());
}
