use super::*;

#[test]
fn every_entry_is_found_in_any_case() {
    assert!(commands().iter().all(|it| command(&it.name().to_uppercase()) == Some(it)));
    assert!(aliases().iter().all(|it| alias(&it.name().to_uppercase()) == Some(it)));
    assert!(accelerators().iter().all(|it| accelerator(&it.name().to_uppercase()) == Some(it)));
    assert!(verbs().all(|it| verb(&it.to_lowercase()) == Some(it)));
    assert!(variables().all(|it| variable(&it.to_uppercase()) == Some(it)));
    assert_eq!((command(""), command("Get-Größe"), verb("Fetch")), (None, None, None));
}

#[test]
fn a_parameter_has_its_facts() {
    let scope = command("set-executionpolicy").unwrap().parameter("SCOPE").unwrap();
    assert_eq!(scope.positions().collect::<Vec<_>>(), [1]);
    assert_eq!(scope.values().next(), Some("Process"));
    assert!(!scope.is_mandatory() && !scope.is_switch());
}

#[test]
fn parameters_resolve_by_name_alias_and_prefix() {
    let resolve = |written| resolve_command("gci").unwrap().resolve_parameter(written).map(Parameter::name);
    assert_eq!(resolve("lp"), Some("LiteralPath"));
    assert_eq!(resolve("rec"), Some("Recurse"));
    assert_eq!(resolve("ea"), Some("ErrorAction"));
    assert_eq!(resolve("de"), Some("Depth"));
    assert_eq!([resolve("f"), resolve("error"), resolve("é")], [None; 3]);
}

#[test]
fn aliases_that_shadow_programs_are_marked() {
    assert!(alias("curl").unwrap().is_windows_only());
    assert!(!alias("%").unwrap().is_windows_only());
}
