//! What a command takes, whether the workspace defines it or PowerShell ships it.

use std::ops::Range;

use pwsh_db::{Db, File, FileRange};
use pwsh_semantic::DeclarationKind;
use pwsh_syntax::ast::{Command, CommandParameter, Function, ScriptBody, View};
use pwsh_syntax::{Node, TextRange, TextSize, name};

use crate::doc::{Block, Doc};
use crate::help::{self, Help};
use crate::parameter::{Parameter, common_parameters, constant};

pub(crate) enum Origin {
    Workspace(FileRange),
    BuiltIn(&'static pwsh_catalog::Command),
}

pub(crate) struct Callable {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    pub(crate) parameters: Vec<Parameter>,
    /// That of its help, or else the plain comment above it.
    pub(crate) synopsis: Option<String>,
    help: Help,
    default_set: Option<String>,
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
            None => pwsh_catalog::resolve_command(name.rsplit('\\').next()?)
                .or_else(|| pwsh_catalog::resolve_command(&alias_target(db, name)?))
                .map(Callable::built_in),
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
        let comment = || body.parent().filter(|_| help.is_empty()).and_then(help::comment_above);
        let synopsis = help.section("SYNOPSIS").or_else(comment);
        let default_set = binding.and_then(|it| constant(it.value("DefaultParameterSetName")?));
        Some(Callable { name, origin: Origin::Workspace(place), parameters, synopsis, help, default_set })
    }

    fn built_in(command: &'static pwsh_catalog::Command) -> Callable {
        let parameters = command.parameters().iter().map(Parameter::built_in).chain(common_parameters()).collect();
        Callable {
            name: command.name().to_owned(),
            origin: Origin::BuiltIn(command),
            parameters,
            synopsis: None,
            help: Help::default(),
            default_set: None,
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

    /// The others of the parameter sets that hold all of these.
    pub(crate) fn free_beside(&self, named: &[&Parameter]) -> Vec<&Parameter> {
        let lines = self.syntax();
        let sets: Vec<Vec<&str>> =
            lines.iter().map(|it| syntax_parts(it, 0).into_iter().map(|it| it.1).collect()).collect();
        // A common or a dynamic parameter is in no line of the syntax.
        let allows = |set: &Vec<&str>, parameter: &Parameter| {
            let name = parameter.name.as_str();
            set.contains(&name) || !sets.iter().any(|it| it.contains(&name))
        };
        let fitting: Vec<_> = sets.iter().filter(|set| named.iter().all(|it| allows(set, it))).collect();
        let unnamed = self.parameters.iter().filter(|it| !named.iter().any(|used| used.name == it.name));
        unnamed.filter(|it| fitting.is_empty() || fitting.iter().any(|set| allows(set, it))).collect()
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
                None if offset <= element.end() || element.text().trim_end().ends_with(',') => break,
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
        let named = self.parameters.iter().flat_map(|it| &it.sets).filter_map(|it| it.0.as_deref());
        for set in self.default_set.as_deref().into_iter().chain(named) {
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
        doc.extend(self.synopsis.clone().into_iter().chain(self.help.section("DESCRIPTION")).map(Block::Text));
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

/// Each parameter of a line of syntax, such as `[-Path] <string[]>` or `[-Force]`, with its name.
pub(crate) fn syntax_parts(label: &str, from: usize) -> Vec<(Range<usize>, &str)> {
    let (mut parts, mut start, mut depth) = (Vec::new(), from, 0);
    for (at, c) in label.char_indices().skip_while(|it| it.0 < from).chain([(label.len(), ' ')]) {
        depth += i32::from(matches!(c, '[' | '<' | '{')) - i32::from(matches!(c, ']' | '>' | '}'));
        if c == ' ' && depth == 0 && !label[at..].trim_start().starts_with(['<', '{']) {
            let name =
                label[start..at].trim_start_matches('[').strip_prefix('-').and_then(|it| it.split([']', ' ']).next());
            parts.extend(name.map(|it| (start..at, it)));
            start = at + 1;
        }
    }
    parts
}

/// The name of the command that a `Set-Alias` or `New-Alias` of the workspace gives to an alias.
pub(crate) fn alias_target(db: &dyn Db, alias: &str) -> Option<String> {
    let aliases = pwsh_semantic::declarations(db, |kind, it| kind == DeclarationKind::Alias && name::eq(it, alias));
    aliases.into_iter().map(|it| it.place).find_map(|place| {
        let tree = pwsh_db::parse(db, place.file);
        let command = tree.node_at(place.range.start()).parent().and_then(Command::cast)?;
        let setter = Callable::built_in(pwsh_catalog::resolve_command(&command.name()?)?);
        let is_value = |it: &Node<'_>| setter.parameter_at(command, it.start()).is_some_and(|it| it.name == "Value");
        command.elements().filter(is_value).find_map(constant)
    })
}
