//! What becomes of a string. It is followed through variables, lists, longer strings and the workspace's parameters.

use pwsh_commands::{ArgumentRole, Trait, command_name, has_trait};
use pwsh_db::File;
use pwsh_syntax::ast::{Access, Attribute, Binary, Command, CommandParameter, Convert, Parameter, Variable, View};
use pwsh_syntax::{Node, NodeKind, name};
use rustc_hash::FxHashSet;

use super::Search;
use super::calls::NodeId;
use crate::limits::STEPS_OF_A_STRING;
use crate::scopes::Reach;
use crate::scopes::usage::{Usage, bounded_usage, carrier};
use crate::scopes::values::{is_filter, is_item};
use crate::variables::UseId;

/// With nothing set, the string is only shown to a person, or not used at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fate {
    /// As a command's name, or as code.
    pub(super) is_run: bool,
    /// What is run is a longer text, or one that is made from it.
    pub(super) is_run_in_part: bool,
    /// As by `Get-Command` or `Mock`.
    pub(super) names_a_command: bool,
    pub(super) names_a_variable: bool,
    pub(super) names_a_type: bool,
    /// It is looked up in some `$PSBoundParameters`.
    pub(super) is_bound_key: bool,
    /// It is a key or a member's name of anything else.
    pub(super) is_key: bool,
    pub(super) is_compared: bool,
    /// It goes to a command, a method or a file that the workspace does not define.
    pub(super) leaves: bool,
    /// It goes out of sight within the workspace: into a table, a property or a function's output.
    pub(super) is_lost: bool,
}

impl Fate {
    pub(super) fn may_be_run(self) -> bool {
        self.is_run || self.leaves || self.is_lost
    }

    pub(super) fn is_harmless(self) -> bool {
        self == Self::default()
    }
}

struct Follower<'a, 'db> {
    search: &'a Search<'db>,
    fate: Fate,
    pending: Vec<(NodeId, State)>,
    variables: FxHashSet<(UseId, bool)>,
    state: State,
    /// The calls that it has gone into, each with the state before.
    calls: Vec<(NodeId, State)>,
}

#[derive(Clone, Copy)]
struct State {
    is_whole: bool,
    /// The call in which it is, among `Follower::calls`.
    call: Option<usize>,
    /// It is a part of what a function has made of it.
    is_a_result: bool,
}

impl Search<'_> {
    pub(super) fn fate(&self, file: File, value: Node<'_>) -> Fate {
        let state = State { is_whole: true, call: None, is_a_result: false };
        let pending = vec![(NodeId::of(file, value), state)];
        let mut follower = Follower {
            search: self,
            fate: Fate::default(),
            pending,
            variables: FxHashSet::default(),
            state,
            calls: Vec::new(),
        };
        for _ in 0..STEPS_OF_A_STRING {
            let Some((id, state)) = follower.pending.pop() else { return follower.fate };
            follower.state = state;
            follower.step(id.file, self.tree(id.file).node(id.index));
        }
        Fate { is_lost: true, ..follower.fate }
    }
}

fn is_any(word: &str, words: &[&str]) -> bool {
    words.iter().any(|it| name::eq(it, word))
}

fn starts_another_program(command: Command<'_>) -> bool {
    let mut bound = pwsh_commands::known_call(command).into_iter().flat_map(|it| it.bind(command));
    bound.any(|(role, value)| role == ArgumentRole::Program && !pwsh_commands::may_be_powershell(value.text()))
}

impl Follower<'_, '_> {
    fn go_on(&mut self, file: File, node: Node<'_>, stays_whole: bool) {
        self.pending
            .push((NodeId::of(file, node), State { is_whole: self.state.is_whole && stays_whole, ..self.state }));
    }

    fn run(&mut self) {
        (self.fate.is_run, self.fate.is_run_in_part) = (true, self.fate.is_run_in_part || !self.state.is_whole);
    }

