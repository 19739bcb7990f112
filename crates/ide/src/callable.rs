//! What a command takes, whether the workspace defines it or PowerShell ships it.

use pwsh_db::{Db, File, FileRange};
use pwsh_syntax::ast::{self, Command, CommandParameter, Function, ScriptBody, StringLiteral, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, name};

use crate::doc::{Block, Doc, excerpt};
use crate::help::{self, Help};

#[derive(Clone, Default)]
pub(crate) struct Parameter {
    pub(crate) name: String,
    pub(crate) type_name: String,
    pub(crate) aliases: Vec<String>,
    /// Those of its `ValidateSet`, or for a built-in command of its enum.
    pub(crate) values: Vec<String>,
    pub(crate) default: Option<String>,
    pub(crate) help: Option<String>,
    pub(crate) position: Option<u32>,
    pub(crate) is_switch: bool,
    pub(crate) is_mandatory: bool,
    pub(crate) is_common: bool,
    /// The parameter sets that it names, each with whether it is mandatory there. `None` stands for all.
    sets: Vec<(Option<String>, bool)>,
}

pub(crate) enum Origin {
    Workspace(FileRange),
    BuiltIn(&'static pwsh_catalog::Command),
}

pub(crate) struct Callable {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) help: Help,
}

impl Callable {
    pub(crate) fn of(db: &dyn Db, file: File, command: Command<'_>) -> Option<Callable> {
        let callee = command.callee()?;
        Callable::named(db, file, callee.start(), &command.name().unwrap_or(callee.text().into()))
    }

    /// What a name would run at a place.
    pub(crate) fn named(db: &dyn Db, file: File, offset: TextSize, name: &str) -> Option<Callable> {
        match pwsh_semantic::resolve_command(db, file, offset, name).first() {
            Some(callee) => Callable::defined(db, callee.file, callee.name),
            None => pwsh_catalog::resolve_command(name.rsplit('\\').next()?).map(Callable::built_in),
        }
    }

    /// The function whose name stands in a range, or with no range the script.
    pub(crate) fn defined(db: &dyn Db, file: File, range: Option<TextRange>) -> Option<Callable> {
        let tree = pwsh_db::parse(db, file);
        let place = FileRange { file, range: range.unwrap_or_default() };
        let (name, body) = match range {
            Some(range) => {
                (place.text(db).to_owned(), tree.node_at(range.start()).parent().and_then(Function::cast)?.body()?)
            }
            None => (file.path(db).file_name()?.to_string_lossy().into_owned(), ScriptBody::cast(tree.root())?),
        };
        let help = Help::of(body);
        let mut parameters: Vec<_> = body.parameters().filter_map(|it| Parameter::declared(it, &help)).collect();
        let binding = body.attributes().find(|it| it.is("CmdletBinding"));
        let by_name_only =
            binding.is_some_and(|it| it.value("PositionalBinding").is_some() && !it.is_on("PositionalBinding"));
        if !by_name_only && parameters.iter().all(|it| it.position.is_none()) {
            (0..)
                .zip(parameters.iter_mut().filter(|it| !it.is_switch))
                .for_each(|(index, it)| it.position = Some(index));
        }
        if binding.is_some_and(|it| it.is_on("SupportsShouldProcess")) {
            let switch = |name: &str| Parameter {
                name: name.into(),
                type_name: "switch".into(),
                is_switch: true,
                ..Parameter::default()
            };
            parameters.extend(["WhatIf", "Confirm"].map(switch));
        }
        if binding.is_some() || body.parameters().any(|it| it.attributes().any(|it| it.is("Parameter"))) {
            parameters.extend(common_parameters());
        }
        Some(Callable { name, origin: Origin::Workspace(place), parameters, help })
    }

    fn built_in(command: &'static pwsh_catalog::Command) -> Callable {
        let parameters = command.parameters().iter().map(Parameter::built_in).chain(common_parameters()).collect();
        Callable {
            name: command.name().to_owned(),
            origin: Origin::BuiltIn(command),
            parameters,
            help: Help::default(),
        }
    }

