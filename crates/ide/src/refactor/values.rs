//! What an expression gives, as far as its text tells, and what the place where it stands does with that.

use pwsh_semantic::{Runs, Sharing};
use pwsh_syntax::ast::{
    Access, Assignment, Binary, Command, CommandParameter, Convert, Quotes, StringLiteral, TypeName, Unary, Variable,
    View,
};
use pwsh_syntax::{Node, NodeKind, TokenKind, name};

use super::text::is_read_by_a_string;
use super::{Attempt, Script, Stop, refuse, refuse_if};
use crate::quoting::{escape, single_quoted};

/// The variables through which a value is followed.
const STEPS: u32 = 3;
/// And the assignments of each.
const ASSIGNMENTS: usize = 8;

pub(super) fn is_one_of(word: &str, words: &[&str]) -> bool {
    words.iter().any(|it| name::eq(it, word))
}

pub(super) fn is_variable(node: Node<'_>, names: &[&str]) -> bool {
    Variable::cast(node).is_some_and(|it| names.iter().any(|name| it.is(name)))
}

/// Of a binary operator, without its dash and any `c` or `i`, in lower case.
pub(super) fn operator(node: Node<'_>) -> Option<String> {
    let written = Binary::cast(node)?.operator()?.text().to_ascii_lowercase();
    let word = pwsh_syntax::chars::strip_dash(&written).map_or(&*written, |it| if it.is_empty() { "-" } else { it });
    let is_whole = ["is", "isnot", "in", "contains"].contains(&word);
    Some(word.strip_prefix(['c', 'i']).filter(|_| !is_whole).unwrap_or(word).to_owned())
}

pub(super) fn is_number_type(name: &str) -> bool {
    let numbers = ["int", "int32", "int64", "long", "uint32", "uint64", "double", "decimal", "byte", "int16"];
    is_one_of(name.rsplit('.').next().unwrap_or(name), &numbers)
}

/// Its values are no lists, and cannot be changed.
pub(super) fn is_simple_type(name: TypeName<'_>) -> bool {
    let others = ["string", "bool", "boolean", "char", "datetime", "timespan", "guid", "version"];
    !name.is_array() && (is_number_type(name.name()) || is_one_of(name.short_name(), &others))
}

pub(super) fn is_cast_to(node: Node<'_>, type_name: &str) -> bool {
    Convert::cast(node).and_then(Convert::type_name).is_some_and(|it| name::eq(it.short_name(), type_name))
}

/// The node with the parentheses around it.
pub(super) fn with_parens(node: Node<'_>) -> Node<'_> {
    node.ancestors().take_while(|it| it.kind() == NodeKind::Paren).last().unwrap_or(node)
}

/// Whether it stands where a bare word is a string.
pub(super) fn is_argument(node: Node<'_>) -> bool {
    use NodeKind::*;
    node.parent().is_some_and(|it| matches!(it.kind(), Command | CommandParameter | FileRedirection | SwitchClause))
        || node.parent().is_some_and(|it| it.kind() == ArrayLiteral && is_argument(it))
}

/// The command that an argument is given to, if that may be a program. A program gets the text of a list, and on Linux
/// the files that an unquoted wildcard names.
pub(super) fn is_for_a_program(script: Script<'_>, argument: Node<'_>) -> bool {
    let command = argument.ancestors().take(3).find_map(Command::cast).filter(|_| is_argument(argument));
    command.is_some_and(|it| may_be_a_program(script, it))
}

pub(super) fn may_be_a_program(script: Script<'_>, command: Command<'_>) -> bool {
    let has_verb =
        |name: &str| name.split_once('-').is_some_and(|(own_verb, _)| pwsh_catalog::verb(own_verb).is_some());
    match (Runs::of(script.db, script.file, command), pwsh_commands::command_name(command)) {
        (Runs::Unknown, name) => {
            !name.is_some_and(|it| has_verb(&it) || pwsh_commands::has_trait(&it, pwsh_commands::Trait::Pester))
        }
        // `ls` and `cp` are aliases on Windows alone, but no program has their parameters.
        (runs @ Runs::BuiltIn(_), Some(name)) => {
            let is_its = |flag: &str| flag.len() > 3 && runs.signature().is_some_and(|it| it.parameter(flag).is_some());
            pwsh_catalog::alias(&name).is_some_and(|it| it.is_windows_only())
                && !command.elements().filter_map(CommandParameter::cast).any(|it| is_its(it.name()))
        }
        _ => false,
    }
}

/// As an argument, a number keeps its spelling for a parameter that takes text: `007` is not `7` there.
pub(super) fn is_plain_number(text: &str) -> bool {
    let is_digits = text.bytes().all(|it| it.is_ascii_digit() || it == b'.');
    is_digits && text.len() < 10 && text.parse::<f64>().is_ok_and(|it| it.to_string() == text)
}

/// Whether it is assigned, counted up or given by reference, and so is a place and no value.
pub(super) fn is_a_place(node: Node<'_>) -> bool {
    let is_wrapper = |it: &Node<'_>| {
        matches!(it.kind(), NodeKind::Paren | NodeKind::ArrayLiteral | NodeKind::Convert | NodeKind::Attributed)
    };
    let outer = node.ancestors().take_while(is_wrapper).last().unwrap_or(node);
    let is_first = |it: Node<'_>| it.first_child() == Some(outer);
    with_parens(node).parent().is_some_and(|it| is_cast_to(it, "ref") || Unary::cast(it).is_some_and(Unary::assigns))
        || outer.parent().is_some_and(|it| match it.kind() {
            NodeKind::Assignment => is_first(it),
            NodeKind::ForEach => outer.later_siblings().count() == 2,
            NodeKind::Parameter | NodeKind::Property => {
                outer.previous_sibling().is_none_or(|it| it.kind() != NodeKind::Variable)
            }
            _ => false,
        })
}

