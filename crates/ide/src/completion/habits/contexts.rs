//! The role in which a word stands, and what surrounds it. Words that stood in like surroundings are offered first.

use pwsh_syntax::ast::{
    Access, Assignment, Command, CommandParameter, Convert, StringLiteral, TypeName, Variable, View,
};
use pwsh_syntax::{Node, NodeKind, TextRange, TokenKind};

/// Longer texts are sentences, and no words that anyone types twice.
const LONGEST_WORD: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Member,
    Static,
    Type,
    Command,
    Parameter,
    Value,
    Variable,
    Environment,
    Key,
}

/// The number of surroundings that a word has, from the narrowest to its role alone.
pub(super) const LEVELS: usize = 4;

/// A hash of a role, a level and some words. Two that collide only disturb an order.
pub(super) type Context = u32;

pub(super) struct Usage {
    pub(super) role: Role,
    pub(super) word: TextRange,
    pub(super) contexts: [Option<Context>; LEVELS],
}

pub(super) fn hash(seed: u32, word: &str) -> u32 {
    word.bytes()
        .fold(seed, |hash, byte| (hash ^ u32::from(byte | 0x20)).wrapping_mul(0x0100_0193))
        .wrapping_mul(0x9e37_79b1)
}

pub(super) fn context(role: Role, level: usize, words: &[&str]) -> Context {
    words.iter().fold(0x811c_9dc5 ^ (role as u32 * 8 + level as u32) << 16, |seed, word| hash(seed, word))
}

fn word_of(node: Node<'_>) -> Option<&str> {
    (node.kind() == NodeKind::String).then(|| StringLiteral::cast(node))?.map(StringLiteral::content)
}

fn name_of(variable: Variable<'_>) -> &str {
    &variable.tree().text()[variable.name_range()]
}

fn command_word(node: Node<'_>) -> Option<&str> {
    word_of(Command::cast(node)?.callee()?)
}

/// The last name in an expression: `Name` in `$job.Name[0]`. For `$_`, it is that of what the pipeline starts with.
pub(super) fn last_name(mut node: Node<'_>) -> Option<&str> {
    for _ in 0..8 {
        node = match node.kind() {
            NodeKind::Variable if node.text() == "$_" => {
                let source = node.ancestors().take(24).find(|it| {
                    matches!(it.kind(), NodeKind::Pipeline | NodeKind::Catch)
                        && it.first_child().is_some_and(|first| it.kind() == NodeKind::Catch || !first.contains(node))
                });
                match source {
                    Some(it) if it.kind() == NodeKind::Pipeline => it.first_child()?,
                    _ => return Some(if source.is_some() { "catch" } else { "_" }),
                }
            }
            NodeKind::Variable => return Variable::cast(node).map(name_of),
            NodeKind::Member | NodeKind::Invoke => return word_of(Access::cast(node)?.name_node()?),
            NodeKind::Command => return command_word(node),
            NodeKind::TypeExpression => return TypeName::of(node).map(TypeName::short_name),
            NodeKind::Convert => Convert::strip(node),
            NodeKind::Index | NodeKind::Paren | NodeKind::Pipeline | NodeKind::Array | NodeKind::SubExpression => {
                node.first_child()?
            }
            _ => return None,
        };
    }
    None
}

/// The name that a value is given to or compared with: a parameter, a key, a variable, a member or a method.
pub(crate) fn destination(value: Node<'_>) -> Option<&str> {
    let is_wrapper = |it: &Node<'_>| {
        matches!(it.kind(), NodeKind::Paren | NodeKind::Convert | NodeKind::Array | NodeKind::ArrayLiteral)
    };
    let value = value.ancestors().take(4).take_while(is_wrapper).last().unwrap_or(value);
    let parent = value.parent()?;
    let first = parent.first_child().filter(|it| *it != value);
    match parent.kind() {
        NodeKind::CommandParameter => CommandParameter::cast(parent).map(CommandParameter::name),
        NodeKind::Command => flag_before(value).or_else(|| word_of(first?)),
        NodeKind::Entry => word_of(first?),
        NodeKind::NamedArgument => first.map(Node::text),
        NodeKind::Assignment | NodeKind::Binary | NodeKind::Index => last_name(first?),
        NodeKind::Arguments => last_name(parent.parent()?),
        NodeKind::SwitchClause => last_name(parent.parent()?.first_child()?),
        _ => None,
    }
}

