//! The old name kept as an alias, and an alias that has become the name.

use pwsh_db::{Db, File};
use pwsh_semantic::{Extent, Role, Symbol, SymbolKind};
use pwsh_syntax::ast::{Attribute, Function, Parameter, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, TokenKind, name};

use super::{Edit, RenameOptions, separator};

struct Aliases<'a> {
    file: File,
    old_name: &'a str,
    new_name: &'a str,
    edits: &'a mut Vec<Edit>,
}

pub(super) fn keep_and_drop(
    db: &dyn Db,
    symbol: &Symbol,
    extent: &Extent,
    new_name: &str,
    options: &RenameOptions,
    edits: &mut Vec<Edit>,
) {
    let functions =
        extent.occurrences.iter().filter(|it| it.role == Role::Definition && symbol.kind == SymbolKind::Function);
    let places: Vec<_> = functions.map(|it| it.place).chain(extent.parameters()).collect();
    for in_file in places.chunk_by(|a, b| a.file == b.file) {
        let tree = pwsh_db::parse(db, in_file[0].file);
        for place in in_file {
            let mut aliases = Aliases { file: place.file, old_name: place.text(db), new_name, edits };
            let declaration = tree.node_at(place.range.start()).parent();
            if let Some(parameter) = declaration.and_then(Parameter::cast) {
                // Objects in a pipeline bind to it by its name, and nothing shows where they come from.
                aliases.parameter(
                    parameter,
                    options.parameter_alias || parameter.has_option("ValueFromPipelineByPropertyName"),
                );
            } else if let Some(function) = declaration.and_then(Function::cast) {
                aliases.function(function, options.function_alias);
            }
        }
    }
}

impl Aliases<'_> {
    fn replace(&mut self, range: TextRange, text: String) {
        self.edits.push(Edit { file: self.file, range, text, doubt: None });
    }

    fn quoted(&self) -> String {
        format!("'{}'", self.old_name.replace('\'', "''"))
    }

    /// Gives whether an attribute has yet to be added.
    fn update<'t>(&mut self, attributes: impl Iterator<Item = Attribute<'t>> + Clone, keeps_old: bool) -> bool {
        let aliases = || attributes.clone().filter(|it| it.is("Alias")).flat_map(Attribute::positional);
        let named = |wanted| aliases().filter_map(StringLiteral::cast).find(|it| name::eq(it.content(), wanted));
        let keeps_old = keeps_old && named(self.old_name).is_none();
        match (named(self.new_name), aliases().last()) {
            (Some(promoted), _) if keeps_old => self.replace(promoted.range(), self.quoted()),
            (Some(promoted), _) => self.replace(removal(promoted.node()), String::new()),
            (None, Some(last)) if keeps_old => {
                self.replace(TextRange::empty(last.end()), format!(", {}", self.quoted()))
            }
            _ => return keeps_old,
        }
        false
    }

    fn insert_attribute(&mut self, before: Node<'_>, at: TextSize, inline: &str) {
        self.replace(
            TextRange::empty(at),
            format!("[Alias({})]{}", self.quoted(), separator(before.tree().text(), at, inline)),
        );
    }

    fn parameter(&mut self, parameter: Parameter<'_>, keeps_old: bool) {
        let first = parameter.children().find(|it| it.kind() != NodeKind::Attribute);
        if let Some(first) = first.filter(|_| self.update(parameter.attributes(), keeps_old)) {
            let is_alone_on_its_line = parameter.attributes().next().is_some();
            let at = first.start();
            if is_alone_on_its_line {
                self.insert_attribute(first, at, "")
            } else {
                self.replace(TextRange::empty(at), format!("[Alias({})]", self.quoted()))
            }
        }
    }

    fn function(&mut self, function: Function<'_>, keeps_old: bool) {
        let Some(body) = function.body().filter(|it| self.update(it.attributes(), keeps_old)) else { return };
        let text = function.tree().text();
        if let Some(keyword) = body.param_block().and_then(|it| it.own_token(TokenKind::Keyword)) {
            self.insert_attribute(body.node(), keyword.start(), " ");
        } else if function.child(NodeKind::ParameterList).is_some() {
            // An attribute needs `param( )`, which cannot stand beside parameters after the name.
            let scope = function
                .scope()
                .filter(|it| !it.eq_ignore_ascii_case("local"))
                .map(|it| format!(" -Scope {it}"))
                .unwrap_or_default();
            let ending = if text.contains("\r\n") { "\r\n" } else { "\n" };
            let lead = separator(text, function.start(), if function.start() == 0.into() { ending } else { "; " });
            let follows = if text[function.end().into()..]
                .trim_start_matches([' ', '\t'])
                .starts_with(|it| !"\r\n;}#".contains(it))
            {
                ";"
            } else {
                ""
            };
            self.replace(
                TextRange::empty(function.end()),
                format!("{lead}Set-Alias -Name {} -Value {}{scope}{follows}", self.quoted(), self.new_name),
            );
        } else if let Some(first) = body.first_child().map(Node::start).or(body.last_token().map(|it| it.start())) {
            self.replace(
                TextRange::empty(first),
                format!("[Alias({})] param(){}", self.quoted(), separator(text, first, " ")),
            );
        }
    }
}

/// An alias with its comma, or the whole attribute, with the blanks after it, if it has no other.
fn removal(alias: Node<'_>) -> TextRange {
    let earlier = alias.previous_sibling().filter(|it| it.kind() != NodeKind::TypeName);
    match (earlier, alias.next_sibling(), alias.parent()) {
        (_, Some(next), _) => TextRange::new(alias.start(), next.start()),
        (Some(earlier), ..) => TextRange::new(earlier.end(), alias.end()),
        (.., Some(attribute)) => {
            let rest = &alias.tree().text()[attribute.end().into()..];
            TextRange::new(attribute.start(), attribute.end() + TextSize::of(rest) - TextSize::of(rest.trim_start()))
        }
        _ => alias.range(),
    }
}
