//! Puts a variable's value in the place of each read, and removes its assignment.

use pwsh_semantic::Sharing;
use pwsh_syntax::ast::{Assignment, Convert, Quotes, StringLiteral, Unary, Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, chars};

use super::effects::{STATUS, reads_status};
use super::order::{Times, Way};
use super::text::{fits, fitting, has_comment, is_in_a_string, moved, removal};
use super::values::{
    check_spelling_is_free, in_quotes, is_a_place, is_argument, is_changed, is_for_a_program, is_plain_number,
    is_simple_type, operator, with_parens,
};
use super::{Attempt, Plan, Script, Stop, refuse, refuse_if};
use crate::layout::Line;
use crate::quoting::escape;

/// Nobody wants a value written out more often, and each read is weighed by itself.
const MOST_READS: usize = 40;

pub(super) fn plan(script: Script<'_>, range: TextRange) -> Attempt<Plan> {
    let variable = script.nodes_at(range).next().and_then(Variable::cast).filter(|it| !it.is_splat());
    let Definition { statement, value, reads } = Definition::of(script, variable.ok_or(Stop::NotHere)?)?;
    let cast = match statement.target().and_then(Convert::cast) {
        None => None,
        Some(it)
            if it.type_name().is_some_and(is_simple_type)
                && it.operand().is_some_and(|it| it.kind() == NodeKind::Variable) =>
        {
            it.first_child()
        }
        Some(_) => return refuse("The variable's type or attribute converts or checks its value."),
    };
    refuse_if(value.kind() == NodeKind::Assignment, "Its statement also assigns another variable.")?;
    let effects = script.effects(&[value]);
    refuse_if(reads.len() > 1 && !effects.can_be_repeated(), "Its value would be worked out more than once.")?;
    let is_new_object = cast.is_none() && makes_an_object(script, value);
    for &read in &reads {
        refuse_if(read.text().starts_with('@'), "The variable is splatted.")?;
        refuse_if(is_a_place(read) || is_changed(read), "The variable, or a part of it, is changed later.")?;
        let Some(way) = Way::after(statement.node(), read) else { return refuse(OUT_OF_REACH) };
        let is_shared = is_new_object && (reads.last() != Some(&read) || way.times == Times::Often);
        refuse_if(
            is_shared && !is_only_looked_at(script, read, value),
            "Its reads share one object, and would each get their own.",
        )?;
        let mut last = statement.later_siblings().skip_while(|it| !it.contains(read)).take(2);
        refuse_if(!effects.can_be_repeated() && last.any(reads_status), STATUS)?;
        check_spelling_is_free(value, read)?;
        script.check_move(&[value], &way)?;
    }
    let (value, mut edits) = (Value { script, node: value, cast }, vec![removal(statement.node())]);
    for &read in &reads {
        let edit = match read.parent().and_then(StringLiteral::cast) {
            Some(string) if string.quotes() == Quotes::Bare => (string.range(), value.in_word(string, &reads)?),
            Some(string) => (read.range(), value.in_string(string, read)?),
            None => (read.range(), value.in_code(read)?),
        };
        if !edits.contains(&edit) {
            refuse_if(
                edits.iter().any(|&(range, _)| range.contains_range(edit.0) || edit.0.contains_range(range)),
                DOES_NOT_FIT,
            )?;
            edits.push(edit);
        }
    }
    Ok(Plan { edits, ..Plan::default() })
}

const OUT_OF_REACH: &str = "It may be read without this assignment.";
const DOES_NOT_FIT: &str = "Its value cannot be written where it is read.";

/// The one assignment of a variable, with all that reads it.
pub(super) struct Definition<'t> {
    pub(super) statement: Assignment<'t>,
    pub(super) value: Node<'t>,
    pub(super) reads: Vec<Node<'t>>,
}