fn flag_before(argument: Node<'_>) -> Option<&str> {
    let before = argument.first_token()?.previous_solid().filter(|it| it.kind() == TokenKind::Parameter)?;
    CommandParameter::cast(before.parent()).map(CommandParameter::name)
}

/// The command that a statement starts or, if it is an assignment, that its value does.
fn leading_command(statement: Node<'_>) -> &str {
    let value = Assignment::cast(statement).and_then(Assignment::value).unwrap_or(statement);
    let first = if value.kind() == NodeKind::Pipeline { value.first_child() } else { Some(value) };
    first
        .and_then(command_word)
        .or_else(|| statement.first_token().filter(|it| it.kind() == TokenKind::Keyword).map(|it| it.text()))
        .unwrap_or("=")
}

/// The command or keyword whose braces or parentheses are the nearest around a node.
fn surroundings(node: Node<'_>) -> &str {
    let is_owner = |it: &Node<'_>| {
        it.kind().is_statement() && it.kind() != NodeKind::Assignment
            || matches!(it.kind(), NodeKind::Catch | NodeKind::NamedBlock)
    };
    node.ancestors().take(8).find(is_owner).map_or("", leading_command)
}

/// The node just before, found from the tokens, since a walk over all siblings would make a long block quadratic.
fn before(node: Node<'_>) -> Option<Node<'_>> {
    let (parent, mut token) = (node.parent()?, node.first_token()?.previous_solid()?);
    if token.parent() == parent {
        token = token.previous_solid()?;
    }
    token.parent().self_and_ancestors().take(32).find(|it| it.parent() == Some(parent))
}

impl Usage {
    fn new<const N: usize>(role: Role, word: TextRange, surroundings: [[Option<&str>; 2]; N]) -> Option<Usage> {
        let mut contexts = [None; LEVELS];
        for (level, [first, second]) in surroundings.into_iter().enumerate() {
            contexts[level] = first.zip(second).map(|(first, second)| context(role, level, &[first, second]));
        }
        contexts[LEVELS - 1] = Some(context(role, LEVELS - 1, &[]));
        (usize::from(word.len()) <= LONGEST_WORD && !word.is_empty()).then_some(Usage { role, word, contexts })
    }

    /// Whether a node can have one of these roles. It is much quicker than finding its contexts.
    pub(super) fn may_have(node: Node<'_>, roles: &[Role]) -> bool {
        let own: &[Role] = match node.kind() {
            NodeKind::Variable => &[Role::Variable, Role::Environment],
            NodeKind::CommandParameter => &[Role::Parameter],
            NodeKind::TypeName => &[Role::Type],
            NodeKind::String => match node.parent().map(|it| (it.kind(), it.index() + 1 == node.index())) {
                Some((NodeKind::Member | NodeKind::Invoke, false)) => &[Role::Member, Role::Static],
                Some((NodeKind::Command, true)) => &[Role::Command],
                Some((NodeKind::Entry, true)) => &[Role::Key],
                _ => &[Role::Value, Role::Type],
            },
            _ => &[],
        };
        own.iter().any(|it| roles.contains(it))
    }

    pub(super) fn of(node: Node<'_>) -> Option<Usage> {
        match node.kind() {
            NodeKind::String => Self::of_string(node, node.parent()?),
            NodeKind::Variable => Self::of_variable(Variable::cast(node)?),
            NodeKind::CommandParameter => {
                let (command, flag) = (node.parent()?, CommandParameter::cast(node)?);
                let earlier =
                    std::iter::successors(before(node), |it| before(*it)).take(3).find_map(CommandParameter::cast);
                let (name, earlier) = (command_word(command), Some(earlier.map_or("", CommandParameter::name)));
                Self::new(Role::Parameter, flag.name_range(), [[name, earlier], [name, Some("")], [earlier, Some("")]])
            }
            NodeKind::TypeName => {
                let (brackets, owner) = (node.parent()?, node.parent()?.parent()?);
                let earlier = before(brackets).and_then(TypeName::of).map(TypeName::short_name);
                let (place, near) = match owner.kind() {
                    NodeKind::Parameter | NodeKind::Property => ("parameter", Some(earlier.unwrap_or(""))),
                    NodeKind::ParamBlock => ("param", Some(earlier.unwrap_or(""))),
                    NodeKind::Catch | NodeKind::Trap => ("catch", None),
                    NodeKind::Attribute => ("attribute", TypeName::of(owner).map(TypeName::short_name)),
                    _ if brackets.kind() == NodeKind::TypeName => {
                        ("generic", TypeName::cast(brackets).map(TypeName::short_name))
                    }
                    NodeKind::Binary => ("operand", None),
                    _ => ("value", destination(owner)),
                };
                Self::new(
                    Role::Type,
                    TypeName::cast(node)?.name_range(),
                    [[Some(place), near], [Some(place), Some("")]],
                )
            }
            _ => None,
        }
    }

    fn of_variable(variable: Variable<'_>) -> Option<Usage> {
        let role = if variable.has_qualifier("env") { Role::Environment } else { Role::Variable };
        let receiver = variable.ancestors().take(3).take_while(|it| {
            matches!(it.kind(), NodeKind::Member | NodeKind::Invoke | NodeKind::Index) && it.start() == variable.start()
        });
        let given = destination(receiver.last().unwrap_or(*variable));
        let previous =
            variable.first_token()?.previous_solid().map(|it| it.text()).filter(|it| it.len() < LONGEST_WORD);
        Self::new(role, variable.name_range(), [[given, Some("")], [previous, Some(surroundings(*variable))]])
    }

    fn of_string(node: Node<'_>, parent: Node<'_>) -> Option<Usage> {
        let (word, is_first) = (StringLiteral::cast(node)?.content_range(), parent.first_child() == Some(node));
        match parent.kind() {
            NodeKind::Member | NodeKind::Invoke if !is_first => {
                let access = Access::cast(parent)?;
                let (target, role) = (access.target()?, if access.is_static() { Role::Static } else { Role::Member });
                let (owner, given) = (last_name(target), destination(parent));
                Self::new(role, word, [[owner, given], [owner, Some("")], [given, Some("")]])
            }
            NodeKind::Command if is_first => {
                let around = Some(surroundings(parent));
                let (after, place) = match parent.parent()? {
                    pipeline if pipeline.kind() == NodeKind::Pipeline && pipeline.start() < parent.start() => {
                        (before(parent).and_then(last_name), "|")
                    }
                    holder => {
                        let statement = if holder.kind() == NodeKind::Pipeline { holder } else { parent };
                        match statement.parent()?.kind().holds_statements() {
                            true => (Some(before(statement).map_or("", leading_command)), ";"),
                            false => (destination(statement), "="),
                        }
                    }
                };
                Self::new(
                    Role::Command,
                    word,
                    [
                        [after, if place == ";" { around } else { Some(place) }],
                        [Some(place), around],
                        [Some(place), Some("")],
                    ],
                )
            }
            NodeKind::Entry if is_first => {
                let (table, earlier) = (parent.parent()?, before(parent).and_then(|it| word_of(it.first_child()?)));
                let holder = destination(table);
                Self::new(
                    Role::Key,
                    word,
                    [[holder, Some(earlier.unwrap_or(""))], [holder, Some("")], [earlier, Some("")]],
                )
            }
            _ => {
                let text = &node.tree().text()[word];
                let given =
                    destination(node).filter(|_| text.len() <= LONGEST_WORD && !text.contains([' ', '\n', '\r']))?;
                let command = parent.self_and_ancestors().take(2).find_map(command_word);
                if command.is_some_and(|it| it.eq_ignore_ascii_case("New-Object"))
                    && ["TypeName", "New-Object"].iter().any(|it| it.eq_ignore_ascii_case(given))
                {
                    return Self::new(Role::Type, word, [[Some("new"), destination(parent)], [Some("new"), Some("")]]);
                }
                let mut usage = Self::new(Role::Value, word, [[command, Some(given)], [Some(given), Some("")]])?;
                // A value says nothing of one that is given to something else.
                usage.contexts[LEVELS - 1] = None;
                Some(usage)
            }
        }
    }
}
