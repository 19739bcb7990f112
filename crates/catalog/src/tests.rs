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

#[test]
fn pester_is_apart_from_what_powershell_ships() {
    assert!(command("It").is_none() && pester_command("Get-Date").is_none());
    assert!(pester_command("should").unwrap().parameter("BeExactly").unwrap().is_switch());
}

#[test]
fn every_type_is_found_in_any_case() {
    assert!(types().all(|it| find_type(&it.full_name().to_uppercase(), it.generic_parameters().count()) == Some(it)));
    assert_eq!(find_type("regex", 0), find_type("Text.RegularExpressions.Regex", 0));
    assert_eq!((find_type("Collections.Generic.List", 0), find_type("Größe", 0), find_type("", 0)), (None, None, None));
}

#[test]
fn a_type_has_its_members() {
    let list = find_type("System.Collections.Generic.List", 1).unwrap();
    assert_eq!((list.item(), list.kind()), (Some("!T"), TypeKind::Class));
    let format = find_type("string", 0).unwrap().members_named("format");
    assert!(format.into_iter().any(|it| it.is_static && it.takes(9) && !it.takes(0)));
    assert!(find_type("IO.FileInfo", 0).unwrap().declares("BaseName"));
    assert!(is_member_name("tostring") && !is_member_name("ToStrin"));
}
