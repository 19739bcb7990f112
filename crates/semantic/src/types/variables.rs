//! What a variable holds where it is read.

use pwsh_commands::Trait;
use pwsh_syntax::ast::{
    Assignment, Attribute, Command, Convert, ForEach, Parameter, ScriptBody, TypeDefinition, TypeName, Variable, View,
};
use pwsh_syntax::{Node, NodeKind};

use super::{Ground, Inference, Inferred, Source, Type, records};
use crate::bindings::item_block;
use crate::limits::{USES_OF_A_TYPE, USES_OF_AN_OBJECT, WRITES_OF_A_TYPE};
use crate::name::Name;
use crate::scopes::values::{is_item, piped_into};
use crate::scopes::{Access, Reach, Use};
use crate::summary::Mode;
use crate::variables::UseId;

/// The writes of a use's own frame that may have given it its value, the nearest first.
struct Reaching<'s> {
    writes: Vec<&'s Use>,
    /// One of them has surely run.
    is_assured: bool,
    /// No limit has cut the list short.
    is_complete: bool,
}

/// Those of the same variable in the same frame, before a use and from it on, as far as they are looked at.
fn own_uses<'s>(source: Source<'s>, read: &Use) -> [impl DoubleEndedIterator<Item = &'s Use> + Clone; 2] {
    let scope = |it: &Use| match it.reach {
        Reach::Plain | Reach::Local | Reach::Private if it.frame == 0 => Reach::Script,
        Reach::Local | Reach::Private => Reach::Plain,
        other => other,
    };
    let (own, all) = (scope(read), &source.scopes.uses[source.scopes.uses_in(read.name, read.frame)]);
    let (before, after) = all.split_at(all.partition_point(|it| it.at.step < read.at.step));
    let near = [&before[before.len().saturating_sub(USES_OF_A_TYPE)..], &after[..after.len().min(USES_OF_A_TYPE)]];
    near.map(|uses| uses.iter().filter(move |it| scope(it) == own))
}

fn reaching<'s>(source: Source<'s>, read: &Use) -> Reaching<'s> {
    let ([before, after], mut writes, mut last) = (own_uses(source, read), Vec::new(), None);
    for write in before.rev().filter(|it| it.access.writes()) {
        writes.push(write);
        if read.at.step < write.holds_until && write.access != Access::Update {
            last = Some(write);
            break;
        }
    }
    let horizon = source.scopes.horizon(read.at, last.map_or(0, |it| it.at.step));
    writes.extend(after.take_while(|it| it.at.step <= horizon).filter(|it| it.access.writes()));
    let is_crowded = source.scopes.uses_in(read.name, read.frame).len() > USES_OF_A_TYPE;
    let is_complete = writes.len() <= WRITES_OF_A_TYPE && !is_crowded;
    writes.truncate(WRITES_OF_A_TYPE);
    Reaching { writes, is_assured: last.is_some(), is_complete }
}

fn use_of<'s>(source: Source<'s>, variable: Variable<'_>) -> Option<(usize, &'s Use)> {
    let index = source.scopes.use_at(Name::new(&variable.name()), variable.name_range())?;
    Some((index, &source.scopes.uses[index]))
}

/// The constraint of a parameter, or of a variable that is assigned, with the value that it is given.
fn constraint(variable: Node<'_>) -> Option<(TypeName<'_>, Option<Node<'_>>)> {
    if let Some(parameter) = variable.parent().and_then(Parameter::cast) {
        return Some((parameter.type_name()?, None));
    }
    let casts = variable.ancestors().map_while(Convert::cast);
    let value = casts.clone().last()?.parent().and_then(Assignment::cast).and_then(Assignment::value);
    Some((casts.filter_map(Convert::type_name).last()?, value))
}

/// The operator without its `=`, and the value, of a variable's `+=` or its like.
fn update(variable: Node<'_>) -> Option<(&str, Node<'_>)> {
    let assignment = Assignment::cast(variable.parent()?).filter(|it| it.is_compound())?;
    Some((assignment.operator()?.text().trim_end_matches('='), assignment.value()?))
}