/// Whether a member or an element of it is assigned, at any depth.
pub(super) fn is_changed(node: Node<'_>) -> bool {
    let outer = |it: &Node<'_>| matches!(it.kind(), NodeKind::Member | NodeKind::Index | NodeKind::Paren);
    let part =
        node.ancestors().take_while(|it| outer(it) && it.first_child().is_some_and(|it| it.contains(node))).last();
    part.is_some_and(|it| it != with_parens(node) && is_a_place(it))
}

/// Whether it matters that the value is written here, and not held by a variable.
pub(super) fn check_spelling_is_free(value: Node<'_>, place: Node<'_>) -> Attempt<()> {
    let (value, outer) = (value.without_parens(), with_parens(place));
    let parent = outer.parent().ok_or(Stop::NotHere)?;
    let keeps_order = value.kind() == NodeKind::Hashtable && parent.kind() == NodeKind::Convert;
    refuse_if(keeps_order, "A cast reads a hash table that is written out differently from one in a variable.")?;
    let is_in_a_call = parent.kind() == NodeKind::Arguments || Access::cast(parent).is_some();
    let chooses = Convert::cast(value).is_some_and(|it| !it.type_name().is_some_and(is_simple_type));
    let is_object = is_cast_to(value, "pscustomobject") || is_cast_to(value, "ordered");
    refuse_if(is_in_a_call && chooses && !is_object, "The cast may choose which method is called.")?;
    refuse_if(is_cast_to(value, "ref") || is_cast_to(value, "void"), "This cast gives no ordinary value.")
}

/// Whether an expression or a command can be run elsewhere, and its value be put in its place.
pub(super) fn check_is_a_value(script: Script<'_>, node: Node<'_>) -> Attempt<()> {
    use NodeKind::*;
    let parent = node.parent().ok_or(Stop::NotHere)?;
    let is_first = parent.first_child() == Some(node);
    let is_a_name = match parent.kind() {
        Command => is_first && parent.own_token(TokenKind::Invoke).is_none(),
        Member | Invoke => !is_first && node.kind() == String,
        Entry => is_first && node.kind() == String,
        Break | Continue | Using | ExpandableString => true,
        _ => false,
    };
    let is_verbatim = parent.kind() == Command && parent.children().any(|it| it.text() == "--%");
    let has_no_value = self::Unary::cast(node).is_some_and(self::Unary::assigns) || node.kind() == Assignment;
    let is_special = node.text().starts_with('@') && node.kind() == Variable || node.text() == "--";
    if is_a_name || is_verbatim || has_no_value || is_special || is_a_place(node) {
        return Err(Stop::NotHere);
    }
    let is_collected = matches!(parent.kind(), Paren | Assignment | Entry | If | While | DoWhile | DoUntil | ForEach);
    refuse_if(
        !node.kind().is_expression() && !is_collected,
        "Its output flows on one object at a time here, and a variable would collect it first.",
    )?;
    refuse_if(is_changed(node) && node.kind() != Variable, "A part of this value is assigned here.")?;
    refuse_if(is_read_by_a_string(node), "Its quotes mean something else outside the string.")?;
    let has_wildcard = matches!(node.kind(), String | ExpandableString) && node.text().contains(['*', '?', '[', '~']);
    if (has_wildcard || node.kind() == ArrayLiteral || parent.kind() == ArrayLiteral) && is_for_a_program(script, node)
    {
        return refuse("A program gets a list or a wildcard differently from a variable.");
    }
    check_spelling_is_free(node, node)
}

