//! Moves the selected statements, or an expression, into a new function.
//!
//! What they read becomes its parameters, and what later code reads is its output. Where that cannot keep what they
//! do, the function is dot-sourced, and so runs in their old scope.

mod control;
mod interface;

use pwsh_semantic::{Flow, Home};
use pwsh_syntax::ast::{Variable, View};
use pwsh_syntax::{Node, NodeKind, TextRange, TextSize, TokenKind};

pub(super) use self::control::may_output;
use self::interface::Interface;
use super::text::{Layout, fitting, is_in_a_string, moved};
use super::values::{as_expression, check_is_a_value, is_argument, is_changed, is_variable};
use super::{Attempt, Plan, Script, Stop, refuse, refuse_if, unused_name};
use crate::layout::Line;

struct Selection<'t> {
    /// Statements that follow each other, or one value.
    nodes: Vec<Node<'t>>,
    /// With the comments that are selected before and after statements.
    range: TextRange,
    is_value: bool,
}

pub(super) fn plan(script: Script<'_>, range: TextRange) -> Attempt<Plan> {
    let selection = Selection::new(script, range)?;
    let first = selection.nodes[0];
    control::check(&selection)?;
    let flow = Flow::new(script.db, script.file, &selection.nodes).ok_or(Stop::NotHere)?;
    refuse_if(flow.reads_the_call_stack, "The code, or a function that it calls, looks at who has called it.")?;
    let home = script.home(first.start())?;
    let name = unused_name("Invoke-NewFunction", |it| home.has_room_for_command(it))?;
    let interface = Interface::new(script, &selection, &flow, &home)?;
    if let Some(name) = flow.depends_on_compiling.or(flow.minds_a_dot.filter(|_| interface.is_none())) {
        let name = &script.tree.text()[name];
        return refuse(format!("${name} is shared with another scope in a way that any change to this one can upset."));
    }
    let (place, gap) = place_of_definition(first, &home)?;
    let layout = Layout::at(script.tree, place);

    let (mut parameters, mut call) = (Vec::new(), name.clone());
    let mut respelled = Vec::new();
    for input in interface.iter().flat_map(|it| &it.inputs) {
        parameters.push(format!("{}${}", input.type_name.unwrap_or_default(), input.name));
        call += &format!(" -{} {}", input.name, input.argument);
    }
    let items = items(&selection);
    if let Some(item) = items.first().filter(|_| interface.is_some()) {
        let name = unused_name("item", |it| home.has_room_for_variable(it))
            .or_else(|_| unused_name("inputItem", |it| home.has_room_for_variable(it)))?;
        parameters.push(format!("${name}"));
        call += &format!(" -{name} {}", item.text());
        let spelling =
            |it: &Node<'_>| if it.text().starts_with("${") { format!("${{{name}}}") } else { format!("${name}") };
        respelled = items.iter().map(|it| (it.range(), spelling(it))).collect();
    }
    let mut lines = Vec::new();
    if !parameters.is_empty() {
        lines.push(format!("param({}){}", parameters.join(", "), layout.ending));
    }
    lines.push(selection.body(script, &format!("{}{}", layout.indentation, layout.step), &respelled)?);
    let call = match &interface {
        None => format!(". {call}"),
        Some(interface) => {
            lines.extend(interface.result());
            interface.call(&call, &Layout::at(script.tree, selection.range.start()).separator())
        }
    };
    let call = match selection.is_value {
        false => call,
        true => {
            let needs_parens = first.kind().is_expression()
                && !first.parent().is_some_and(|it| {
                    matches!(it.kind(), NodeKind::Assignment | NodeKind::Entry | NodeKind::Paren | NodeKind::If)
                });
            let texts = [call.clone(), format!("({call})")];
            fitting(first, &texts[usize::from(needs_parens)..])
                .map_or_else(|| refuse("A call cannot stand here."), Ok)?
        }
    };
    let body = lines.join(&layout.new_line(1));
    let after = if layout.starts_line { layout.ending.to_owned() + &layout.new_line(0) } else { layout.separator() };
    let definition = format!(
        "{}function {name} {{{}{body}{}}}{after}",
        layout.ending.repeat(gap),
        layout.new_line(1),
        layout.new_line(0)
    );
    let edits = vec![(TextRange::empty(place.min(selection.range.start())), definition), (selection.range, call)];
    Ok(Plan {
        edits,
        new_name: Some(name),
        title: interface.is_none().then_some("Extract function, and dot-source it"),
    })
}

impl<'t> Selection<'t> {
    fn new(script: Script<'t>, range: TextRange) -> Attempt<Self> {
        let code = script.code_in(range)?;
        let starts = script.tree.node_at(code.start()).self_and_ancestors().take_while(|it| it.start() == code.start());
        let is_statement =
            |it: &Node<'_>| it.end() <= code.end() && it.parent().is_some_and(|it| it.kind().holds_statements());
        if let Some(first) = starts.filter(is_statement).last() {
            let nodes: Vec<_> =
                std::iter::once(first).chain(first.later_siblings().take_while(|it| it.end() <= code.end())).collect();
            if nodes.last().is_some_and(|it| it.end() == code.end()) {
                let tokens = std::iter::successors(script.tree.token_at(range.start()), |it| it.next());
                let comments = tokens
                    .take_while(|it| it.end() <= range.end())
                    .filter(|it| it.kind().is_comment() && it.start() >= range.start());
                let is_ours = |it: &pwsh_syntax::Token<'_>| !is_directive(it.text());
                return Ok(Self {
                    nodes,
                    range: comments.filter(is_ours).fold(code, |all, it| all.cover(it.range())),
                    is_value: false,
                });
            }
        }
        let node = script.node_of(code).ok_or(Stop::NotHere)?;
        // Nobody wants a function for one word.
        if node.first_child().is_none() && node.kind() != NodeKind::Hashtable {
            return Err(Stop::NotHere);
        }
        check_is_a_value(script, node)?;
        Ok(Self { nodes: vec![node], range: code, is_value: true })
    }