impl Inference<'_, '_> {
    pub(super) fn variable(&mut self, source: Source<'_>, variable: Variable<'_>) -> Inferred {
        if variable.is("null") {
            return Inferred::NOTHING;
        } else if variable.is("true") || variable.is("false") {
            return Inferred::built_in("Boolean");
        } else if variable.has_qualifier("env") {
            return Inferred::built_in("String").at_best(Ground::Derived);
        } else if is_item(variable) {
            return self.item(source, *variable).unwrap_or(Inferred::UNKNOWN).at_best(Ground::Derived);
        } else if variable.is("this") {
            let class =
                variable.ancestors().take_while(|it| it.kind() != NodeKind::Function).find_map(TypeDefinition::cast);
            return class
                .and_then(TypeDefinition::name)
                .map_or(Inferred::UNKNOWN, |it| Inferred::of(self.named(source, it)));
        }
        let (automatic, found) = (pwsh_commands::automatic_type(&variable.name()), use_of(source, variable));
        let is_assigned = |read| own_uses(source, read).into_iter().flatten().any(|it| it.access.writes());
        match (found, automatic) {
            (Some((index, read)), _) if automatic.is_none() || is_assigned(read) => self.held(source, index, read),
            (_, Some(names)) => self.listed_types(names).at_best(Ground::Derived),
            _ => Inferred::UNKNOWN,
        }
    }

    fn held(&mut self, source: Source<'_>, index: usize, read: &Use) -> Inferred {
        let node = |it: &Use| source.tree.node_at(it.range.start());
        let (reaching, [before, after]) = (reaching(source, read), own_uses(source, read));
        // A declared type binds every later assignment.
        let earlier = before.clone().chain([read]).rev().filter(|it| it.access.writes()).take_while(|_| self.spend(1));
        let declaration = earlier.filter_map(|it| Some((it, constraint(node(it))?))).next();
        let found =
            match declaration.map(|(write, (written, value))| (write, self.named(source, written.text()), value)) {
                _ if self.fuel == 0 => return Inferred::UNKNOWN,
                Some((write, declared, value))
                    if declared != Type::Any && (read.at.step < write.holds_until || write == read) =>
                {
                    self.converted(source, declared, value.filter(|_| reaching.writes.iter().all(|it| *it == write)))
                }
                _ => self.assigned(source, index, &reaching),
            };
        if self.search.is_none() {
            return found;
        }
        let since = reaching.writes.iter().map(|it| it.at.step).min().unwrap_or(0);
        let others = before.chain(after).filter(|it| it.at.step >= since && *it != read && !it.access.writes());
        others.take(USES_OF_AN_OBJECT).fold(found, |found, other| match records::added_by(source, node(other)) {
            Some(added) => found.with_fields(added, other.is_whole),
            None => found,
        })
    }

    /// What the plain assignments give, and then what `+=` and its like make of that.
    fn assigned(&mut self, source: Source<'_>, index: usize, reaching: &Reaching<'_>) -> Inferred {
        let nodes = reaching.writes.iter().map(|it| source.tree.node_at(it.range.start()));
        let plain: Vec<_> =
            nodes.clone().filter(|it| update(*it).is_none()).map(|it| self.written(source, it)).collect();
        let elsewhere = self.written_elsewhere(source, index, reaching.is_assured);
        let base = plain.into_iter().chain(elsewhere).reduce(Inferred::or).unwrap_or(Inferred::UNKNOWN);
        let updated = nodes.filter_map(|variable| {
            let (operator, value) = update(variable)?;
            Some(
                self.once(source, variable, |this| this.updated(source, base.clone(), operator, value))
                    .at_best(Ground::Derived),
            )
        });
        let found = base.clone().or(updated.collect());
        if reaching.is_complete { found } else { found.at_best(Ground::Guess) }
    }

    fn updated(&mut self, source: Source<'_>, before: Inferred, operator: &str, value: Node<'_>) -> Inferred {
        if operator == "??" {
            before.or(self.infer(source, value))
        } else {
            self.combined(source, before, operator, value)
        }
    }

    /// What other frames may have put into the variable. `None` if none can be seen to.
    fn written_elsewhere(&mut self, source: Source<'_>, index: usize, is_assured: bool) -> Option<Inferred> {
        let read = &source.scopes.uses[index];
        let is_open = !is_assured && (read.is_exposed || read.reach != Reach::Plain);
        let Some((search, file)) = self.search.zip(source.file) else { return is_open.then_some(Inferred::UNKNOWN) };
        let frame = search.graph.entry_for(file)?.frame_id(read.frame);
        let lends_its_scope = search.graph.outgoing(frame).any(|it| matches!(it.mode, Mode::Dot | Mode::MaybeDot));
        if !is_open && !lends_its_scope && read.frame != 0 && read.reach == Reach::Plain {
            return None;
        }
        let id = UseId { file, index: index as u32 };
        let all = search.bindings(id);
        let is_own = |it: UseId| {
            it.file == file && it.get(search.db).frame == read.frame && it.get(search.db).reach == read.reach
        };
        let writes =
            all.same_as(id).map(|it| it.id).filter(|&it| it.get(search.db).access.writes() && (is_open || !is_own(it)));
        let mut writes: Vec<_> = writes.take(WRITES_OF_A_TYPE + 1).collect();
        writes.sort_by_key(|it| it.file != file);
        let is_complete = writes.len() <= WRITES_OF_A_TYPE && !all.get(id).is_some_and(|it| it.is_given);
        let values = writes.iter().map(|write| {
            match self.spend(if write.file == file { 1 } else { crate::limits::STEPS_OF_ANOTHER_FILE }) {
                true => self.infer_in(Some(write.file), |this, source| {
                    this.written(source, source.tree.node_at(write.get(search.db).range.start()))
                }),
                false => Inferred::UNKNOWN,
            }
        });
        Some(values.reduce(Inferred::or)?.at_best(if is_complete { Ground::Derived } else { Ground::Guess }))
    }

