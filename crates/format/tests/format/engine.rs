use std::sync::{Arc, Mutex};

use pwsh_format::{Aspects, Editor, EditorInfo, Edits, FormatSettings, Formatter, Preset, Script, Strategy};

type Log = Arc<Mutex<Vec<String>>>;

/// Replaces each `from` with `to`, and logs the text that it sees.
struct Replace {
    info: EditorInfo,
    from: &'static str,
    to: &'static str,
    log: Log,
}

fn replace(name: &'static str, from: &'static str, to: &'static str, changes: Aspects) -> Replace {
    Replace { info: EditorInfo::new(name, "").changes(changes), from, to, log: Log::default() }
}

impl Editor for Replace {
    fn info(&self) -> &EditorInfo {
        &self.info
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        self.log.lock().unwrap().push(script.text().to_owned());
        script.text().match_indices(self.from).for_each(|(at, from)| edits.replace(at..at + from.len(), self.to));
    }
}

fn error(editors: impl IntoIterator<Item = Replace>, text: &str) -> String {
    let builder = editors.into_iter().fold(Formatter::builder(Preset::CodeFormatting), |it, editor| it.editor(editor));
    builder.build().unwrap().format(text).unwrap_err().to_string()
}

#[test]
fn overlapping_editors_are_merged_and_only_the_loser_runs_again() {
    let (winner, loser) =
        (replace("Winner", "ab", "Ab", Aspects::COMMENTS), replace("Loser", "bc", "bC", Aspects::COMMENTS));
    let logs = [winner.log.clone(), loser.log.clone()];
    let formatter = Formatter::builder(FormatSettings::default()).editor(winner).editor(loser).build().unwrap();
    assert_eq!(formatter.format("# abc bc").unwrap(), "# AbC bC");
    // The last text is that of the pass which finds nothing more to do.
    assert_eq!(*logs[0].lock().unwrap(), ["# abc bc", "# AbC bC"]);
    assert_eq!(*logs[1].lock().unwrap(), ["# abc bc", "# Abc bC", "# AbC bC"]);
}

#[test]
fn editors_that_undo_each_other_are_named() {
    let editors = [replace("Up", "x", "y", Aspects::COMMENTS), replace("Down", "y", "x", Aspects::COMMENTS)];
    assert!(error(editors, "$a=1 # x").ends_with("formatting it with Up and Down never comes to an end"));
}

#[test]
fn the_last_net_names_the_editor_and_the_line() {
    for (from, to) in [("'b'", "'c'"), ("# note", ""), ("'b'\n", "'b' "), ("{ 3 }", "{ 3"), ("-eq", "-EQ")] {
        let text = "if (1){\n1 }\nWrite-Output (1 -eq 1) 'b'\n{ 3 } # note\n";
        let formatter = Formatter::builder(Preset::CodeFormatting).skip(["PSUseCorrectCasing"]);
        let error =
            formatter.editor(replace("Careless", from, to, Aspects::LAYOUT)).build().unwrap().format(text).unwrap_err();
        assert!(
            error.to_string().contains("Careless would change") && error.position.unwrap().0 >= 3,
            "{from}: {error}"
        );
    }
}

#[test]
fn a_change_of_code_excuses_no_other_editor() {
    let editors = [replace("Fix", "1", "2", Aspects::CODE), replace("Careless", "'a'", "'b'", Aspects::LAYOUT)];
    assert!(error(editors, "1; 'a'").contains("Careless"));
}

#[test]
fn a_large_script_gives_the_same_text_on_many_threads() {
    let text = "IF($a){\n$b=@{\nc=1\ndd=2}}\n".repeat(15_000);
    let with = |strategy| {
        Formatter::builder(Preset::CodeFormatting).strategy(strategy).build().unwrap().format(&text).unwrap()
    };
    assert!(with(Strategy::Concurrent) == with(Strategy::Serial));
}

#[test]
fn an_edit_allocates_nothing() {
    let mut edits = Edits::default();
    let counted = allocation_counter::measure(|| (0..100_000).for_each(|it| edits.replace(it..it + 1, "text")));
    // Two buffers that double as they fill.
    assert!((2..40).contains(&counted.count_total), "{counted:?}");

    let formatter = Formatter::new(Preset::CodeFormatting);
    let allocations = |lines| {
        let text = "IF($a){\n$b=1,2}\n".repeat(lines);
        allocation_counter::measure(|| drop(formatter.format(&text))).count_total
    };
    let (few, many) = (allocations(100), allocations(10_000));
    assert!(many < 2 * few, "{few} allocations for 700 edits, and {many} for 70,000");
}
