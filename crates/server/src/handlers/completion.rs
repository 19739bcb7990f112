//! Completion.

use std::sync::atomic::{AtomicUsize, Ordering};

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionParams, CompletionResponse, Documentation,
    InsertTextFormat, TextEdit, Uri,
};
use pwsh_ide::{Block, CompletionKind};
use serde_json::json;

use super::markup;
use crate::Result;
use crate::abilities::Kinds;
use crate::context::Snapshot;

/// How many files the workspace had when its words were last counted on all cores. No answer depends on it.
static COUNTED_FILES: AtomicUsize = AtomicUsize::new(0);

pub(crate) fn complete(snapshot: &Snapshot, params: CompletionParams) -> Result<Option<CompletionResponse>> {
    let place = params.text_document_position;
    let (file, offset) = snapshot.place(&place)?;
    let trigger = params.context.and_then(|it| it.trigger_character);
    // A file that comes or goes moves the others to new chunks.
    let file_count = pwsh_db::files(&snapshot.db).len();
    if COUNTED_FILES.load(Ordering::Relaxed) != file_count {
        pwsh_ide::prepare_completion(&snapshot.db);
        COUNTED_FILES.store(file_count, Ordering::Relaxed);
    }
    let mut found = pwsh_ide::completions(&snapshot.db, file, offset, trigger.as_deref() == Some(" "));
    // Any other `#` is worth no pop-up.
    found.items.retain(|it| trigger.as_deref() != Some("#") || it.kind == CompletionKind::Template);
    let lines = snapshot.lines(file);
    let range = if found.items.is_empty() { Default::default() } else { lines.range(found.range) };
    // An edit must lie on one line, which a string that is left open need not.
    if range.start.line != range.end.line {
        return Ok(None);
    }
    let is_braced = lines.text[found.range].starts_with("${");
    let mut items = Vec::new();
    for item in found.items {
        let plain = CompletionItem {
            kind: Some(kind(item.kind, snapshot.abilities.completion_kinds)),
            detail: item.detail.filter(|it| !it.is_empty()),
            documentation: documentation(snapshot, &item.doc),
            filter_text: item.text.clone().filter(|_| is_braced),
            text_edit: Some(TextEdit { range, new_text: item.text.unwrap_or_else(|| item.label.clone()) }.into()),
            data: (item.kind == CompletionKind::Command)
                .then(|| json!({"uri": place.text_document.uri, "offset": u32::from(offset)})),
            label: item.label,
            ..CompletionItem::default()
        };
        let snippets = item.snippets.into_iter().filter(|_| snapshot.abilities.snippets).map(|it| CompletionItem {
            kind: Some(CompletionItemKind::SNIPPET),
            detail: Some(it.detail.to_owned()),
            insert_text_format: Some(InsertTextFormat::SNIPPET),
            text_edit: Some(TextEdit { range, new_text: it.text }.into()),
            ..plain.clone()
        });
        let snippets: Vec<_> = snippets.collect();
        items.extend((item.kind != CompletionKind::Template || snippets.is_empty()).then_some(plain));
        items.extend(snippets);
    }
    items.iter_mut().enumerate().for_each(|(index, it)| it.sort_text = Some(format!("{index:03}")));
    Ok(Some(CompletionList { is_incomplete: found.is_cut_short, items }.into()))
}

/// Adds a command's documentation.
pub(crate) fn resolve(snapshot: &Snapshot, item: CompletionItem) -> Result<CompletionItem> {
    let doc = item.data.as_ref().and_then(|data| {
        let file = snapshot.file(&data["uri"].as_str()?.parse::<Uri>().ok()?).ok()?;
        // The text may have changed since.
        let offset = snapshot.lines(file).text.floor_char_boundary(data["offset"].as_u64()? as usize) as u32;
        pwsh_ide::command_doc(&snapshot.db, file, offset.into(), &item.label)
    });
    Ok(CompletionItem { documentation: doc.and_then(|it| documentation(snapshot, &it)).or(item.documentation), ..item })
}

fn documentation(snapshot: &Snapshot, doc: &[Block]) -> Option<Documentation> {
    let content = markup::render(Some(doc).filter(|it| !it.is_empty())?, snapshot.abilities.markdown_completion);
    Some(if snapshot.abilities.markdown_completion {
        Documentation::MarkupContent(content)
    } else {
        Documentation::String(content.value)
    })
}

fn kind(kind: CompletionKind, known: Kinds) -> CompletionItemKind {
    match kind {
        CompletionKind::Variable => CompletionItemKind::VARIABLE,
        CompletionKind::Command => CompletionItemKind::FUNCTION,
        CompletionKind::Parameter => CompletionItemKind::FIELD,
        CompletionKind::Value => CompletionItemKind::VALUE,
        CompletionKind::Property => CompletionItemKind::PROPERTY,
        CompletionKind::Method => CompletionItemKind::METHOD,
        CompletionKind::EnumMember => known.choose(20, CompletionItemKind::ENUM_MEMBER, CompletionItemKind::VALUE),
        CompletionKind::Class => CompletionItemKind::CLASS,
        CompletionKind::Enum => CompletionItemKind::ENUM,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Operator => known.choose(24, CompletionItemKind::OPERATOR, CompletionItemKind::KEYWORD),
        CompletionKind::Template => CompletionItemKind::SNIPPET,
        CompletionKind::File => CompletionItemKind::FILE,
        CompletionKind::Folder => known.choose(19, CompletionItemKind::FOLDER, CompletionItemKind::FILE),
    }
}