    /// It is the output of a function or a script block. What nested blocks make of nested calls is a document.
    fn output(&mut self, file: File, statement: Node<'_>) {
        let owner = statement.ancestors().find(|it| matches!(it.kind(), NodeKind::Body | NodeKind::ScriptBlock));
        match self.state.call.map(|it| self.calls[it]) {
            Some((call, before)) => self.pending.push((call, State { is_whole: false, is_a_result: true, ..before })),
            None if let Some(command) = owner.and_then(Node::parent).filter(|it| it.kind() == NodeKind::Command) => {
                self.pending.push((NodeId::of(file, command), State { is_whole: false, is_a_result: true, call: None }))
            }
            None => self.fate.is_lost |= !self.state.is_a_result || owner.is_none_or(|it| it.kind() == NodeKind::Body),
        }
    }

    fn enter(&mut self, file: File, command: Command<'_>, receivers: &[Option<UseId>]) {
        let before = self.state;
        self.calls.push((NodeId::of(file, command.node()), before));
        self.state.call = Some(self.calls.len() - 1);
        for receiver in receivers {
            match receiver {
                Some(parameter) => self.held_by(*parameter),
                None => self.fate.is_lost = true,
            }
        }
        self.state = before;
    }

    fn step(&mut self, file: File, node: Node<'_>) {
        let value = carrier(node);
        let mut casts = node.ancestors().take_while(|it| value.contains(*it)).filter_map(Convert::cast);
        self.fate.names_a_type |= casts.any(|it| it.type_name().is_some_and(|it| it.is("type")));
        let Some(parent) = value.parent() else { return };
        let is_first = parent.first_child() == Some(value);
        match parent.kind() {
            NodeKind::ExpandableString => self.go_on(file, parent, false),
            NodeKind::Binary => Binary::cast(parent).into_iter().for_each(|it| self.operand(file, it, is_first)),
            NodeKind::Ternary if !is_first => self.go_on(file, parent, true),
            NodeKind::Switch | NodeKind::SwitchClause => self.fate.is_compared = true,
            NodeKind::If | NodeKind::While | NodeKind::DoWhile | NodeKind::DoUntil | NodeKind::ForPart => {}
            NodeKind::Ternary | NodeKind::Unary | NodeKind::Throw | NodeKind::NamedArgument | NodeKind::Exit => {}
            NodeKind::Attribute => {
                let is_set = Attribute::cast(parent).is_some_and(|it| it.is("ValidateSet"));
                let parameter = parent.parent().and_then(Parameter::cast).filter(|_| is_set);
                parameter.and_then(Parameter::variable).into_iter().for_each(|it| self.assigned(file, it));
            }
            NodeKind::Entry if self.search.is_in_a_report(file, value) => {}
            NodeKind::Entry if is_first => self.fate.is_key = true,
            NodeKind::Member | NodeKind::Invoke | NodeKind::Index if !is_first => {
                self.looked_up_in(parent.first_child())
            }
            NodeKind::Index => self.go_on(file, parent, true),
            NodeKind::Member | NodeKind::Invoke => {
                match Access::cast(parent).and_then(Access::name).unwrap_or_default() {
                    member if is_any(&member, &["Length", "Count"]) => {}
                    member if is_any(&member, &["Contains", "StartsWith", "EndsWith", "Equals", "IndexOf"]) => {
                        self.fate.is_compared = true
                    }
                    _ => self.go_on(file, parent, false),
                }
            }
            NodeKind::Arguments => self.argument_of_method(file, parent, value),
            NodeKind::Pipeline => match value.next_sibling().and_then(Command::cast) {
                Some(next) => self.piped(file, next),
                None => self.go_on(file, parent, true),
            },
            NodeKind::Command if is_first => self.run(),
            NodeKind::Command | NodeKind::CommandParameter => self.argument(file, value),
            NodeKind::Block => self.output_of_block(file, parent),
            NodeKind::Body | NodeKind::ScriptBlock | NodeKind::Return => self.output(file, value),
            // What a script writes out is read by a person, unless another script runs it.
            NodeKind::Script => {
                let graph = self.search.graph;
                self.fate.is_lost |=
                    !self.state.is_a_result && graph.entry_for(file).is_some_and(|it| graph.is_loaded(it))
            }
            _ => match bounded_usage(value) {
                Usage::Assigned(variable) => self.assigned(file, variable),
                _ => self.fate.is_lost = true,
            },
        }
    }

