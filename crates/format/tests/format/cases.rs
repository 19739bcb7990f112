use pwsh_format::ErrorKind;
use pwsh_settings::{LetterCase, Style, StyleOptions};
use toml::Table;

use crate::{format, settings, test_data};

fn read(name: &str) -> Table {
    std::fs::read_to_string(test_data(name)).unwrap().parse().unwrap()
}

#[test]
fn editors_give_the_wanted_text_with_every_line_end() {
    for (name, case) in read("cases.toml").into_iter().chain(read("styles.toml")) {
        let text = |key| case.get(key).and_then(|it| it.as_str());
        let (settings, input) = (settings(text("settings").unwrap_or("CodeFormatting")), text("input").unwrap());
        let mut style = StyleOptions::from(Style::from_name(text("style").unwrap_or("compatible")).unwrap());
        style.indent_regions = case.get("indent-regions").is_some();
        [style.keyword_case, style.operator_case] = [text("case").and_then(LetterCase::from_name); 2];
        let settings = settings.with_style(style);
        for end in ["\n", "\r\n", "\r"] {
            let wanted = text("output").unwrap_or(input).replace('\n', end);
            assert_eq!(format(&settings, &input.replace('\n', end)).unwrap(), wanted, "{name}");
        }
    }
}

#[test]
fn no_trap_springs() {
    for (name, trap) in read("traps.toml") {
        let list = |key| trap.get(key).into_iter().flat_map(|it| it.as_array().unwrap()).map(|it| it.as_str().unwrap());
        let result = format(&settings(trap["settings"].as_str().unwrap()), trap["input"].as_str().unwrap());
        if trap.get("unchanged").is_some() {
            assert!(matches!(result.unwrap_err().kind, ErrorKind::Syntax(_) | ErrorKind::Signed), "{name}");
            continue;
        }
        let text = result.unwrap();
        assert!(list("keep").chain(list("want")).all(|it| text.contains(it)), "{name}: {text}");
        assert!(!list("wrong").skip(1).any(|it| text.contains(it)), "{name}: {text}");
    }
}
