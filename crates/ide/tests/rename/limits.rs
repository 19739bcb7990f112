//! Shapes that go past the resolver's limits on effort. However large one is, its far end is renamed or asked about.

use std::path::Path;

use pwsh_db::{Content, Database};

/// `«…»` is repeated, with its number for `%` and the next for `#`, and `@@` is the count. The rename starts at `‸`, and
/// must not pass over the name after `¦`. `=== NAME` starts another file.
const SHAPES: &[&str] = &[
    "$‸far = 1\nforeach ($it in «'no%.ps1', »'end.ps1') { . \"$PSScriptRoot/$it\" }\n=== end.ps1\n$¦far",
    "$‸far = 1\n$p0 = \"$PSScriptRoot/end.ps1\"\n«$p# = $p%\n». $p@@\n=== end.ps1\n$¦far",
    "$‸far = 1\n$p = 'end.ps1'\n«if ($c) { $p = 'no%.ps1' }\n». $p\n=== end.ps1\n$¦far",
    "$b0 = { $¦far }\n«$b# = $b%\n»function F { $‸far = 1; & $b@@ }\nF",
    "«function F%($b) { F# $b }\n»function F@@($b) { $‸far = 1; & $b }\nF0 { $¦far }",
    "function F($‸far) { }\nfunction G0($t) { F @t }\n«function G#($t) { G% $t }\n»G@@ @{ ¦far = 1 }",
    "function F($‸far) { }\nfunction G0 { @{ ¦far = 1 } }\n«function G# { G% }\n»$t = G@@\nF @t",
    "function ‸Get-Far { }\n$n0 = '¦Get-Far'\n«$n# = $n%\n»& $n@@",
    "function F($‸far) { }\nSet-Alias a0 F\n«Set-Alias a# a%\n»a@@ -¦far 1",
    "class C { $‸far }\n$o0 = [C]::new()\n«$o# = $o%\n»$o@@.¦far",
    "function F { $‸far = 1; $t = @{ «k% = { }; »last = { $¦far } }; & $t[$key] }\nF",
    "function F { «$far = %; »$‸far = 1; G }\nfunction G { $¦far }\nF",
];

fn expand(shape: &str, count: usize) -> String {
    let repeat = |part: &str| {
        (0..count).map(|it| part.replace('%', &it.to_string()).replace('#', &(it + 1).to_string())).collect()
    };
    let parts = shape.split(['«', '»']).enumerate();
    parts
        .map(|(index, part)| if index % 2 == 1 { repeat(part) } else { part.replace("@@", &count.to_string()) })
        .collect()
}

fn reaches_the_far_end(text: &str) -> bool {
    let (mut db, mut marks) = (Database::default(), Vec::new());
    for part in format!("main.ps1\n{text}").split("=== ") {
        let (name, code) = part.split_once('\n').unwrap();
        let plain = |it: &str| it.replace(['‸', '¦'], "");
        let file = db.set(&Path::new("/w").join(name), Content::Saved(plain(code).into())).unwrap();
        marks.extend(
            code.match_indices(['‸', '¦']).map(|(at, mark)| (mark == "¦", file, plain(&code[..at]).len() as u32)),
        );
    }
    marks.sort();
    let [(_, file, cursor), (_, far_file, far)] = marks[..] else { panic!("{text}") };
    let rename = pwsh_ide::rename(&db, file, cursor.into(), "Renamed", &Default::default()).unwrap();
    rename.change.edits.iter().any(|it| it.file == far_file && it.range.contains(far.into()))
}

#[test]
fn no_limit_drops_a_place() {
    let mut faults = Vec::new();
    for shape in SHAPES {
        let dropped = [1, 9, 70, 1100].into_iter().find(|&it| !reaches_the_far_end(&expand(shape, it)));
        faults.extend(dropped.map(|it| format!("at {it}: {shape:?}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
