//! What one script of a module defines and exports.

use std::path::Path;
use std::sync::Arc;

use pwsh_commands::{Signature, bind};
use pwsh_syntax::ast::{Command, Function, StringLiteral, TypeName, View};
use pwsh_syntax::{Node, NodeKind, TextRange, name};

use crate::definition::{Definition, Source, read_text};
use crate::manifest::Exported;

#[derive(Default)]
pub(crate) struct Script {
    pub(crate) functions: Vec<Definition>,
    /// Each with the command that it stands for.
    pub(crate) aliases: Vec<(Box<str>, Box<str>)>,
    /// What its calls of `Export-ModuleMember` name, if there are any.
    pub(crate) exports: Option<Exports>,
    /// It dot-sources or imports something, or runs text.
    pub(crate) loads_more: bool,
    /// The names of the `.dll` files that its strings spell, folded.
    pub(crate) assemblies: Vec<String>,
}

pub(crate) struct Exports {
    pub(crate) functions: Exported,
    pub(crate) cmdlets: Exported,
    pub(crate) aliases: Exported,
}

impl Script {
    pub(crate) fn read(path: &Path) -> Self {
        let mut script = Self::default();
        let Some(text) = read_text(path) else { return script };
        let (tree, path) = (pwsh_syntax::parse_shared(text.into()), Arc::new(path.to_owned()));
        let mut function_end = 0.into();
        for node in tree.nodes() {
            let is_top_level = node.start() >= function_end;
            if let Some(function) = Function::cast(node).filter(|_| is_top_level) {
                function_end = node.end();
                script.functions.extend(definition(function, &path));
            } else if let Some(command) = Command::cast(node) {
                script.add_call(command, is_top_level);
            } else if let Some(string) = StringLiteral::cast(node) {
                let file = string.content().rsplit(['/', '\\']).next().unwrap_or_default();
                if crate::folders::has_extension(Path::new(file), "dll") {
                    script.assemblies.push(name::fold(file).into_owned());
                }
            }
        }
        script
    }

    fn add_call(&mut self, call: Command<'_>, is_top_level: bool) {
        self.loads_more |= call.is_dot_sourced();
        let Some(command) = pwsh_commands::command_name(call).and_then(|it| pwsh_catalog::resolve_command(&it)) else {
            return;
        };
        let binding = || bind(call, Signature::built_in(command));
        match command.name() {
            "Import-Module" | "Invoke-Expression" => self.loads_more = true,
            "Set-Alias" | "New-Alias" if is_top_level => {
                let binding = binding();
                let [alias, target] = ["Name", "Value"].map(|it| constant(binding.value(it)?));
                self.aliases.extend(alias.zip(target));
            }
            "Export-ModuleMember" => {
                let (binding, none) = (binding(), || Exported(Some(Vec::new())));
                let Exports { functions, cmdlets, aliases } =
                    self.exports.get_or_insert_with(|| Exports { functions: none(), cmdlets: none(), aliases: none() });
                for (parameter, exported) in [("Function", functions), ("Cmdlet", cmdlets), ("Alias", aliases)] {
                    let is_piped = parameter == "Function" && call.input().is_some();
                    let mut names = Vec::new();
                    let is_known = binding.values(parameter).all(|it| constants(it, &mut names));
                    match &mut exported.0 {
                        Some(all) if is_known && !binding.has_splat && !is_piped => all.append(&mut names),
                        unknown => *unknown = None,
                    }
                }
            }
            _ => {}
        }
    }
}

fn definition(function: Function<'_>, path: &Arc<std::path::PathBuf>) -> Option<Definition> {
    let body = function.body()?;
    let arguments = |name: &'static str| body.attributes().filter(move |it| it.is(name)).flat_map(|it| it.positional());
    let type_name = |node| TypeName::of(node).map(|it| it.text().into()).or_else(|| constant(node));
    let above = std::iter::successors(function.first_token()?.previous(), |it| it.previous());
    let start = above.take_while(|it| it.kind().is_trivia()).last().map_or(function.start(), |it| it.start());
    Some(Definition {
        name: function.name()?.into(),
        aliases: arguments("Alias").filter_map(constant).collect(),
        signature: Signature::declared(body),
        output_types: arguments("OutputType").filter_map(type_name).collect(),
        source: Some(Source {
            path: path.clone(),
            range: TextRange::new(start, function.end()),
            text: Default::default(),
        }),
        ..Definition::default()
    })
}

fn constant(node: Node<'_>) -> Option<Box<str>> {
    Some(StringLiteral::cast(node)?.value()?.into())
}

/// Gives whether the value holds nothing but constant strings.
fn constants(value: Node<'_>, found: &mut Vec<Box<str>>) -> bool {
    value.subtree().map(|it| value.tree().node(it)).all(|node| {
        matches!(node.kind(), NodeKind::Array | NodeKind::ArrayLiteral | NodeKind::Paren)
            || constant(node).map(|it| found.push(it)).is_some()
    })
}
