use std::borrow::Cow;

use super::view;
use crate::{TextRange, TextSize};

view!(Variable: Variable);

impl<'t> Variable<'t> {
    /// `@name`
    pub fn is_splat(self) -> bool {
        self.text().starts_with('@')
    }

    /// `${name}`
    pub fn is_braced(self) -> bool {
        self.text().starts_with("${")
    }

    /// What stands after the sigil and inside any braces, and where that starts.
    #[inline]
    fn path(self) -> (TextSize, &'t str) {
        let text = self.text();
        match text.strip_prefix("${") {
            Some(path) => (self.start() + TextSize::new(2), path.strip_suffix('}').unwrap_or(path)),
            None => (self.start() + TextSize::new(1), &text[1..]),
        }
    }

    /// The scope or drive before its colon, as written: `script`, `env`, `using`.
    pub fn qualifier(self) -> Option<&'t str> {
        let path = self.path().1;
        path.bytes().position(|it| it == b':').filter(|&it| it > 0).map(|it| &path[..it])
    }

    pub fn has_qualifier(self, qualifier: &str) -> bool {
        self.qualifier().is_some_and(|it| it.eq_ignore_ascii_case(qualifier))
    }

    /// Without sigil, braces and qualifier.
    pub fn name_range(self) -> TextRange {
        let (start, path) = self.path();
        let prefix = self.qualifier().map_or(0.into(), |it| TextSize::of(it) + TextSize::of(':'));
        TextRange::new(start + prefix, start + TextSize::of(path))
    }

    /// Without sigil, braces, qualifier and escapes.
    pub fn name(self) -> Cow<'t, str> {
        let written = &self.tree().text()[self.name_range()];
        if self.is_braced() && written.contains('`') {
            super::strings::unescape(written).into()
        } else {
            written.into()
        }
    }

    /// Whether it has this name and no qualifier.
    pub fn is(self, name: &str) -> bool {
        crate::name::eq(self.path().1, name)
    }
}