    fn output_of_block(&mut self, file: File, block: Node<'_>) {
        let is_part = |it: &Node<'_>| matches!(it.kind(), NodeKind::SwitchClause | NodeKind::Catch | NodeKind::Finally);
        match block.ancestors().find(|it| !is_part(it)) {
            Some(statement) if statement.kind() != NodeKind::NamedBlock => self.go_on(file, statement, true),
            _ => self.output(file, block),
        }
    }

    fn operand(&mut self, file: File, operation: Binary<'_>, is_left: bool) {
        let is = |words: &[&str]| operation.operator().is_some_and(|operator| words.iter().any(|it| operator.is(it)));
        if is(&["-is", "-isnot", "-as"]) && !is_left {
            self.fate.names_a_type = true;
        } else if is(&["+", "??", "-as"]) {
            let is_list = carrier(operation.node()) != operation.node()
                || operation.children().any(|it| it.kind() == NodeKind::Array);
            self.go_on(file, operation.node(), is_list || !is(&["+"]));
        } else if is(&["-f", "-join", "*"]) || is_left && is(&["-replace", "-ireplace", "-creplace", "-split"]) {
            self.go_on(file, operation.node(), false);
        } else if !is(&["-and", "-or", "-xor", "-is", "-isnot"]) {
            self.fate.is_compared = true;
        }
    }