/// The text of an argument for a place where a bare word would be a command.
pub(super) fn as_expression(node: Node<'_>) -> Attempt<String> {
    let bare = StringLiteral::cast(node).filter(|it| it.quotes() == Quotes::Bare);
    match (node.kind(), bare) {
        (NodeKind::Number, _) if is_argument(node) && !is_plain_number(node.text()) => {
            refuse(format!("As an argument, {} is both a number and this very text.", node.text()))
        }
        (NodeKind::ArrayLiteral, _) if is_argument(node) => {
            Ok(node.children().map(as_expression).collect::<Attempt<Vec<_>>>()?.join(", "))
        }
        (NodeKind::CommandParameter, _) => Ok(single_quoted(node.text())),
        (_, Some(word)) => word.value().map_or_else(|| in_quotes(word, |_| None), |it| Ok(single_quoted(&it))),
        _ => Ok(node.text().to_owned()),
    }
}

/// A bare word that expands something, as a string, with some of its parts replaced.
pub(super) fn in_quotes(word: StringLiteral<'_>, replace: impl Fn(Node<'_>) -> Option<String>) -> Attempt<String> {
    let (text, mut quoted, mut done) = (word.tree().text(), String::from('"'), word.start());
    let literal = |from, to| match &text[pwsh_syntax::TextRange::new(from, to)] {
        part if part.contains(|it: char| escape(&String::from(it), Quotes::Bare).len() > it.len_utf8()) => {
            refuse("The argument mixes quotes or escapes with variables.")
        }
        part => Ok(part),
    };
    for part in word.children() {
        quoted += literal(done, part.start())?;
        quoted += &replace(part).unwrap_or_else(|| part.text().to_owned());
        done = part.end();
    }
    Ok(quoted + literal(done, word.end())? + "\"")
}

impl<'a> Script<'a> {
    /// Whether it is surely one value that cannot be changed, such as a string or a number.
    pub(super) fn is_simple(self, node: Node<'_>) -> bool {
        self.is_simple_within(node, STEPS)
    }

    fn is_simple_within(self, mut node: Node<'_>, steps: u32) -> bool {
        loop {
            let by_left =
                ["+", "*", "eq", "ne", "lt", "le", "gt", "ge", "like", "notlike", "match", "notmatch", "replace"];
            let text_methods =
                ["Trim", "TrimEnd", "TrimStart", "ToLower", "ToUpper", "Substring", "Replace", "ToString"];
            let inner = match node.kind() {
                NodeKind::String | NodeKind::ExpandableString | NodeKind::Number | NodeKind::TypeExpression => {
                    return true;
                }
                NodeKind::Unary => {
                    return Unary::cast(node).and_then(Unary::operator).is_some_and(|it| !it.is("-split"));
                }
                NodeKind::Convert => {
                    return Convert::cast(node).and_then(Convert::type_name).is_some_and(is_simple_type);
                }
                NodeKind::Variable => return self.holds_simple_values(node, steps),
                NodeKind::Paren => node.first_child(),
                NodeKind::Binary => match operator(node).unwrap_or_default().as_str() {
                    "split" | ".." | "as" | "??" => None,
                    word if by_left.contains(&word) => node.first_child(),
                    _ => return true,
                },
                NodeKind::Member => {
                    return Access::cast(node).and_then(Access::name).is_some_and(|it| name::eq(&it, "Count"));
                }
                NodeKind::Invoke => Access::cast(node)
                    .filter(|it| !it.is_static() && it.name().is_some_and(|it| is_one_of(&it, &text_methods)))
                    .and_then(Access::target),
                _ => None,
            };
            let Some(inner) = inner else { return false };
            node = inner;
        }
    }