    fn descendants(&self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.nodes.iter().flat_map(|it| it.descendants())
    }

    /// The nodes around one of its own that are selected too.
    fn around(&self, node: Node<'t>) -> impl Iterator<Item = Node<'t>> {
        let first = self.nodes[0].index();
        node.ancestors().take_while(move |it| it.index() >= first)
    }

    fn body(&self, script: Script<'_>, indentation: &str, respelled: &[(TextRange, String)]) -> Attempt<String> {
        let text = |range| moved(script.tree, range, indentation, respelled);
        let node = self.nodes[0];
        if !self.is_value || !node.kind().is_expression() {
            return Ok(text(self.range));
        }
        let inner = node.without_parens();
        let value = match as_expression(node)? {
            _ if matches!(inner.kind(), NodeKind::Command | NodeKind::Pipeline) => return Ok(text(inner.range())),
            written if written == node.text() => text(node.range()),
            written if respelled.is_empty() && is_argument(node) => written,
            _ => return refuse("A call cannot stand here."),
        };
        // The comma keeps a list from being unrolled.
        Ok(match node.kind() {
            NodeKind::Hashtable | NodeKind::ScriptBlock => value,
            _ if script.is_simple(node) => value,
            NodeKind::Paren | NodeKind::Array | NodeKind::Member | NodeKind::Index => format!(", {value}"),
            _ => format!(", ({value})"),
        })
    }
}

fn is_directive(comment: &str) -> bool {
    ["#!", "#requires", "#region", "#endregion"].iter().any(|it| pwsh_syntax::name::starts_with(comment, it))
}

/// The uses of a `$_` that is set around the selection, if a parameter can stand for it.
fn items<'t>(selection: &Selection<'t>) -> Vec<Node<'t>> {
    let binds = |it: Node<'_>| {
        matches!(it.kind(), NodeKind::ScriptBlock | NodeKind::SwitchClause | NodeKind::Catch | NodeKind::NamedBlock)
    };
    let all = selection.descendants().filter(|it| is_variable(*it, &["_", "PSItem"]));
    let items: Vec<_> =
        all.filter(|it| !selection.around(*it).any(|it| binds(it) || it.kind() == NodeKind::Body)).collect();
    let is_read = |it: &Node<'_>| !is_changed(*it) && !Variable::cast(*it).is_some_and(Variable::is_splat);
    if selection.nodes[0].ancestors().any(binds) && items.iter().all(is_read) { items } else { Vec::new() }
}

/// Above the function that holds the selection, or else above the selection's statement in its own frame, and above
/// the comments of either. With the empty lines that must come first.
fn place_of_definition(first: Node<'_>, home: &Home<'_>) -> Attempt<(TextSize, usize)> {
    let is_in_frame = |it: &Node<'_>| it.parent().is_some() && home.range().contains_range(it.range());
    let within: Vec<_> = first.self_and_ancestors().take_while(is_in_frame).collect();
    let is_whole = |it: &&Node<'_>| {
        it.range() == home.range()
            && it.index() < first.index()
            && matches!(it.kind(), NodeKind::Function | NodeKind::ScriptBlock)
            && home.range() != first.tree().root().range()
    };
    let is_statement = |it: &&Node<'_>| {
        it.parent().is_some_and(|it| it.kind().holds_statements()) && it.kind() != NodeKind::NamedBlock && !is_whole(it)
    };
    let function = within.last().filter(|it| it.kind() == NodeKind::Function && home.sees_its_neighbours());
    let own = within.iter().rev().filter(|it| it.kind() != NodeKind::Function || **it == first).find(is_statement);
    let statement = *function
        .filter(|it| it.parent().is_some_and(|it| it.kind().holds_statements()))
        .or(own)
        .ok_or(Stop::NotHere)?;
    refuse_if(is_in_a_string(statement), "The new function would stand inside a string.")?;
    let (text, mut place, mut line_ends) = (first.tree().text(), statement.start(), 0);
    for token in std::iter::successors(statement.first_token(), |it| it.previous()).skip(1) {
        let starts_line = || {
            let line = Line::at(text, token.start());
            line.range.start() + TextSize::of(line.indentation) == token.start()
        };
        let is_help = || [".synopsis", ".description"].iter().any(|it| token.text().to_ascii_lowercase().contains(it));
        match token.kind() {
            TokenKind::Whitespace => {}
            TokenKind::Newline => line_ends += 1,
            // Help belongs to a function that follows it within two lines, and else to the script.
            kind if kind.is_comment() && is_help() && statement.kind() != NodeKind::Function => {
                return Ok((place, 3usize.saturating_sub(line_ends)));
            }
            kind if kind.is_comment()
                && starts_line()
                && !is_directive(token.text())
                && line_ends <= 1 + usize::from(is_help()) =>
            {
                (place, line_ends) = (token.start(), 0);
            }
            _ => break,
        }
    }
    Ok((place, 0))
}
