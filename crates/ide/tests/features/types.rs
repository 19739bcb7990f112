//! The types of expressions. The cases are in `test_data/types`.

use pwsh_semantic::{Inferred, Semantics, Type};

use crate::workspace;

fn cases() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("../../../../test_data/types/cases.txt").lines();
    lines.filter(|it| !it.starts_with('#')).filter_map(|it| it.rsplit_once(" =>")).map(|it| (it.0, it.1.trim()))
}

fn infer(code: &str) -> Inferred {
    let (db, file, _) = workspace(code);
    let tree = pwsh_db::parse(&db, file);
    Semantics::new(&db).types(file, &tree).type_of(tree.root().children().last().unwrap())
}

fn is_nameless(of: &Type) -> bool {
    matches!(of, Type::Foreign(name) if name.is_empty())
}

#[test]
fn each_case_has_its_types() {
    let wrong = cases().filter_map(|(code, wanted)| {
        let found = infer(code);
        let names = found.types.iter().map(|it| if is_nameless(it) { "?".to_owned() } else { it.to_string() });
        let (guess, many) = ((!found.is_certain()).then(|| "~".into()), found.may_be_many.then(|| "*".into()));
        let got = guess.into_iter().chain(names).chain(many).collect::<Vec<_>>().join(" ");
        (got != wanted).then(|| format!("{code} => {got}   (and not {wanted})\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn powershell_agrees_with_each_certain_answer() {
    let (folder, mut script) = (tempfile::tempdir().unwrap(), String::new());
    for (index, (code, _)) in cases().enumerate() {
        let found = infer(code);
        if found.is_certain() && !found.types.iter().any(is_nameless) {
            let tree = pwsh_syntax::parse(code);
            let (before, last) = code.split_at(tree.root().children().last().unwrap().start().into());
            let fits: Vec<_> = found.types.iter().map(|it| format!("$each -is [{it}]")).collect();
            let (values, fits) = (if found.may_be_many { "$value" } else { ", $value" }, fits.join(" -or "));
            let test = format!(
                "{before}$value = {last}\nforeach ($each in {values}) {{ if (-not ({fits})) {{ 'wrong: {index}' }} }}"
            );
            std::fs::write(folder.path().join(format!("{index}.ps1")), test).unwrap();
            script.push_str(&format!("./{index}.ps1;"));
        }
    }
    let mut pwsh = std::process::Command::new("pwsh");
    let Ok(run) = pwsh.args(["-NoProfile", "-Command", &format!("{script}'done'")]).current_dir(&folder).output()
    else {
        assert!(std::env::var_os("CI").is_none(), "CI must have pwsh");
        return eprintln!("skipped: this test needs pwsh");
    };
    assert_eq!((String::from_utf8_lossy(&run.stdout).trim(), &*String::from_utf8_lossy(&run.stderr)), ("done", ""));
}

#[test]
fn a_long_chain_of_assignments_is_unknown_and_no_trouble() {
    let chain: String = (0..5000).map(|it| format!("$v{} = $v{it}\n", it + 1)).collect();
    assert!(!infer(&format!("$v0 = 1\n{chain}$v5000")).is_certain());
    assert!(infer(&format!("[{}int{}]1", "Collections.Generic.List[".repeat(50), "]".repeat(50))).is_certain());
}

#[test]
fn many_additions_in_a_loop_keep_their_type() {
    let found = infer(&format!("$text = ''; while (1) {{ {} }}; $text", "if ($a) { $text += $b }\n".repeat(40)));
    assert!(found.certain().is_some_and(|it| it.is("String")));
}