    fn holds_simple_values(self, variable: Node<'_>, steps: u32) -> bool {
        let is_simple = |source: &Origin<'_>| match *source {
            Origin::Typed(name) => is_simple_type(name),
            Origin::Value(value) => self.is_simple_within(value, steps - 1),
            Origin::Update => true,
            Origin::Given | Origin::Unknown => false,
        };
        is_variable(variable, &["true", "false", "null", "PSScriptRoot", "PSCommandPath"])
            || Variable::cast(variable).is_some_and(|it| it.has_qualifier("env"))
            || steps > 0 && self.origins(variable).is_some_and(|it| it.iter().all(is_simple))
    }

    /// Whether it may be what a command without output leaves. That is like `$null`, but is not sent down a pipeline.
    pub(super) fn may_be_nothing(self, node: Node<'_>) -> bool {
        self.may_be_nothing_within(node, STEPS)
    }

    fn may_be_nothing_within(self, node: Node<'_>, steps: u32) -> bool {
        use NodeKind::*;
        let node = node.without_parens();
        let may_be = |origin: &Origin<'_>| match *origin {
            Origin::Value(value) => self.may_be_nothing_within(value, steps - 1),
            Origin::Unknown => true,
            _ => false,
        };
        match node.kind() {
            Variable if self.is_simple(node) => false,
            Variable => steps == 0 || self.origins(node).is_none_or(|it| it.iter().any(may_be)),
            Binary => operator(node).is_some_and(|it| it == "??"),
            Array | ArrayLiteral | Hashtable | ScriptBlock | Convert => false,
            _ => !self.is_simple(node),
        }
    }

    /// Where each value of a variable comes from, if all that is known.
    pub(super) fn origins(self, variable: Node<'_>) -> Option<Vec<Origin<'a>>> {
        let own = Variable::cast(variable)?;
        let sharing = Sharing::new(self.db, self.file, own).filter(|it| !it.may_be_assigned_from_afar())?;
        let is_set = |it: &pwsh_semantic::Mention| it.is_plain && (it.is_assigned || !it.reads);
        sharing.mentions.iter().find(|it| it.range == own.name_range() && is_set(it))?;
        let nodes = sharing.mentions.iter().map(|it| (it, self.tree.node_at(it.range.start())));
        let origins =
            nodes.filter(|(mention, node)| mention.writes || is_a_place(*node)).map(|(_, node)| Origin::of(node));
        let mut origins: Vec<_> = origins.take(ASSIGNMENTS + 1).collect();
        // A type holds for all later assignments.
        if matches!(origins[..], [Origin::Typed(_), ..]) {
            origins.retain(|it| matches!(it, Origin::Typed(_)));
        }
        (origins.len() <= ASSIGNMENTS).then_some(origins)
    }
}

pub(super) enum Origin<'t> {
    Value(Node<'t>),
    Typed(TypeName<'t>),
    /// By `+=` or `++`, which keep the kind of value.
    Update,
    /// As a parameter, or by `foreach`.
    Given,
    Unknown,
}

impl<'t> Origin<'t> {
    fn of(variable: Node<'t>) -> Self {
        let Some(parent) = variable.parent() else { return Self::Unknown };
        let declared = parent.child(NodeKind::TypeConstraint).and_then(TypeName::of);
        match (parent.kind(), declared) {
            (NodeKind::Parameter | NodeKind::Convert, Some(name)) if !is_cast_to(parent, "ref") => Self::Typed(name),
            (NodeKind::Parameter | NodeKind::ForEach, _) => Self::Given,
            (NodeKind::Unary, _) => Self::Update,
            _ => match Assignment::cast(parent) {
                Some(it) if it.operator().is_some_and(|it| it.text() == "??=") => Self::Unknown,
                // `$null + @(1)` is a list.
                Some(it) if it.is_compound() && it.value().is_some_and(|it| it.kind() == NodeKind::Number) => {
                    Self::Update
                }
                other => other.and_then(Assignment::value).map_or(Self::Unknown, Self::Value),
            },
        }
    }
}
