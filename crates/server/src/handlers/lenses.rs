//! Code lenses. Their commands are the client's: `docs/editors.md` lists them.

use lsp_types::{CodeLens, CodeLensParams, Command, Uri};
use pwsh_ide::Lens;
use serde_json::{Value, json};

use crate::Result;
use crate::context::Snapshot;

pub(crate) fn list(snapshot: &Snapshot, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
    let uri = params.text_document.uri;
    let file = snapshot.file(&uri)?;
    let (lines, mut lenses) = (snapshot.lines(file), Vec::new());
    for lens in pwsh_ide::lenses(&pwsh_db::parse(&snapshot.db, file)) {
        match lens {
            Lens::References(name) => {
                lenses.push(CodeLens { range: lines.range(name), command: None, data: Some(uri.as_str().into()) })
            }
            Lens::Test { keyword, title, is_group } => {
                let (range, noun) = (lines.range(keyword), if is_group { "tests" } else { "test" });
                let block = json!({"uri": uri, "line": range.start.line + 1, "title": title});
                lenses.extend([("Run", "runTests"), ("Debug", "debugTests")].map(|(verb, name)| CodeLens {
                    range,
                    command: Some(command(format!("{verb} {noun}"), name, block.clone())),
                    data: None,
                }));
            }
        }
    }
    Ok(Some(lenses))
}

/// Counts a function's references.
pub(crate) fn resolve(snapshot: &Snapshot, lens: CodeLens) -> Result<CodeLens> {
    let Some(uri) = lens.data.as_ref().and_then(|it| it.as_str()?.parse::<Uri>().ok()) else { return Ok(lens) };
    let (file, position) = (snapshot.file(&uri)?, lens.range.start);
    let count = pwsh_ide::references(&snapshot.db, file, snapshot.lines(file).offset(position), false).len();
    let title = format!("{count} reference{}", if count == 1 { "" } else { "s" });
    Ok(CodeLens { command: Some(command(title, "showReferences", json!({"uri": uri, "position": position}))), ..lens })
}

fn command(title: String, name: &str, argument: Value) -> Command {
    Command { title, command: format!("pwsh-analyzer.{name}"), arguments: Some(vec![argument]) }
}