    /// By name, by alias, or by a prefix that fits only one. As in PowerShell, its own win over the common ones.
    pub(crate) fn parameter(&self, written: &str) -> Option<&Parameter> {
        let fitting = |fits: fn(&str, &str) -> bool| {
            self.parameters.iter().filter(move |it| it.aliases.iter().chain([&it.name]).any(|it| fits(it, written)))
        };
        let mut by_prefix = fitting(name::starts_with);
        let unique =
            by_prefix.next().filter(|first| by_prefix.next().is_none_or(|it| it.is_common && !first.is_common));
        fitting(name::eq).next().or(unique)
    }

    /// Those that a call names before or after an offset, but not at it.
    pub(crate) fn named_in(&self, command: Command<'_>, offset: TextSize) -> Vec<&Parameter> {
        let written = command
            .elements()
            .filter_map(CommandParameter::cast)
            .filter(|it| !it.name_range().contains_inclusive(offset));
        written.filter_map(|it| self.parameter(it.name())).collect()
    }

    /// The parameter that is named at an offset of a call, or that a value there goes to.
    pub(crate) fn parameter_at(&self, command: Command<'_>, offset: TextSize) -> Option<&Parameter> {
        let (mut awaiting, mut passed) = (None, 0);
        for element in command.elements().take_while(|it| it.start() <= offset) {
            match CommandParameter::cast(element) {
                Some(written) if offset <= element.end() => return self.parameter(written.name()),
                Some(written) if element.text().contains(':') && written.argument().is_some() => awaiting = None,
                Some(written) => {
                    awaiting = Some(self.parameter(written.name())).filter(|it| !it.is_some_and(|it| it.is_switch))
                }
                None if offset <= element.end() => break,
                None => passed += usize::from(awaiting.take().is_none() && !element.text().starts_with('@')),
            }
        }
        awaiting.unwrap_or_else(|| {
            let named = self.named_in(command, offset);
            let mut free: Vec<_> = self
                .parameters
                .iter()
                .filter(|it| it.position.is_some() && !named.iter().any(|used| used.name == it.name))
                .collect();
            free.sort_by_key(|it| it.position);
            free.dedup_by_key(|it| it.position);
            free.get(passed).copied()
        })
    }

    /// A line for each parameter set, as `Get-Command -Syntax` prints it, without the command's name.
    pub(crate) fn syntax(&self) -> Vec<String> {
        if let Origin::BuiltIn(command) = self.origin
            && command.syntax().next().is_some()
        {
            return command.syntax().map(str::to_owned).collect();
        }
        let mut sets: Vec<Option<&str>> = Vec::new();
        for set in self.parameters.iter().flat_map(|it| &it.sets).filter_map(|it| it.0.as_deref()) {
            if !sets.iter().flatten().any(|it| name::eq(it, set)) {
                sets.push(Some(set));
            }
        }
        let common = self.parameters.iter().any(|it| it.is_common).then(|| "[<CommonParameters>]".to_owned());
        let mut own: Vec<_> = self.parameters.iter().filter(|it| !it.is_common).collect();
        own.sort_by_key(|it| it.position.unwrap_or(u32::MAX));
        let line = |set| own.iter().filter_map(|it| it.syntax(set)).chain(common.clone()).collect::<Vec<_>>().join(" ");
        if sets.is_empty() { vec![line(None)] } else { sets.into_iter().map(line).collect() }
    }

    pub(crate) fn doc(&self, db: &dyn Db) -> Doc {
        let lines: Vec<_> =
            self.syntax().iter().map(|it| format!("{} {it}", self.name).trim_end().to_owned()).collect();
        let mut doc = vec![Block::Code(lines.join("\n"))];
        doc.extend(["SYNOPSIS", "DESCRIPTION"].iter().filter_map(|it| self.help.section(it)).map(Block::Text));
        doc.dedup();
        if let Some(example) = self.help.section("EXAMPLE") {
            doc.extend([Block::Heading("Example"), Block::Code(example)]);
        }
        doc.push(Block::Text(match self.origin {
            Origin::Workspace(place) => format!("Defined in {}", place.label(db)),
            Origin::BuiltIn(command) if command.module().is_empty() => "Built into PowerShell".to_owned(),
            Origin::BuiltIn(command) => {
                format!("From {}{}", command.module(), if command.is_windows_only() { ", on Windows only" } else { "" })
            }
        }));
        doc
    }
}

