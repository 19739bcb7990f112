//! What a command takes, whether the workspace defines it or PowerShell ships it.

use std::borrow::Cow;

use pwsh_commands::{Element, Literal, Parameter, SetId, Signature, bind};
use pwsh_db::{Db, File, FileRange};
use pwsh_semantic::{DeclarationKind, Semantics};
use pwsh_syntax::ast::{Command, CommandParameter, Function, ScriptBody, View};
use pwsh_syntax::{TextRange, TextSize, name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::doc::{Block, Doc};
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
    pub(crate) origin: Origin,
    pub(crate) signature: Cow<'static, Signature>,
    /// That of its help, or else the plain comment above it.
    pub(crate) synopsis: Option<String>,
    help: Help,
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
        match Semantics::new(db).resolve_command(file, offset, name).first() {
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
        let notes = body.parameters().inspect(|_| db.unwind_if_revision_cancelled());
        let notes = notes.filter_map(|it| Some((it.variable()?.name().into(), Notes::of(it, &help)))).collect();
        let comment = || body.parent().filter(|_| help.is_empty()).and_then(help::comment_above);
        let synopsis = help.section("SYNOPSIS").or_else(comment);
        let signature = Cow::Owned(Signature::declared(body));
        Some(Callable { name, origin: Origin::Workspace(place), signature, synopsis, help, notes })
    }

    fn built_in(command: &'static pwsh_catalog::Command) -> Callable {
        Callable {
            name: command.name().to_owned(),
            origin: Origin::BuiltIn(command),
            signature: Cow::Borrowed(Signature::built_in(command)),
            synopsis: None,
            help: Help::default(),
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
                let at = before.map_or(0, |it| it.0 + 1);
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

    pub(crate) fn doc(&self, db: &dyn Db) -> Doc {
        let lines: Vec<_> = self.sets().map(|it| self.signature.syntax(&self.name, it).0).collect();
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
