//! Builds a `WorkspaceEdit` in the richest form that the client takes.

use std::collections::HashMap;
use std::path::Path;

use lsp_types::{
    AnnotatedTextEdit, ChangeAnnotation, DocumentChangeOperation, DocumentChanges, OneOf,
    OptionalVersionedTextDocumentIdentifier, RenameFile, ResourceOp, TextDocumentEdit, TextEdit, WorkspaceEdit,
};
use pwsh_db::{File, FileRange};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::context::Snapshot;

pub(super) struct Edits<'a> {
    snapshot: &'a Snapshot,
    documents: Vec<TextDocumentEdit>,
    indexes: FxHashMap<File, usize>,
    annotations: HashMap<String, ChangeAnnotation>,
    file_move: Option<RenameFile>,
}

impl<'a> Edits<'a> {
    pub(super) fn new(snapshot: &'a Snapshot) -> Edits<'a> {
        let (documents, indexes, annotations) = Default::default();
        Edits { snapshot, documents, indexes, annotations, file_move: None }
    }

    /// With a question, the user confirms the edit if the client can ask.
    pub(super) fn replace(&mut self, place: FileRange, text: &str, question: Option<&str>) -> Result<()> {
        self.push(place.file, self.snapshot.lines(place.file).edit(place.range, text), question)
    }

    pub(super) fn push(&mut self, file: File, text_edit: TextEdit, question: Option<&str>) -> Result<()> {
        let snapshot = self.snapshot;
        let index = *self.indexes.entry(file).or_insert(self.documents.len());
        if index == self.documents.len() {
            let version = snapshot.document(file.path(&snapshot.db)).map(|it| it.version);
            let text_document = OptionalVersionedTextDocumentIdentifier { uri: snapshot.file_uri(file)?, version };
            self.documents.push(TextDocumentEdit { text_document, edits: Vec::new() });
        }
        let edit = match question.and_then(|it| self.annotation(it)) {
            Some(annotation_id) => OneOf::Right(AnnotatedTextEdit { text_edit, annotation_id }),
            None => OneOf::Left(text_edit),
        };
        self.documents[index].edits.push(edit);
        Ok(())
    }

    /// It comes after all edits, which name the file by its old path. It needs no confirmation: VS Code would leave it
    /// unticked, and with it every edit of the file.
    pub(super) fn move_file(&mut self, file: File, to: &Path) -> Result<()> {
        let (old_uri, new_uri) = (self.snapshot.file_uri(file)?, self.snapshot.uri(to)?);
        self.file_move = Some(RenameFile { old_uri, new_uri, options: None, annotation_id: None });
        Ok(())
    }

    fn annotation(&mut self, question: &str) -> Option<String> {
        self.snapshot.abilities.annotations.then(|| {
            let annotation =
                || ChangeAnnotation { label: question.to_owned(), needs_confirmation: Some(true), description: None };
            self.annotations.entry(question.to_owned()).or_insert_with(annotation);
            question.to_owned()
        })
    }

    pub(super) fn finish(self) -> WorkspaceEdit {
        if !self.snapshot.abilities.document_changes {
            let plain = |edit| match edit {
                OneOf::Left(edit) | OneOf::Right(AnnotatedTextEdit { text_edit: edit, .. }) => edit,
            };
            let changes =
                self.documents.into_iter().map(|it| (it.text_document.uri, it.edits.into_iter().map(plain).collect()));
            return WorkspaceEdit::new(changes.collect());
        }
        let edits = self.documents.into_iter().map(DocumentChangeOperation::Edit);
        let file_move = self.file_move.map(|it| DocumentChangeOperation::Op(ResourceOp::Rename(it)));
        WorkspaceEdit {
            changes: None,
            document_changes: Some(DocumentChanges::Operations(edits.chain(file_move).collect())),
            change_annotations: Some(self.annotations).filter(|it| !it.is_empty()),
        }
    }
}