impl<'t> Definition<'t> {
    pub(super) fn of(script: Script<'t>, variable: Variable<'_>) -> Attempt<Self> {
        let is_ordinary = variable.qualifier().is_none() && pwsh_catalog::variable(&variable.name()).is_none();
        let sharing = Sharing::new(script.db, script.file, variable).filter(|_| is_ordinary).ok_or(Stop::NotHere)?;
        let (writes, reads): (Vec<_>, Vec<_>) =
            sharing.mentions.iter().partition::<Vec<&pwsh_semantic::Mention>, _>(|it| it.writes);
        let target = script.tree.node_at(writes.first().ok_or(Stop::NotHere)?.range.start());
        let statement = target.ancestors().find(|it| Convert::cast(*it).is_none()).and_then(Assignment::cast);
        let statement = statement.filter(|it| !it.is_compound()).ok_or(Stop::NotHere)?;
        let value = statement.value().ok_or(Stop::NotHere)?;
        refuse_if(writes.len() > 1, "The variable is assigned more than once.")?;
        refuse_if(
            !sharing.mentions.iter().all(|it| it.is_plain),
            "The variable is also used by its name, or with a scope.",
        )?;
        refuse_if(reads.len() > MOST_READS, "The variable is read in too many places.")?;
        let is_alone = statement.parent().is_some_and(|it| it.kind().holds_statements());
        refuse_if(
            !is_alone || is_in_a_string(statement.node()) || !reads.iter().all(|it| writes[0].precedes(it)),
            OUT_OF_REACH,
        )?;
        refuse_if(statement.next_sibling().is_some_and(reads_status), STATUS)?;
        refuse_if(
            has_comment(script.tree, TextRange::new(statement.start(), value.start())),
            "A comment would be lost.",
        )?;
        refuse_if(
            sharing.is_shared(),
            "Other code may use the variable: a function, a script block or another script.",
        )?;
        refuse_if(reads.is_empty(), "Nothing reads the variable.")?;
        Ok(Self { statement, value, reads: reads.iter().map(|it| script.tree.node_at(it.range.start())).collect() })
    }
}

/// Whether each run of it gives another object, which can be changed.
pub(super) fn makes_an_object(script: Script<'_>, value: Node<'_>) -> bool {
    let kind = value.without_parens().kind();
    !matches!(kind, NodeKind::Variable | NodeKind::ScriptBlock) && !script.is_simple(value)
}

/// Whether nothing can change the value through this read, or keep it.
fn is_only_looked_at(script: Script<'_>, read: Node<'_>, value: Node<'_>) -> bool {
    let is_part = |it: &Node<'_>| {
        matches!(it.kind(), NodeKind::Member | NodeKind::Index | NodeKind::Paren | NodeKind::SubExpression)
    };
    let outer = read.ancestors().take_while(is_part).last().unwrap_or(read);
    let Some(parent) = outer.parent() else { return false };
    // Going through a list hands on its elements alone, and an operator makes no new ones.
    let value = value.without_parens();
    let is_flat = value.kind() == NodeKind::Binary
        && !value
            .descendants()
            .any(|it| matches!(it.kind(), NodeKind::Hashtable | NodeKind::Array | NodeKind::ArrayLiteral))
        || value.kind() == NodeKind::ArrayLiteral && value.children().all(|it| script.is_simple(it));
    let is_shown = |it: Node<'_>| {
        it.parent().is_some_and(|it| it.kind() == NodeKind::Script || is_flat && it.kind() == NodeKind::Body)
    };
    let shows = |command| match pwsh_semantic::Runs::of(script.db, script.file, command) {
        pwsh_semantic::Runs::BuiltIn(it) => {
            it.name().starts_with("Write-") && (it.name() != "Write-Output" || is_shown(parent))
                || it.name().ends_with("-Path")
        }
        _ => false,
    };
    match parent.kind() {
        NodeKind::ExpandableString | NodeKind::If | NodeKind::While | NodeKind::Unary => true,
        NodeKind::ForEach | NodeKind::Pipeline => is_flat,
        NodeKind::Command => pwsh_syntax::ast::Command::cast(parent).is_some_and(shows),
        NodeKind::Binary => script.is_simple(parent) && operator(parent).is_some_and(|it| it != "eq" && it != "ne"),
        _ => is_shown(outer) || outer != read && script.is_simple(outer),
    }
}

#[derive(Clone, Copy)]
struct Value<'t> {
    script: Script<'t>,
    node: Node<'t>,
    /// The type of its variable.
    cast: Option<Node<'t>>,
}

