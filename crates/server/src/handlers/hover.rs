//! Hover and signature help.

use lsp_types::{
    Documentation, Hover, HoverContents, HoverParams, ParameterInformation, ParameterLabel, SignatureHelp,
    SignatureHelpParams, SignatureInformation,
};
use pwsh_ide::Signature;

use super::markup;
use crate::Result;
use crate::abilities::Abilities;
use crate::context::Snapshot;

pub(crate) fn hover(snapshot: &Snapshot, params: HoverParams) -> Result<Option<Hover>> {
    let (file, offset) = snapshot.place(&params.text_document_position_params)?;
    Ok(pwsh_ide::hover(&snapshot.db, file, offset).map(|(range, doc)| Hover {
        contents: HoverContents::Markup(markup::render(&doc, snapshot.abilities.markdown_hover)),
        range: Some(snapshot.lines(file).range(range)),
    }))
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