    fn looked_up_in(&mut self, table: Option<Node<'_>>) {
        let is_bound = |it: Node<'_>| {
            let mut words = it.descendants().take(4).map(Node::text);
            words.any(|it| it.len() < 100 && it.to_ascii_lowercase().contains("boundparameters"))
        };
        match table.is_some_and(is_bound) {
            true if self.state.is_whole => self.fate.is_bound_key = true,
            _ => self.fate.is_key = true,
        }
    }

    fn argument_of_method(&mut self, file: File, arguments: Node<'_>, value: Node<'_>) {
        let Some(call) = arguments.parent().and_then(Access::cast) else { return self.fate.is_lost = true };
        let position = arguments.children().position(|it| it == value);
        let (method, receiver) = (call.name().unwrap_or_default(), call.target().map_or("", Node::text));
        let is_of =
            |types: &[&str]| receiver.len() < 100 && types.iter().any(|it| receiver.to_ascii_lowercase().ends_with(it));
        if let Some(role) = pwsh_commands::method_role(call, position.or(Some(0))) {
            self.has_role(role);
        } else if is_any(&method, &["ContainsKey", "Contains", "Remove", "Item", "TryGetValue", "get_Item"]) {
            self.looked_up_in(call.target());
        } else if is_any(
            &method,
            &["StartsWith", "EndsWith", "Equals", "IndexOf", "IsMatch", "Match", "Matches", "Split"],
        ) {
            self.fate.is_compared = true;
        } else if is_of(&["string]", "regex]"]) || is_any(&method, &["Replace"]) {
            self.fate.is_compared |= position == Some(0) && !call.is_static();
            self.go_on(file, call.node(), false);
        } else if is_any(&method, &["Add", "AddRange", "Append", "AppendLine", "Insert", "Enqueue", "Push"]) {
            self.fate.is_key |= position == Some(0) && call.arguments().count() == 2;
            self.fate.is_lost = true;
        } else if !is_of(&["exception]", "errorrecord]", "console]", ".ui"])
            && !name::starts_with(receiver, "$PSCmdlet")
        {
            self.fate.leaves = true;
        }
    }

    fn has_role(&mut self, role: ArgumentRole) {
        use ArgumentRole as Role;
        match role {
            Role::Code | Role::RemoteCode | Role::CommandLine | Role::Filter => self.run(),
            Role::Title => {}
            _ if !self.state.is_whole => self.fate.leaves = true,
            Role::Function | Role::Mocked | Role::AliasTarget | Role::ExportFunction => {
                self.fate.names_a_command = true
            }
            Role::Read | Role::Write | Role::Remove | Role::Inject | Role::Fetch => self.fate.names_a_variable = true,
            Role::ReadEnvironment | Role::WriteEnvironment | Role::ExportVariable => self.fate.names_a_variable = true,
            Role::Type => self.fate.names_a_type = true,
            Role::Parameter => self.fate.is_key = true,
            Role::Stored => self.fate.is_lost = true,
            _ => self.fate.leaves = true,
        }
    }

    fn argument(&mut self, file: File, value: Node<'_>) {
        let Some(command) = value.ancestors().find_map(Command::cast) else { return };
        let name = command_name(command).unwrap_or_default();
        let flag = value
            .parent()
            .and_then(CommandParameter::cast)
            .or_else(|| CommandParameter::cast(value.previous_sibling()?));
        let is_for = |parameter| flag.is_some_and(|it| name::eq(it.name(), parameter));
        match bounded_usage(value) {
            Usage::Argument(command, element) => match &self.search.receivers(file, command, element)[..] {
                [] if name::starts_with(&name, "Should") => self.fate.is_compared |= !is_for("Because"),
                [] if has_trait(&name, Trait::ShowsText) => {}
                [] => self.fate.leaves = true,
                receivers => self.enter(file, command, receivers),
            },
            Usage::Role(ArgumentRole::Other | ArgumentRole::Child) => match &*name {
                name if has_trait(name, Trait::ShowsText)
                    || has_trait(name, Trait::TitledTest)
                    || is_for("Because") => {}
                name if name::starts_with(name, "Should") || has_trait(name, Trait::SelectsMembers) => {
                    self.fate.is_compared = true
                }
                name if has_trait(name, Trait::OutputsAnyValue) => self.go_on(file, command.node(), true),
                name if has_trait(name, Trait::TakesNoCode) && pwsh_catalog::resolve_command(name).is_some() => {}
                _ => self.fate.leaves = true,
            },
            Usage::Role(ArgumentRole::CommandLine) if starts_another_program(command) => {}
            Usage::Role(role) => self.has_role(role),
            _ => self.fate.is_lost = true,
        }
    }

    fn piped(&mut self, file: File, command: Command<'_>) {
        let name = command_name(command).unwrap_or_default();
        let blocks = command.children().filter(|it| it.kind() == NodeKind::ScriptBlock);
        let items: Vec<_> =
            blocks.flat_map(Node::descendants).filter_map(Variable::cast).filter(|it| is_item(*it)).collect();
        items.iter().for_each(|it| self.go_on(file, it.node(), true));
        let known = pwsh_commands::known(&name).map(|it| it.name());
        if is_filter(command) {
            self.go_on(file, command.node(), true);
        } else if name::starts_with(&name, "Should") || name::eq(&name, "Compare-Object") {
            self.fate.is_compared = true;
        } else if known == Some("Invoke-Expression") {
            self.run();
        } else if known != Some("ForEach-Object") && !has_trait(&name, Trait::ShowsText) {
            self.fate.leaves = true;
        }
    }

    fn assigned(&mut self, file: File, variable: Variable<'_>) {
        match self.search.use_of(file, variable) {
            Some(id) if id.get(self.search.db).reach == Reach::Environment => self.fate.leaves = true,
            Some(id) => self.held_by(id),
            None => self.fate.is_lost |= !variable.is("null"),
        }
    }

    fn held_by(&mut self, holder: UseId) {
        if self.variables.contains(&(holder, self.state.is_whole)) {
            return;
        }
        for id in self.search.with_its_value(holder).iter().map(|it| it.id) {
            if self.variables.insert((id, self.state.is_whole))
                && id.get(self.search.db).access == crate::scopes::Access::Read
            {
                if self.pending.len() > STEPS_OF_A_STRING {
                    return self.fate.is_lost = true;
                }
                self.pending.push((self.search.node_of(id), self.state));
            }
        }
    }
}
