//! What Windows PowerShell 5.1 and PowerShell 7 lack of each other. The catalog tells what only Windows has, and
//! `data/editions.txt` the rest.

use std::sync::LazyLock;

use pwsh_syntax::name;
use rustc_hash::FxHashMap;

use crate::context::{Call, Context};
use crate::rule::Rule;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Platform {
    Desktop,
    CoreOnWindows,
    CoreElsewhere,
}

#[derive(Clone, Copy)]
enum Only {
    Desktop,
    Core,
    Windows,
}

/// The platforms that a rule's option names. With none, both editions on Windows.
pub(crate) struct Targets(Vec<Platform>);

static TABLE: LazyLock<FxHashMap<String, Only>> = LazyLock::new(|| {
    let (mut table, mut only) = (FxHashMap::default(), Only::Windows);
    for line in include_str!("../../data/editions.txt").lines().filter(|it| !it.starts_with('#')) {
        match (line, line.split_once(": ")) {
            ("[desktop]", _) => only = Only::Desktop,
            ("[core]", _) => only = Only::Core,
            ("[windows]", _) => only = Only::Windows,
            (_, Some((commands, parameters))) => {
                let pairs = commands
                    .split(' ')
                    .flat_map(|command| parameters.split(' ').map(move |it| format!("{command} {it}")));
                table.extend(pairs.map(|it| (it.to_lowercase(), only)));
            }
            _ => table.extend(line.split_whitespace().map(|it| (it.to_lowercase(), only))),
        }
    }
    table
});

impl Targets {
    /// The names are those of PSScriptAnalyzer's profiles: `desktop-5.1.14393.206-windows`, `win-8_x64_..._core`.
    pub(crate) fn of(cx: &Context<'_>, rule: &Rule, option: &str) -> Self {
        let platform = |profile: &String| {
            let profile = profile.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
            match () {
                () if profile.contains("desktop") || profile.contains("framework") => Platform::Desktop,
                () if profile.starts_with("win") || profile.contains("windows") => Platform::CoreOnWindows,
                () => Platform::CoreElsewhere,
            }
        };
        let mut named: Vec<_> = cx.strings_option(rule, option).iter().flatten().map(platform).collect();
        named.sort_unstable();
        named.dedup();
        Self(if named.is_empty() { vec![Platform::Desktop, Platform::CoreOnWindows] } else { named })
    }

    /// In words, the targets that lack something.
    fn lacking(&self, only: Only) -> Option<String> {
        let name = |platform: &Platform| match (platform, only) {
            (Platform::Desktop, Only::Core) => Some("Windows PowerShell 5.1"),
            (Platform::CoreOnWindows, Only::Desktop) => Some("PowerShell 7 on Windows"),
            (Platform::CoreElsewhere, Only::Desktop | Only::Windows) => Some("PowerShell 7 on Linux and macOS"),
            _ => None,
        };
        Some(self.0.iter().filter_map(name).collect::<Vec<_>>().join(" or ")).filter(|it| !it.is_empty())
    }

    /// A command that the script defines itself is lacking nowhere.
    pub(crate) fn lacking_command(&self, cx: &Context<'_>, call: &Call<'_>) -> Option<String> {
        let listed = TABLE
            .get(&*name::fold(call.built_in.map_or(&*call.name, |it| it.name())))
            .filter(|_| call.name.contains('-') || call.built_in.is_some());
        let only = listed.copied().or_else(|| call.built_in?.is_windows_only().then_some(Only::Windows))?;
        self.lacking(only).filter(|_| !cx.script.definitions().redefines(&call.name))
    }

    pub(crate) fn lacking_parameter(&self, command: &str, parameter: &str) -> Option<String> {
        self.lacking(*TABLE.get(&format!("{command} -{parameter}").to_lowercase())?)
    }

    /// A row may name the type, or a namespace around it.
    pub(crate) fn lacking_type(&self, written: &str) -> Option<String> {
        let name = super::types::canonical(written).to_lowercase();
        let mut prefixes = std::iter::successors(name.split('[').next(), |it| Some(it.rsplit_once('.')?.0));
        self.lacking(*prefixes.find_map(|it| TABLE.get(&format!("[{it}]")))?)
    }
}

/// The parameters that the providers of Windows and transactions add.
#[rustfmt::skip]
const OF_WINDOWS: &[&str] = &["UseTransaction", "usetx", "Stream", "Type", "CodeSigningCert", "DeleteKey", "Concatenate"];

/// Whether some edition or system has a parameter that starts so. The catalog was recorded on Linux.
pub(crate) fn is_on_some_platform(command: &str, written: &str) -> bool {
    let start = format!("{command} -{written}").to_lowercase();
    TABLE.keys().any(|it| it.starts_with(&start)) || OF_WINDOWS.iter().any(|it| name::starts_with(it, written))
}

pub(crate) fn differs_by_platform(command: &str) -> bool {
    let start = format!("{command} -").to_lowercase();
    TABLE.iter().any(|(entry, only)| entry.starts_with(&start) && matches!(only, Only::Desktop))
}
