//! Formatting of a document, of some lines, and of what has just been typed. It needs only the text.

use std::path::Path;

use lsp_types::{
    DocumentFormattingParams, DocumentOnTypeFormattingParams, DocumentRangeFormattingParams, FormattingOptions,
    MessageType, TextEdit, Uri,
};
use pwsh_format::{Error, ErrorKind, Formatter};
use pwsh_project::{ProjectFile, ProjectFiles};
use pwsh_settings::{Indent, IndentKind};
use pwsh_syntax::Tree;

use crate::context::Context;
use crate::lines::Lines;
use crate::{Result, failed, uri};

type Edits = Option<Vec<TextEdit>>;

pub(crate) fn document(context: &Context, params: DocumentFormattingParams) -> Result<Edits> {
    format(context, &params.text_document.uri, &params.options, |formatter, tree, path, _| {
        formatter.document_edits(tree, path).inspect_err(|error| {
            if matches!(error.kind, ErrorKind::Syntax(_)) {
                context.show(MessageType::WARNING, &error.to_string());
            }
        })
    })
}

pub(crate) fn range(context: &Context, params: DocumentRangeFormattingParams) -> Result<Edits> {
    format(context, &params.text_document.uri, &params.options, |formatter, tree, path, lines| {
        formatter.range_edits(tree, path, lines.text_range(params.range).into())
    })
}

pub(crate) fn on_type(context: &Context, params: DocumentOnTypeFormattingParams) -> Result<Edits> {
    let (place, typed) = (params.text_document_position, params.ch.chars().next().unwrap_or_default());
    let edits = format(context, &place.text_document.uri, &params.options, |formatter, tree, path, lines| {
        Ok(formatter.on_type_edits(tree, path, lines.offset(place.position).into(), typed))
    });
    // An error at each keystroke would be noise.
    Ok(edits.unwrap_or_default())
}

fn format(
    context: &Context,
    uri: &Uri,
    options: &FormattingOptions,
    edits: impl FnOnce(
        &Formatter,
        &Tree,
        Option<&Path>,
        Lines<'_>,
    ) -> std::result::Result<Vec<pwsh_format::TextEdit>, Error>,
) -> Result<Edits> {
    let path = uri::document_path(uri);
    let settings_path = context.config.settings_path(&path);
    let project_file =
        ProjectFiles::default().of(&settings_path).inspect_err(|it| context.warn_once(it)).map_err(failed)?;
    // Formatting on save must not undo `exclude`.
    if project_file.excludes(&settings_path) {
        return Ok(None);
    }
    let text = match context.document(&path) {
        Some(document) => document.text.clone(),
        None => pwsh_vfs::read_as(&path, project_file.encoding).map_err(failed)?.text.into(),
    };
    let kind = if options.insert_spaces { IndentKind::Space } else { IndentKind::Tab };
    let indent = u8::try_from(options.tab_size).ok().filter(|it| *it > 0).map(|size| Indent { size, kind });
    let formatter = formatter(context, &settings_path, &project_file, indent)?;

    let (tree, index) = (pwsh_syntax::parse_shared(text.clone()), context.abilities.line_index(&text));
    let lines = Lines { text: &text, index: &index, unit: context.abilities.unit };
    match edits(&formatter, &tree, Some(&path), lines) {
        Ok(edits) => Ok(Some(edits.into_iter().map(|it| lines.format_edit(it)).collect())),
        // Only `document` tells of it: a range is also formatted at each paste.
        Err(Error { kind: ErrorKind::Syntax(_), .. }) => Ok(None),
        Err(error) => {
            context.warn_once(error);
            Ok(None)
        }
    }
}

/// `path` is the one by which settings are found, and `indent` counts where they name none.
pub(super) fn formatter(
    context: &Context,
    path: &Path,
    project_file: &ProjectFile,
    indent: Option<Indent>,
) -> Result<Formatter> {
    let resolver = context.config.scope(path).fresh_resolver();
    let mut settings = resolver.styled_settings(path, indent, project_file.preset(), project_file.style(None));
    // An editor keeps one kind of line end for a document, and would turn an inserted `\r` into a new line.
    settings.iter_mut().for_each(|it| it.endings.line_end = None);
    context.pass_on_warnings(&resolver);
    // Editors keep quiet about a failure to format on save.
    Ok(Formatter::new(settings.inspect_err(|it| context.warn_once(it)).map_err(failed)?))
}
