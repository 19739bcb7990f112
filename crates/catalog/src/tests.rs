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
    assert_eq!(scope.memberships()[0].position, Some(1));
    assert_eq!(scope.values().next(), Some("Process"));
    assert!(!scope.memberships()[0].is_mandatory && !scope.is_switch());
}

#[test]
fn aliases_that_shadow_programs_are_marked() {
    assert!(alias("curl").unwrap().is_windows_only());
    assert!(!alias("%").unwrap().is_windows_only());
}
