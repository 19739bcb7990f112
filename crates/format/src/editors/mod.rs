//! The built-in editors, one a file.

mod aliases;
mod alignment;
mod casing;
mod close_brace;
mod constant_strings;
mod exclaim;
mod gaps;
mod indentation;
pub(crate) mod line_ends;
mod open_brace;
mod semicolons;
mod trailing_whitespace;
mod whitespace;

use std::sync::Arc;

use pwsh_settings::{Endings, FormatSettings};

use crate::Editor;

/// The editors that these settings enable, in their order of priority.
pub fn built_in_editors(settings: &FormatSettings) -> Vec<Arc<dyn Editor>> {
    fn add(enable: bool, editor: impl Editor + 'static) -> Option<Arc<dyn Editor>> {
        enable.then(|| Arc::new(editor) as Arc<dyn Editor>)
    }
    let it = settings.clone();
    let (is_indented, style) = (it.indentation.enable, it.style);
    let aligned = it.alignment.enable.then(|| it.alignment.clone());
    let editors = [
        add(it.close_brace.enable, close_brace::CloseBrace { options: it.close_brace, is_indented, style }),
        add(it.open_brace.enable, open_brace::OpenBrace { options: it.open_brace, is_indented }),
        add(it.whitespace.enable, whitespace::Whitespace { options: it.whitespace, aligned, style }),
        add(it.indentation.enable, indentation::Indentation { options: it.indentation, style }),
        add(it.alignment.enable, alignment::Alignment { options: it.alignment, style }),
        add(it.casing.enable, casing::Casing { options: it.casing, style }),
        add(it.aliases.enable, aliases::Aliases(it.aliases)),
        add(it.constant_strings.enable, constant_strings::ConstantStrings),
        add(it.semicolons.enable, semicolons::Semicolons),
        add(it.exclaim.enable, exclaim::Exclaim),
        add(it.trailing_whitespace.enable, trailing_whitespace::TrailingWhitespace),
        add(it.endings != Endings::default(), line_ends::LineEnds(it.endings)),
    ];
    editors.into_iter().flatten().collect()
}
