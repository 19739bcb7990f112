use std::cell::LazyCell;

use pwsh_commands::{Trait, has_trait};
use pwsh_settings::{CasingOptions, LetterCase, StyleOptions};
use pwsh_syntax::ast::{CommandParameter, Function, Variable, View};
use pwsh_syntax::{Node, Token, TokenKind, name};
use rustc_hash::FxHashSet;

use crate::{Aspects, Editor, EditorInfo, Edits, Script};

static INFO: EditorInfo = EditorInfo::new(
    "PSUseCorrectCasing",
    "Writes keywords and operators in lower case, and built-in commands and their parameters as PowerShell does.",
)
.changes(Aspects::CASE);

pub(super) struct Casing {
    pub(super) options: CasingOptions,
    pub(super) style: StyleOptions,
}

impl Editor for Casing {
    fn info(&self) -> &EditorInfo {
        &INFO
    }

    fn run(&self, script: &Script<'_>, edits: &mut Edits) {
        for token in script.tokens() {
            let case = match token.kind() {
                TokenKind::Keyword if self.options.keywords => self.style.keyword_case,
                TokenKind::Operator if self.options.operators => self.style.operator_case,
                _ => continue,
            };
            let written = token.text();
            match case.unwrap_or(LetterCase::Lower) {
                LetterCase::Lower if !written.bytes().any(|it| it.is_ascii_uppercase()) => {}
                LetterCase::Lower => {
                    edits.replace_with(token, |text| text.extend(written.chars().map(|it| it.to_ascii_lowercase())))
                }
                LetterCase::Upper => {
                    edits.replace_with(token, |text| text.extend(written.chars().map(|it| it.to_ascii_uppercase())))
                }
                LetterCase::Pascal => edits.replace_with(token, |text| write_in_pascal_case(written, text)),
            }
        }
        if self.options.commands {
            spell_commands(script, edits);
        }
    }
}

/// The keywords and operators that are made of several words.
#[rustfmt::skip]
const COMPOUNDS: &[&str] = &[
    "ElseIf", "ForEach", "DynamicParam", "InlineScript", "IsNot", "NotLike", "NotMatch", "NotContains", "NotIn",
    "BAnd", "BOr", "BXor", "BNot",
];

fn write_in_pascal_case(written: &str, text: &mut String) {
    let (dash, word) = written.split_at(written.find(|it: char| it.is_ascii_alphabetic()).unwrap_or(written.len()));
    let is_whole = dash.is_empty() || ["contains", "in", "is", "isnot"].iter().any(|it| name::eq(it, word));
    // The `c` or `i` of `-cmatch` is a word of its own.
    let (prefix, word) = word.split_at(usize::from(!is_whole && word.starts_with(['c', 'C', 'i', 'I'])));
    text.push_str(dash);
    for part in [prefix, word] {
        let letter =
            |(index, it): (usize, char)| if index == 0 { it.to_ascii_uppercase() } else { it.to_ascii_lowercase() };
        match COMPOUNDS.iter().find(|it| name::eq(it, part)) {
            Some(compound) => text.push_str(compound),
            None => text.extend(part.char_indices().map(letter)),
        }
    }
}

fn spell_commands(script: &Script<'_>, edits: &mut Edits) {
    // The built-in commands around the current one, whose parameters lend it their spelling, as in `Invoke-Formatter`.
    let mut enclosing: Vec<(Node<'_>, &str, &'static pwsh_catalog::Command)> = Vec::new();
    let reading_args = LazyCell::new(|| functions_reading_args(script));
    for command in script.commands() {
        while enclosing.pop_if(|(outer, _, _)| !outer.contains(*command)).is_some() {}
        let word = command.callee().and_then(Node::first_token).filter(|it| it.kind() == TokenKind::Word);
        if let Some((word, (module, name, built_in))) = word.and_then(|it| Some((it, look_up(it)?))) {
            let is_spelled = word.text().starts_with(module) && word.text().ends_with(name);
            if !is_spelled && !command.is_resource() && !script.definitions().redefines(word.text()) {
                edits.replace_with(word, |text| text.extend([module, if module.is_empty() { "" } else { "\\" }, name]));
            }
            enclosing.extend(built_in.map(|it| (*command, word.text(), it)));
        }
        if enclosing.is_empty() {
            continue;
        }
        for parameter in command.elements().filter_map(CommandParameter::cast) {
            let written = parameter.name();
            let known = enclosing
                .iter()
                .rev()
                .find_map(|&(_, owner, command)| Some((owner, command.parameter(written)?.name())));
            if let Some((owner, name)) = known.filter(|&(_, name)| name != written)
                && !script.definitions().redefines(owner)
                && !script.definitions().may_be_program(command)
                && !command.name().is_some_and(|it| it != owner && takes_any_text(&it, &reading_args))
            {
                edits.replace(parameter.name_range(), name);
            }
        }
    }
}

/// Whether a parameter that the command lacks is text to it, which it prints or passes on as it is written.
fn takes_any_text(command: &str, reading_args: &FxHashSet<String>) -> bool {
    has_trait(command, Trait::PrintsAnyWord) || reading_args.contains(&*name::fold(command))
}

/// The folded names of the functions that hold `$args` or `@args`.
fn functions_reading_args(script: &Script<'_>) -> FxHashSet<String> {
    let variables = script.tree().nodes().filter_map(Variable::cast);
    let reads: Vec<u32> = variables.filter(|it| it.is("args")).map(|it| it.index()).collect();
    let holds_one = |function: &Function<'_>| {
        reads.get(reads.partition_point(|&it| it < function.index())).is_some_and(|it| function.subtree().contains(it))
    };
    let functions = script.nodes(&script.outline().functions).filter_map(Function::cast);
    functions.filter(holds_one).filter_map(Function::name).map(|it| name::fold(it).into_owned()).collect()
}

/// The module, if it is written, and the name as PowerShell spells them, and the command that runs.
fn look_up(word: Token<'_>) -> Option<(&'static str, &'static str, Option<&'static pwsh_catalog::Command>)> {
    let written = word.text();
    if let Some(command) = pwsh_catalog::command(written) {
        return Some(("", command.name(), Some(command)));
    } else if let Some(alias) = pwsh_catalog::alias(written) {
        return (!alias.is_windows_only()).then(|| ("", alias.name(), pwsh_catalog::command(alias.target())));
    }
    let (module, name) = written.split_once('\\')?;
    let command =
        pwsh_catalog::command(name).filter(|it| !module.is_empty() && it.module().eq_ignore_ascii_case(module))?;
    Some((command.module(), command.name(), Some(command)))
}
