use pwsh_syntax::name;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{dsc, functions, is_one_of};
use crate::rule::rule;

rule! {
    /// A `Key` or `Required` property of a DSC resource's schema that is no mandatory parameter of each of its functions.
    "PSDSCUseIdenticalMandatoryParametersForDSC", Error
}

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let Some(schema) = dsc::schema(cx).and_then(|it| pwsh_vfs::read(&it).ok()) else { return };
    let code = without_strings_and_comments(&schema.text);
    // Other classes of the schema describe embedded values.
    let Some(class) = code.split('}').find(|it| name::fold(it).contains("omi_baseresource")) else { return };
    let properties = class.split(';').filter_map(required_property);
    for (function, name) in dsc::functions(cx) {
        for property in properties.clone() {
            if !function
                .parameters()
                .any(|it| it.variable().is_some_and(|it| it.is(property)) && it.has_option("Mandatory"))
            {
                let message =
                    format!("the schema requires `{property}`, so `{name}` needs it as a mandatory parameter");
                found.add(functions::name_range(function), message).id(property);
            }
        }
    }
}

/// The name in `[Key, Description()] String Name[]`.
fn required_property(declaration: &str) -> Option<&str> {
    let (qualifiers, rest) =
        declaration.rsplit_once('{').map_or(declaration, |(_, after)| after).split_once('[')?.1.split_once(']')?;
    qualifiers.split(',').find(|it| is_one_of(it.trim(), &["Key", "Required"]))?;
    rest.split_whitespace().nth(1)?.split(['[', '=']).next()
}

/// Also without the lists of `ValueMap{}`, so that the braces that are left are those of classes.
fn without_strings_and_comments(mut text: &str) -> String {
    let (mut code, mut in_qualifiers) = (String::new(), false);
    while let Some(first) = text.chars().next() {
        let rest = &text[first.len_utf8()..];
        text = match first {
            '"' => {
                let mut is_escaped = false;
                let is_end = |it: char| {
                    let ends = !is_escaped && it == '"';
                    is_escaped = !is_escaped && it == '\\';
                    ends
                };
                rest.split_once(is_end).map_or("", |(_, after)| after)
            }
            '/' if rest.starts_with(['/', '*']) => {
                rest.split_once(if rest.starts_with('/') { "\n" } else { "*/" }).map_or("", |(_, after)| after)
            }
            '{' | '}' if in_qualifiers => rest,
            _ => {
                in_qualifiers = first == '[' || in_qualifiers && first != ']';
                code.push(first);
                rest
            }
        };
    }
    code
}