fn common_parameters() -> impl Iterator<Item = Parameter> {
    pwsh_catalog::common_parameters().iter().map(|it| Parameter { is_common: true, ..Parameter::built_in(it) })
}

impl Parameter {
    fn built_in(parameter: &pwsh_catalog::Parameter) -> Parameter {
        Parameter {
            name: parameter.name().to_owned(),
            type_name: parameter.type_name().to_owned(),
            aliases: parameter.aliases().map(str::to_owned).collect(),
            values: parameter.values().map(str::to_owned).collect(),
            position: parameter.positions().min(),
            is_switch: parameter.is_switch(),
            is_mandatory: parameter.is_mandatory(),
            ..Parameter::default()
        }
    }

    pub(crate) fn declared(parameter: ast::Parameter<'_>, help: &Help) -> Option<Parameter> {
        let name = parameter.variable()?.name().into_owned();
        let attributes = |name: &'static str| parameter.attributes().filter(move |it| it.is(name));
        let arguments = |name| attributes(name).flat_map(|it| it.positional()).filter_map(constant);
        let option = |key| attributes("Parameter").find_map(|it| constant(it.value(key)?));
        Some(Parameter {
            type_name: parameter.type_name().map_or("object", |it| it.text()).to_owned(),
            aliases: arguments("Alias").collect(),
            values: arguments("ValidateSet").chain(arguments("ArgumentCompletions")).collect(),
            default: parameter.default().map(|it| excerpt(it.text())),
            help: help
                .parameter(&name)
                .or_else(|| help::comment_above(parameter.node()))
                .or_else(|| option("HelpMessage")),
            position: option("Position").and_then(|it| it.parse().ok()),
            is_switch: parameter.is_switch(),
            is_mandatory: parameter.has_option("Mandatory"),
            is_common: false,
            sets: attributes("Parameter")
                .map(|it| (it.value("ParameterSetName").and_then(constant), it.is_on("Mandatory")))
                .collect(),
            name,
        })
    }

    /// `None` if it is not in the set.
    fn syntax(&self, set: Option<&str>) -> Option<String> {
        let mut fitting = self.sets.iter().filter(|it| it.0.as_deref().zip(set).is_none_or(|(a, b)| name::eq(a, b)));
        let is_mandatory = if self.sets.is_empty() { false } else { fitting.next()?.1 };
        let (name, type_name) = (&self.name, &self.type_name);
        let text = match self.position {
            _ if self.is_switch => format!("-{name}"),
            Some(_) => format!("[-{name}] <{type_name}>"),
            None => format!("-{name} <{type_name}>"),
        };
        Some(if is_mandatory { text } else { format!("[{text}]") })
    }

    /// With `-` or `$` before its name.
    pub(crate) fn doc(&self, sigil: char) -> Doc {
        let default = self.default.as_ref().map(|it| format!(" = {it}")).unwrap_or_default();
        let list =
            |title: &str, items: &[String]| (!items.is_empty()).then(|| format!("{title}: {}.", items.join(", ")));
        let facts = [
            self.is_mandatory.then(|| "Mandatory.".to_owned()),
            list("Aliases", &self.aliases),
            list("Values", &self.values),
        ];
        let facts = Some(facts.into_iter().flatten().collect::<Vec<_>>().join(" ")).filter(|it| !it.is_empty());
        let code = Block::Code(format!("[{}] {sigil}{}{default}", self.type_name, self.name));
        [code].into_iter().chain(self.help.clone().into_iter().chain(facts).map(Block::Text)).collect()
    }
}

pub(crate) fn constant(node: Node<'_>) -> Option<String> {
    match node.kind() {
        NodeKind::Number => Some(node.text().to_owned()),
        _ => Some(StringLiteral::cast(node)?.value()?.into_owned()),
    }
}
