//! Holds each case's rename against its marks.

use pwsh_db::{Database, File};
use pwsh_ide::{Change, Edit, RenameOptions};
use pwsh_semantic::Semantics;
use pwsh_settings::Uncertain;

use crate::case::{self, Case, Mark, Need};

#[test]
fn each_case_has_its_outcome() {
    let cases = case::all();
    let faults: Vec<_> = cases.iter().filter_map(|it| Some(format!("{}: {}", it.name, judge(it).err()?))).collect();
    assert!(
        cases.len() > 150 && faults.is_empty(),
        "{} of {} cases failed:\n\n{}",
        faults.len(),
        cases.len(),
        faults.join("\n\n")
    );
}

#[test]
fn highlight_shows_the_references_that_are_in_its_file() {
    for case in case::all() {
        let (db, files) = case.database();
        let file = files[case.cursor.0];
        let Some(symbol) = Semantics::new(&db).symbol_at(file, (case.cursor.1 as u32).into()) else { continue };
        let mut references = Semantics::new(&db).occurrences(&symbol);
        references.retain(|it| it.place.file == file);
        assert_eq!(Semantics::new(&db).occurrences_in_file(&symbol), references, "{}", case.name);
    }
}

fn judge(case: &Case) -> Result<(), String> {
    let (db, files) = case.database();
    let options = RenameOptions {
        function_alias: case.has("createFunctionAlias=true"),
        parameter_alias: case.has("createParameterAlias=true"),
        ..RenameOptions::default()
    };
    let choices = [
        ("=include", Uncertain::Include),
        ("=skip", Uncertain::Skip),
        ("acceptDisclaimer=true", Uncertain::Skip),
        ("=refuse", Uncertain::Refuse),
    ];
    let uncertain = choices.iter().find(|it| case.has(it.0)).map_or(Uncertain::Ask, |it| it.1);
    let outcome = pwsh_ide::rename(&db, files[case.cursor.0], (case.cursor.1 as u32).into(), &case.new_name, &options);
    let rename = match (outcome.and_then(|it| it.settle(&db, uncertain)), &*case.outcome) {
        (Err(_), "refused" | "nothing") => return Ok(()),
        (Err(refusal), _) => return Err(format!("refused: {refusal}")),
        (Ok(_), "refused" | "nothing") => return Err("not refused".to_owned()),
        (Ok(rename), _) => rename,
    };
    let touches = |edit: &Edit, mark: &Mark| {
        edit.file == files[mark.file]
            && usize::from(edit.range.start()) <= mark.range.end
            && mark.range.start <= edit.range.end().into()
    };
    let (doubts, certain): (Vec<_>, Vec<_>) = rename.change.edits.iter().cloned().partition(|it| it.doubt.is_some());
    if let Some(edit) =
        doubts.iter().find(|edit| !case.marks.iter().any(|it| it.need != Need::Must && touches(edit, it)))
    {
        return Err(format!(
            "needlessly uncertain at {}: {:?}",
            pwsh_db::FileRange { file: edit.file, range: edit.range }.label(&db),
            edit.doubt
        ));
    } else if case.has("either") {
        return compare(case, &db, &files, rename.change.edits, &[Need::Must, Need::Uncertain]);
    } else if let Some(mark) =
        case.marks.iter().find(|it| it.need == Need::Uncertain && !doubts.iter().any(|edit| touches(edit, it)))
    {
        return Err(format!("not shown as uncertain: {:?}", &case.files[mark.file].1[mark.range.clone()]));
    } else if case.outcome == "review" && doubts.is_empty() {
        return Err("nothing is asked".to_owned());
    } else if case.has("notice") && rename.notices.is_empty() && rename.opaque_code.is_none() {
        return Err("no notice".to_owned());
    }
    compare(case, &db, &files, certain, &[Need::Must])?;
    let all_have_names = case.marks.iter().all(|it| !it.texts.is_empty());
    if all_have_names {
        compare(case, &db, &files, rename.change.edits, &[Need::Must, Need::Uncertain])
    } else {
        Ok(())
    }
}

fn compare(case: &Case, db: &Database, files: &[File], edits: Vec<Edit>, needed: &[Need]) -> Result<(), String> {
    let changed = Change { edits, moves: Vec::new() }.apply(db);
    for (index, (path, old)) in case.files.iter().enumerate() {
        let actual = changed.iter().find(|it| it.0 == files[index]).map_or(old, |it| &it.1);
        let mut allowed = vec![old.clone()];
        for mark in
            case.marks.iter().rev().filter(|it| it.file == index && (needed.contains(&it.need) || it.need == Need::May))
        {
            let choices =
                mark.texts.iter().map(String::as_str).chain((mark.need == Need::May).then(|| &old[mark.range.clone()]));
            allowed = choices
                .flat_map(|text| {
                    allowed.iter().map(move |it| format!("{}{text}{}", &it[..mark.range.start], &it[mark.range.end..]))
                })
                .collect();
        }
        // How inserted code is laid out is a matter of taste.
        let inserts = case.marks.iter().any(|it| it.range.is_empty());
        let plain = |text: &str| text.replace(|it: char| inserts && (it.is_whitespace() || it == ';'), "");
        if !allowed.iter().any(|it| plain(it) == plain(actual)) {
            let lines = allowed[0]
                .lines()
                .zip(actual.lines())
                .filter(|it| it.0 != it.1)
                .map(|it| format!("  expected {}\n  actual   {}", it.0, it.1));
            return Err(format!("{}\n{}", path.display(), lines.collect::<Vec<_>>().join("\n")));
        }
    }
    Ok(())
}
