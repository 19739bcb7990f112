//! Memory follows the workspace, not its history. It counts allocations, so it has a process of its own.

#[path = "../src/tests/editor.rs"]
mod editor;

use std::alloc::System;

use editor::{Editor, Folder};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn in_use() -> usize {
    let stats = ALLOCATOR.stats();
    stats.bytes_allocated - stats.bytes_deallocated
}

#[test]
fn edits_and_files_that_come_and_go_leave_nothing_behind() {
    let library = "function Get-Size ($Path) { $Path.Length + $offset }\n";
    let folder = Folder::with(&[("lib.ps1", library)]);
    (0..10).for_each(|it| {
        folder.write(&format!("job{it}.ps1"), format!(". $PSScriptRoot/lib.ps1\nfunction F{it} {{ Get-Size 1 }}"))
    });
    let mut editor =
        Editor::launch(&folder, folder.start(), |input, output| pwsh_server::run(input, output, Default::default()));
    editor.open("a.ps1", ". $PSScriptRoot/lib.ps1\n$v00000=Get-Size x\n");
    let mut edit = |numbers: std::ops::Range<u32>| {
        for number in numbers {
            // Each name is new, so that nothing may keep the names that it has seen.
            editor.replace("a.ps1", (1, 2), (1, 7), &format!("{number:05}"));
            // As in typing, most edits are overtaken by the next.
            if number % 5 != 4 {
                continue;
            }
            editor.diagnostics("a.ps1");
            assert_eq!(editor.ask("formatting", "a.ps1", (0, 0)).as_array().unwrap().len(), 2);
            if number % 25 == 24 {
                // As a build or a change of branch does, each under a path that is new.
                let name = format!("new{number}/job{number}.ps1");
                folder.write(&name, format!("function Passing{number} {{ $v{number} }}\n{}", "'text'\n".repeat(500)));
                editor.ask("rename", "a.ps1", (1, 2));
                assert!(editor.symbols().contains(&format!("Passing{number}")));
                std::fs::remove_dir_all(folder.path(&name).parent().unwrap()).unwrap();
                editor.ask("rename", "a.ps1", (1, 2));
            }
            if number % 50 == 49 {
                assert_eq!(editor.ask("references", "a.ps1", (1, 10)).as_array().unwrap().len(), 12);
                assert_eq!(editor.ask("references", "a.ps1", (1, 2)).as_array().unwrap().len(), 1);
            }
            editor.forget();
        }
        in_use()
    };
    let (settled, later) = (edit(0..500), edit(500..10_500));
    assert!(later < settled + settled / 5, "{settled} bytes grew to {later}");
}
