//! What a command takes, whether the workspace defines it, PowerShell ships it or an installed module has it.

use std::borrow::Cow;
use std::sync::Arc;

use pwsh_commands::{Element, Literal, Parameter, SetId, Signature, bind};
use pwsh_db::{Db, File, FileRange};
use pwsh_modules::Module;
use pwsh_semantic::{DeclarationKind, InstalledCommand, Semantics};
use pwsh_syntax::ast::{Command, CommandParameter, Function, ScriptBody, View};
use pwsh_syntax::{TextRange, TextSize, name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::doc::Doc;
use crate::help::{self, Help};
use crate::parameter::{Notes, constant};

/// Each line may hold every parameter, and nobody reads more lines than this. PowerShell allows no more sets either.
const MAX_SETS: usize = 32;

pub(crate) enum Origin {
    Workspace(FileRange),
    BuiltIn(&'static pwsh_catalog::Command),
}

pub(crate) struct Callable {
    pub(crate) name: String,
    /// For a command of an installed module, it is the file of the call.
    pub(crate) origin: Origin,
    pub(crate) module: Option<Arc<Module>>,
    pub(crate) signature: Cow<'static, Signature>,
    /// That of its help, or else the plain comment above it.
    pub(crate) synopsis: Option<String>,
    pub(crate) help: Help,
    /// Its `HelpUri`.
    pub(crate) help_uri: Option<String>,
    /// By the name of their parameter.
    notes: FxHashMap<Box<str>, Notes>,
}

impl Callable {
    pub(crate) fn of(db: &dyn Db, file: File, command: Command<'_>) -> Option<Callable> {
        let callee = command.callee()?;
        Callable::named(db, file, callee.start(), &command.name().unwrap_or(callee.text().into()))
    }

    /// What a name would run at a place.
    pub(crate) fn named(db: &dyn Db, file: File, offset: TextSize, name: &str) -> Option<Callable> {
        if let Some(callee) = Semantics::new(db).resolve_command(file, offset, name).first() {
            return Callable::defined(db, callee.file, callee.name);
        }
        let outside = |name: &str| {
            let installed = Semantics::new(db)
                .installed_named(file, name)
                .into_iter()
                .find_map(|it| Callable::installed(db, file, it));
            let name = name.rsplit('\\').next()?;
            let recorded = || pwsh_catalog::resolve_command(name).or_else(|| pwsh_catalog::pester_command(name));
            installed.or_else(|| recorded().map(Callable::built_in))
        };
        outside(name).or_else(|| outside(&alias_target(db, name)?))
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
        Some(Callable::declared(db, name, Origin::Workspace(place), body))
    }

    fn declared(db: &dyn Db, name: String, origin: Origin, body: ScriptBody<'_>) -> Callable {
        let help = Help::of(body);
        let notes = body.parameters().inspect(|_| db.unwind_if_revision_cancelled());
        let notes = notes.filter_map(|it| Some((it.variable()?.name().into(), Notes::of(it, &help)))).collect();
        let comment = || body.parent().filter(|_| help.is_empty()).and_then(help::comment_above);
        let synopsis = help.section("SYNOPSIS").or_else(comment);
        let signature = Cow::Owned(Signature::declared(body));
        let help_uri =
            body.attributes().filter(|it| it.is("CmdletBinding")).find_map(|it| constant(it.value("HelpUri")?));
        Callable { name, origin, module: None, signature, synopsis, help, help_uri, notes }
    }

    fn installed(db: &dyn Db, file: File, command: InstalledCommand<'_>) -> Option<Callable> {
        let definition = command.definition()?;
        let (name, module) = (command.module.with_prefix(&definition.name), Some(command.module.clone()));
        let origin = Origin::Workspace(FileRange { file, range: TextRange::default() });
        let tree = definition.source.as_ref().and_then(|it| it.text()).map(pwsh_syntax::parse);
        if let Some(body) = tree.as_ref().and_then(|it| it.root().children().find_map(Function::cast)?.body()) {
            return Some(Callable { module, ..Callable::declared(db, name, origin, body) });
        }
        Some(Callable {
            name,
            origin,
            module,
            signature: Cow::Owned(definition.signature.clone()),
            synopsis: None,
            help: Help::default(),
            help_uri: definition.help_uri.as_deref().map(str::to_owned),
            notes: definition.notes.iter().map(|it| (it.name.clone(), Notes::of_cmdlet(it))).collect(),
        })
    }

    /// Adds what a `*-help.xml` file says. The first call for a command reads that file.
    pub(crate) fn with_help(mut self, db: &dyn Db) -> Callable {
        let topic = match &self.origin {
            _ if let Some(module) = &self.module => {
                pwsh_db::installed(db).help(module.name(), &module.without_prefix(&self.name))
            }
            Origin::Workspace(_) => None,
            Origin::BuiltIn(command) => pwsh_db::installed(db).help(command.module(), &self.name),
        };
        let Some(topic) = topic else { return self };
        self.help.add("SYNOPSIS", topic.synopsis.as_deref());
        self.help.add("DESCRIPTION", Some(&topic.description.join("\n\n")));
        self.help.add("EXAMPLE", topic.example.as_deref());
        self.help.add("LINK", topic.link.as_deref());
        self.synopsis = self.help.section("SYNOPSIS").or(self.synopsis);
        for (written, paragraphs) in topic.parameters.iter().filter(|(_, paragraphs)| !paragraphs.is_empty()) {
            if let Some(parameter) = self.signature.all_parameters().find(|it| name::eq(&it.name, written)) {
                self.notes.entry(parameter.name.clone()).or_default().help = Some(paragraphs.join("\n\n"));
            }
        }
        self
    }

    fn built_in(command: &'static pwsh_catalog::Command) -> Callable {
        Callable {
            name: command.name().to_owned(),
            origin: Origin::BuiltIn(command),
            module: None,
            signature: Cow::Borrowed(Signature::built_in(command)),
            synopsis: None,
            help: Help::default(),
            help_uri: command.help_uri().map(str::to_owned),
            notes: FxHashMap::default(),
        }
    }

    pub(crate) fn notes(&self, parameter: &Parameter) -> &Notes {
        self.notes.get(&parameter.name).unwrap_or(Notes::NONE)
    }

    pub(crate) fn parameter_doc(&self, written: &str) -> Option<Doc> {
        self.signature.parameter(written).map(|it| self.notes(it).doc(it, '-'))
    }

    pub(crate) fn sets(&self) -> impl Iterator<Item = SetId> {
        self.signature.sets().take(MAX_SETS)
    }

    /// The parameters that can still be given beside those with these names.
    pub(crate) fn free_beside<'n>(&self, written: impl Iterator<Item = &'n str>) -> Vec<&Parameter> {
        let named: Vec<_> = written.filter_map(|it| self.signature.parameter(it)).collect();
        let fitting: Vec<_> = self.sets().filter(|&set| named.iter().all(|it| it.in_set(set).is_some())).collect();
        let taken: FxHashSet<_> = named.iter().map(|it| &it.name).collect();
        let unnamed = self.signature.all_parameters().filter(|it| !taken.contains(&it.name));
        unnamed.filter(|it| fitting.is_empty() || fitting.iter().any(|&set| it.in_set(set).is_some())).collect()
    }

    /// The parameter that is named at an offset of a call or that a value there goes to, and the set that fits best.
    pub(crate) fn parameter_at(&self, command: Command<'_>, offset: TextSize) -> (Option<&Parameter>, SetId) {
        let mut elements: Vec<Element<&str>> = command.elements().map(Element::of).collect();
        let before = command.elements().take_while(|it| it.start() <= offset).enumerate().last();
        let goes_on = |text: &str| text.trim_end().ends_with(',');
        let at = match before {
            Some((at, element)) if offset <= element.end() || goes_on(element.text()) => at,
            _ => {
                let at = before.map_or(0, |(index, _)| index + 1);
                elements.insert(at, Element::Value(Literal::Unknown));
                at
            }
        };
        let placement = self.signature.place(&elements);
        // A name that is half typed is no value of the name before it.
        let flag =
            command.elements().filter_map(CommandParameter::cast).find(|it| it.range().contains_inclusive(offset));
        (flag.map_or(placement.targets[at].parameter(), |it| self.signature.parameter(it.name())), placement.best_set)
    }
}

/// The name of the command that a `Set-Alias` or `New-Alias` of the workspace gives to an alias.
pub(crate) fn alias_target(db: &dyn Db, alias: &str) -> Option<String> {
    let aliases = Semantics::new(db).declarations(|kind, it| kind == DeclarationKind::Alias && name::eq(it, alias));
    aliases.into_iter().map(|it| it.place).find_map(|place| {
        let tree = pwsh_db::parse(db, place.file);
        let command = tree.node_at(place.range.start()).parent().and_then(Command::cast)?;
        let setter = Signature::built_in(pwsh_catalog::resolve_command(&command.name()?)?);
        constant(bind(command, setter).value("Value")?)
    })
}
