//! What the resolver makes of a file, as text.

use std::path::Path;

use expect_test::expect;
use pwsh_db::{Content, Database};
use pwsh_semantic::Semantics;

#[test]
fn frames_uses_and_edges() {
    let text = "$level = 1\nfunction Show($Name) {\n    $level\n}\nStart-Job { $using:level }\nShow\n";
    let mut db = Database::default();
    let file = db.set(Path::new("/w/a.ps1"), Content::Saved(text.into())).unwrap();
    expect![[r#"
        a.ps1
          Write $level on line 1
        function Show (a.ps1:2:1)
          Parameter $Name on line 2
          Read $level on line 3, may come from outside
          <- Child from a.ps1, at a call
        Runspace #2 (a.ps1:5:11)
          Read Using $level on line 5, may come from outside
          <- Remote from a.ps1, at Block(2)
    "#]]
    .assert_eq(&Semantics::new(&db).dump(file));
}
