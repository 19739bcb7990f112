//! `cargo xtask windows`: builds for Windows on Debian, and runs under Wine the tests of all that touches the system.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::project;

/// Debian's own Rust can build the standard library for Windows, so no download from rustup is needed.
const PACKAGES: &str = "rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64-win32 wine wine64";
const CRATES: [&str; 5] = ["pwsh-analyzer", "pwsh-debug-bridge", "pwsh-project", "pwsh-server", "pwsh-vfs"];

const BEYOND_WINE: [&str; 7] = [
    // It has no git.
    "git_applies_a_diff",
    "what_git_tracks",
    // It takes too long to start 400 processes.
    "after_each_of_200_kills",
    // Wine 8 cannot list `\\.\pipe\`.
    "every_route_needs_the_token_and_no_origin",
    "lists_a_live_host_and_its_runspaces",
    "only_a_trusted_current_certificate_for_the_host_is_taken",
    // It reports no change in a nested folder that came while it was watching.
    "follows_the_disk",
];

/// Rust's standard library needs this function, and Wine 8 lacks it.
const RANDOM_BYTES: &str = "
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID data, ULONG size);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return SystemFunction036(data, size); }
";

/// `words` go to the tests.
pub(crate) fn test(words: &[String]) -> Result<()> {
    for needed in ["/usr/bin/cargo", "/usr/lib/rustlib/src/rust", "/usr/bin/x86_64-w64-mingw32-gcc", "/usr/bin/wine"] {
        ensure!(Path::new(needed).exists(), "{needed} is missing: apt-get install {PACKAGES}");
    }
    let folder = project::target().join("windows");
    let prefix = folder.join("wine");
    let command = |program: &str| {
        let mut command = Command::new(program);
        command.current_dir(project::root()).env("WINEPREFIX", &prefix).env("WINEDEBUG", "-all");
        // Wine reads file names in the locale's encoding, and would offer to download its Mono and Gecko.
        command.env("LC_ALL", "C.UTF-8").env("WINEDLLOVERRIDES", "mscoree,mshtml=");
        command
    };

    let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
    let shares = prefix.join("dosdevices/unc/localhost");
    if !shares.exists() {
        fs::create_dir_all(&prefix)?;
        project::run(command("wine").arg("wineboot"))?;
        let source = folder.join("random.c");
        fs::write(&source, RANDOM_BYTES)?;
        project::run(
            command("x86_64-w64-mingw32-gcc").arg("-shared").arg(source).arg("-ladvapi32").arg("-o").arg(library),
        )?;
        // As on Windows, `\\localhost\C$` is drive C.
        fs::create_dir_all(&shares)?;
        project::run(command("ln").arg("-s").arg(prefix.join("drive_c")).arg(shares.join("C$")))?;
    }

    let mut cargo = command("/usr/bin/cargo");
    cargo.env("RUSTC", "/usr/bin/rustc").env("RUSTC_BOOTSTRAP", "1").env("CARGO_TARGET_DIR", &folder);
    cargo.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine").env("CARGO_PROFILE_DEV_DEBUG", "false");
    cargo.args(["test", "--locked", "--no-fail-fast", "-Zbuild-std", "--target", "x86_64-pc-windows-gnu"]);
    cargo.args(CRATES.iter().flat_map(|it| ["--package", it]));
    project::run(cargo.args(["--tests", "--"]).args(BEYOND_WINE.iter().flat_map(|it| ["--skip", it])).args(words))
}