impl Value<'_> {
    /// As it is written, and as an operand.
    fn texts(self, read: Node<'_>) -> [String; 2] {
        let tree = self.script.tree;
        let indentation = Line::at(tree.text(), read.start()).indentation;
        let text = moved(tree, self.node.range(), indentation, &[]);
        let is_command = matches!(self.node.kind(), NodeKind::Command | NodeKind::Pipeline | NodeKind::Redirected);
        let operand =
            if self.node.kind().is_expression() || is_command { format!("({text})") } else { format!("$({text})") };
        match self.cast {
            Some(cast) => {
                let is_word = matches!(self.node.kind(), NodeKind::String | NodeKind::Variable | NodeKind::Number);
                let text = format!("{}{}", cast.text(), if is_word { text } else { operand });
                [text.clone(), format!("({text})")]
            }
            None => [text, operand],
        }
    }

    fn in_code(self, read: Node<'_>) -> Attempt<String> {
        let (value, parent) = (self.node, read.parent().map(Node::kind));
        let is_collected = matches!(parent, Some(NodeKind::Assignment | NodeKind::Entry))
            || matches!(parent, Some(NodeKind::Paren | NodeKind::If))
                && matches!(value.kind(), NodeKind::Command | NodeKind::Pipeline);
        let needs_parens = match value.kind() {
            _ if self.cast.is_some() => false,
            NodeKind::Number => is_argument(read) && !is_plain_number(value.text()),
            NodeKind::Unary => is_argument(read) || Unary::cast(value).is_some_and(Unary::assigns),
            NodeKind::ArrayLiteral => is_argument(read),
            NodeKind::String | NodeKind::ExpandableString => {
                value.text().contains(['*', '?', '[', '~']) && is_for_a_program(self.script, read)
            }
            // `@($list)` unrolls what `@(command)` collects.
            kind => !kind.is_expression() && !is_collected,
        };
        let is_computed_name =
            with_parens(read).parent().is_some_and(|it| it.kind() == NodeKind::Entry && it.first_child() == Some(read));
        refuse_if(is_computed_name && !self.script.is_simple(value), DOES_NOT_FIT)?;
        fitting(read, &self.texts(read)[usize::from(needs_parens)..]).map_or_else(|| refuse(DOES_NOT_FIT), Ok)
    }

    /// In the place of a variable that a string expands.
    fn expansion(self, read: Node<'_>, quotes: Quotes) -> String {
        let (value, text) = (self.node, self.script.tree.text());
        let goes_on = text[read.end().into()..].starts_with(|it| chars::is_variable_char(it) || it == ':');
        let joins = read.previous_sibling().is_some_and(|it| it.end() == read.start())
            || text[..read.start().into()].ends_with(['$', '\n', '\r']);
        let constant = match value.kind() {
            NodeKind::Number if is_plain_number(value.text()) => Some(value.text().into()),
            _ => StringLiteral::cast(value).and_then(StringLiteral::value),
        };
        let is_tame = |it: &str| !it.is_empty() && !it.contains(char::is_control) && !joins;
        match constant.filter(|it| is_tame(it)) {
            Some(constant) if self.cast.is_none() => escape(&constant, quotes),
            _ if self.cast.is_none() && value.kind() == NodeKind::Variable && !goes_on => value.text().to_owned(),
            _ => match self.texts(read) {
                [text, _] if self.cast.is_some() || value.kind().is_expression() && value.kind() != NodeKind::Unary => {
                    format!("$({text})")
                }
                // Without them, a list that a command gives as one object would not be unrolled.
                [_, operand] => format!("$({operand})"),
            },
        }
    }

    fn in_string(self, string: StringLiteral<'_>, read: Node<'_>) -> Attempt<String> {
        let is_one_list = self.node.kind() == NodeKind::ArrayLiteral && self.node.children().nth(1).is_none();
        let (text, within) = (self.expansion(read, string.quotes()), read.range() - string.start());
        let whole = [&string.text()[..within.start().into()], &text, &string.text()[within.end().into()..]].concat();
        // A string reads doubled quotes and counts parentheses in the code that it holds, as if they were its own.
        let has_quotes = self.node.text().contains("\"\"") || self.node.text().contains("`\"");
        let is_read_anew = text.starts_with("$(") && (has_quotes || !pwsh_syntax::parse(&whole).errors().is_empty());
        refuse_if(is_one_list || is_read_anew || !fits(string.node(), &whole), DOES_NOT_FIT)?;
        Ok(text)
    }

    /// A bare word such as `$folder/a.txt` becomes a string.
    fn in_word(self, word: StringLiteral<'_>, reads: &[Node<'_>]) -> Attempt<String> {
        let has_wildcard = [word.text(), self.node.text()].iter().any(|it| it.contains(['*', '?', '[', '~']));
        let is_name =
            word.parent().is_some_and(|it| it.kind() == NodeKind::Command && it.first_child() == Some(word.node()));
        refuse_if(is_name || has_wildcard && is_for_a_program(self.script, word.node()), DOES_NOT_FIT)?;
        let text = in_quotes(word, |it| reads.contains(&it).then(|| self.expansion(it, Quotes::Double)))?;
        refuse_if(self.node.text().contains('"') || !fits(word.node(), &text), DOES_NOT_FIT)?;
        Ok(text)
    }
}
