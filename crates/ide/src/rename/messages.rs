//! Refusals and notices, in the user's words.

use pwsh_db::{Db, FileRange};
use pwsh_semantic::{Clash, Extent, Obstacle, Risk, Symbol, SymbolKind};

use super::{Refusal, Rename};

/// A message lists no more places than this.
const MAX_LISTED: usize = 10;

fn quoted(kind: SymbolKind, name: &str) -> String {
    match kind {
        SymbolKind::Variable | SymbolKind::Item | SymbolKind::Parameter => format!("`${name}`"),
        SymbolKind::Environment => format!("`$env:{name}`"),
        _ => format!("`{name}`"),
    }
}

fn shown(db: &dyn Db, symbol: &Symbol) -> String {
    let is_argument = symbol.place == symbol.spelling
        && symbol.place.file.text(db)[..symbol.place.range.start().into()].ends_with('-');
    if is_argument { format!("`-{}`", symbol.place.text(db)) } else { quoted(symbol.kind, symbol.spelling.text(db)) }
}

pub(super) fn obstacle(db: &dyn Db, symbol: &Symbol, obstacle: Obstacle) -> Refusal {
    let name = shown(db, symbol);
    let FileRange { file, range } = symbol.place;
    let installed = || Some(crate::installed::named_at(db, file, &pwsh_db::parse(db, file), range.start())?.0.module);
    Refusal(match (obstacle, symbol.kind) {
        (Obstacle::Undefined, _) if let Some(module) = installed() => {
            format!("{name} belongs to the installed module {module}, which is only read")
        }
        (Obstacle::BuiltIn, SymbolKind::Item) => {
            format!("{name} gets its value from a caller here, not from a block around it")
        }
        (Obstacle::BuiltIn, _) => format!("{name} is built into PowerShell, and cannot be renamed"),
        (Obstacle::Undefined, SymbolKind::Variable | SymbolKind::Environment) => {
            format!("nothing in the workspace assigns {name}, so what does would keep the old name")
        }
        (Obstacle::Undefined, _) => format!("{name} is not defined in the workspace"),
        (Obstacle::Forwarded(to), _) => format!(
            "{name} is forwarded by name to `{}` at {}, which needs the old one; pass it explicitly there",
            to.text(db),
            to.label(db)
        ),
        (Obstacle::LookedUpByName, SymbolKind::Member) => {
            format!("{name} is a method that .NET or DSC calls by that name")
        }
        (Obstacle::LookedUpByName, _) => {
            format!("PowerShell or a framework looks for {name} by that name, and would not find another")
        }
    })
}

pub(super) fn clash(db: &dyn Db, symbol: &Symbol, new_name: &str, clash: &Clash) -> Refusal {
    let (old, new) = (shown(db, symbol), quoted(symbol.kind, new_name));
    Refusal(match clash {
        Clash::Taken(place) => format!(
            "{new} is already in use at {}, where it would be confused with {old}; choose another name",
            place.label(db)
        ),
        Clash::Reserved => format!("{new} already has a meaning in PowerShell; choose another name"),
        Clash::Abbreviation(place) => format!(
            "with {new}, `-{}` at {} would no longer mean the parameter that it does now; write it out first",
            place.text(db),
            place.label(db)
        ),
        Clash::Export { pattern, file } => {
            let file = file.path(db).file_name().unwrap_or_default().to_string_lossy();
            format!("{file} exports {old} by the wildcard `{pattern}`, which {new} does not fit; list it there first")
        }
    })
}

pub(super) fn add_notices(db: &dyn Db, symbol: &Symbol, extent: &Extent, rename: &mut Rename) {
    let name = shown(db, symbol);
    for risk in &extent.risks {
        let notice = match risk {
            Risk::Exported(module) => {
                let what = if extent.parameters().len() == 0 { "" } else { "a function with " };
                format!("The module {module} exports {what}{name}. Its users outside this workspace must change too.")
            }
            Risk::Environment => format!("Other programs may set or read {name}. Only this workspace is changed."),
            Risk::InSchema => {
                format!("DSC passes {name} by the name in the resource's .schema.mof file. Change it there too.")
            }
            Risk::OtherFiles { files, read } => format!(
                "{name} is also renamed in {files} other {}, since the read at {} may get its value from another function.",
                if *files == 1 { "file" } else { "files" },
                read.label(db)
            ),
            Risk::SharedRead { functions, read } => format!(
                "{name} is renamed as a parameter of {functions} functions, \
                 since the read at {} takes it from whichever of them is calling.",
                read.label(db)
            ),
            Risk::OpaqueCode(place) => format!(
                "The code at {} runs text that is not in these scripts. If that text uses {name}, change it too.",
                place.label(db)
            ),
        };
        match risk {
            Risk::OpaqueCode(_) => _ = rename.opaque_code.get_or_insert(notice),
            _ => rename.notices.push(notice),
        }
    }
    if let Some(moved) = rename
        .suggested_move
        .as_ref()
        .filter(|it| extent.exporters.by_file_name == Some(it.file) && rename.change.is_certain())
    {
        let new_name = moved.to.file_name().unwrap_or_default().to_string_lossy();
        rename
            .notices
            .push(format!("The module's build exports {name} by its file's name. Rename that file to {new_name} too."));
    }
    let files = rename.change.by_file().map(|it| it[0].file);
    let signed: Vec<_> = files
        .filter(|it| is_signed(it.text(db)))
        .map(|it| it.path(db).file_name().unwrap_or_default().to_string_lossy().into_owned())
        .collect();
    if !signed.is_empty() {
        rename.notices.push(format!(
            "The edit voids the signature of {}. Sign again afterwards.",
            listed(signed.into_iter(), ", ")
        ));
    }
}

fn is_signed(text: &str) -> bool {
    text.trim_end().ends_with("# SIG # End signature block")
}

fn listed(items: impl ExactSizeIterator<Item = String>, between: &str) -> String {
    let more = items.len().saturating_sub(MAX_LISTED);
    let shown: Vec<_> = items.take(MAX_LISTED).chain((more > 0).then(|| format!("and {more} more"))).collect();
    shown.join(between)
}

fn places(db: &dyn Db, doubts: &[(FileRange, &str)]) -> (String, String) {
    let count = if doubts.len() == 1 { "1 place".to_owned() } else { format!("{} places", doubts.len()) };
    (count, listed(doubts.iter().map(|(place, reason)| format!("{} ({reason})", place.label(db))), "; "))
}

pub(super) fn undecided(db: &dyn Db, doubts: &[(FileRange, &str)]) -> Refusal {
    let (count, list) = places(db, doubts);
    Refusal(format!("{count} may or may not mean this name: {list}"))
}

pub(super) fn left_alone(db: &dyn Db, doubts: &[(FileRange, &str)]) -> String {
    let (count, list) = places(db, doubts);
    format!("Left unchanged, to check by hand, {count}: {list}.")
}
