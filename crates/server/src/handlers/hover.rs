//! Hover and signature help.

use lsp_types::{
    Documentation, Hover, HoverContents, HoverParams, ParameterInformation, ParameterLabel, SignatureHelp,
    SignatureHelpParams, SignatureInformation,
};
use pwsh_db::File;
use pwsh_ide::Signature;
use pwsh_syntax::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::markup;
use crate::Result;
use crate::abilities::Abilities;
use crate::context::Snapshot;
use crate::findings::findings;

pub(crate) fn hover(snapshot: &Snapshot, params: HoverParams) -> Result<Option<Hover>> {
    let (file, offset) = snapshot.place(&params.text_document_position_params)?;
    let (symbol, rules) = (pwsh_ide::hover(&snapshot.db, file, offset), rule_pages(snapshot, file, offset));
    let Some(range) = symbol.as_ref().map(|&(range, _)| range).or(rules.first().map(|&(range, _)| range)) else {
        return Ok(None);
    };
    let mut content =
        markup::render(&symbol.map(|(_, doc)| doc).unwrap_or_default(), snapshot.abilities.markdown_hover);
    let parts = [content.value].into_iter().chain(rules.into_iter().map(|(_, doc)| doc));
    content.value = parts.filter(|it| !it.is_empty()).collect::<Vec<_>>().join("\n\n---\n\n");
    Ok(Some(Hover { contents: HoverContents::Markup(content), range: Some(snapshot.lines(file).range(range)) }))
}

/// The reference of each rule that has a finding at an offset. One that spans many lines is explained on its first.
fn rule_pages(snapshot: &Snapshot, file: File, offset: TextSize) -> Vec<(TextRange, String)> {
    if !file.is_open(&snapshot.db) {
        return Vec::new();
    }
    let (found, lines, mut seen) = (findings(snapshot, file), snapshot.lines(file), FxHashSet::default());
    let is_here = |range: TextRange| {
        range.contains_inclusive(offset) && lines.position(range.start()).line == lines.position(offset).line
    };
    let here = found.all.iter().filter(|it| is_here(it.range) && seen.insert(it.rule));
    // A page's title is too large for a pop-up.
    here.filter_map(|it| Some((it.range, format!("##{}", pwsh_lint::page(it.rule).ok()?.trim_end())))).collect()
}

pub(crate) fn signature_help(snapshot: &Snapshot, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
    let (file, offset) = snapshot.place(&params.text_document_position_params)?;
    let Some((signatures, active)) = pwsh_ide::signature_help(&snapshot.db, file, offset) else { return Ok(None) };
    let signatures: Vec<_> = signatures.into_iter().map(|it| information(it, &snapshot.abilities)).collect();
    let active_parameter = signatures[active].active_parameter;
    Ok(Some(SignatureHelp { signatures, active_signature: Some(active as u32), active_parameter }))
}

fn information(signature: Signature, abilities: &Abilities) -> SignatureInformation {
    let Signature { label, help, parameters, active_parameter } = signature;
    // Whatever the unit of positions is.
    let column = |at: usize| label[..at].encode_utf16().count() as u32;
    // With no index, clients would mark the first.
    let active_parameter = Some(active_parameter.unwrap_or(parameters.len()) as u32);
    let parameters = parameters.into_iter().map(|(range, help)| ParameterInformation {
        label: match abilities.label_offsets {
            true => ParameterLabel::LabelOffsets([column(range.start), column(range.end)]),
            false => ParameterLabel::Simple(label[range].to_owned()),
        },
        documentation: help.map(Documentation::String),
    });
    let parameters = Some(parameters.collect());
    SignatureInformation { label, documentation: help.map(Documentation::String), parameters, active_parameter }
}