    fn written(&mut self, source: Source<'_>, variable: Node<'_>) -> Inferred {
        self.once(source, variable, |this| this.of_write(source, variable).unwrap_or(Inferred::UNKNOWN))
    }

    fn of_write(&mut self, source: Source<'_>, variable: Node<'_>) -> Option<Inferred> {
        if let Some((declared, value)) = constraint(variable) {
            return Some(self.converted(source, self.named(source, declared.text()), value));
        }
        let parent = variable.parent()?;
        match parent.kind() {
            // What it held before is among the variable's other values.
            NodeKind::Assignment => Some(match update(variable) {
                Some((operator, value)) => self.updated(source, Inferred::NOTHING, operator, value).many_if(true),
                None => self.infer(source, Assignment::cast(parent)?.value()?),
            }),
            NodeKind::ForEach => {
                let items = self.infer(source, ForEach::cast(parent)?.items()?);
                Some(self.items(&items).at_best(Ground::Derived))
            }
            // `$i++` leaves a number a number.
            NodeKind::Unary => Some(Inferred::of(Type::outside()).at_best(Ground::Derived)),
            NodeKind::Parameter => Some(self.infer(source, Parameter::cast(parent)?.default()?).at_best(Ground::Guess)),
            NodeKind::Entry => Some(self.infer(source, variable.next_sibling()?).at_best(Ground::Guess)),
            _ => None,
        }
    }

    /// The expression that is assigned to a variable, if no other can have been.
    pub(super) fn only_value<'s>(&self, source: Source<'s>, variable: Node<'_>) -> Option<Node<'s>> {
        let Reaching { writes, is_assured: true, is_complete: true } =
            reaching(source, use_of(source, Variable::cast(variable)?)?.1)
        else {
            return None;
        };
        let [write] = writes[..] else { return None };
        Assignment::cast(source.tree.node_at(write.range.start()).parent()?)?.value()
    }

    /// `$_`
    fn item(&mut self, source: Source<'_>, item: Node<'_>) -> Option<Inferred> {
        let block = item_block(item)?;
        let owner = block.parent()?;
        let declared = |this: &Self, parameter: Parameter<'_>| {
            Some(this.items(&Inferred::of(this.named(source, parameter.type_name()?.text()))))
        };
        match owner.kind() {
            NodeKind::Catch | NodeKind::Trap => return Some(Inferred::built_in("Management.Automation.ErrorRecord")),
            NodeKind::NamedBlock => {
                let mut parameters = ScriptBody::cast(owner.parent()?)?.parameters();
                return Some(
                    declared(self, parameters.find(|it| it.has_option("ValueFromPipeline"))?)?.at_best(Ground::Guess),
                );
            }
            NodeKind::Attribute if Attribute::cast(owner)?.is("ValidateScript") => {
                return declared(self, Parameter::cast(owner.parent()?)?);
            }
            _ => {}
        }
        // In `Select-Object @{ Expression = { } }`, the table stands between the block and its command.
        let selector = || {
            let command =
                block.ancestors().take(6).find_map(Command::cast).filter(|_| owner.kind() == NodeKind::Entry)?;
            command
                .input()
                .filter(|_| command.name().is_some_and(|it| pwsh_commands::has_trait(&it, Trait::SelectsMembers)))
        };
        let input = self.infer(source, piped_into(item).or_else(selector)?);
        Some(self.items(&input))
    }

    /// `$_.Exception`, in a `catch` that names its types.
    pub(super) fn caught(&self, source: Source<'_>, record: Node<'_>) -> Option<Inferred> {
        let clause = item_block(*Variable::cast(record).filter(|it| is_item(*it))?)?.parent()?;
        let constraints = clause.children().filter(|it| it.kind() == NodeKind::TypeConstraint).filter_map(TypeName::of);
        let found = constraints.map(|it| Inferred::of(self.named(source, it.text()))).reduce(Inferred::or)?;
        // It may be wrapped in one of PowerShell's own.
        Some(found.or(Inferred::of(Type::outside())).at_best(Ground::Derived))
    }
}
