//! What a command writes to the pipeline.

use pwsh_commands::{Binding, Signature, Trait, bind, has_trait};
use pwsh_syntax::ast::{Attribute, Command, ScriptBody, StringLiteral, TypeName, View};
use pwsh_syntax::{Node, NodeKind};

use super::members::Wanted;
use super::{Ground, Inference, Inferred, Source, Type, records};
use crate::graph::FrameId;
use crate::limits::{CALLEES_OF_A_TYPE, STEPS_OF_ANOTHER_FILE};

impl Inference<'_, '_> {
    pub(super) fn command(&mut self, source: Source<'_>, command: Command<'_>) -> Inferred {
        if let Some(block) = command.callee().filter(|it| it.kind() == NodeKind::ScriptBlock) {
            return self.output_of_all(source, block.children()).at_best(Ground::Derived);
        }
        let callees =
            self.search.zip(source.file).map(|(search, file)| search.callees(file, command)).unwrap_or_default();
        let name = pwsh_commands::command_name(command);
        let own = callees
            .iter()
            .take(CALLEES_OF_A_TYPE)
            .map(|&it| self.function(it).unwrap_or(Inferred::UNKNOWN))
            .reduce(Inferred::or);
        match (own, name.as_deref().and_then(pwsh_catalog::resolve_command)) {
            (Some(own), None) if callees.len() <= CALLEES_OF_A_TYPE => own.at_best(Ground::Derived),
            // A function of a built-in command's name may be a test's stand-in, which most calls never meet.
            (own, built_in) => {
                let shipped = built_in.and_then(|it| self.built_in(source, command, it));
                let shipped = shipped.or_else(|| self.installed(source, name.as_deref()?)).unwrap_or(Inferred::UNKNOWN);
                shipped.or(own.unwrap_or(Inferred::NOTHING))
            }
        }
    }

    fn installed(&self, source: Source<'_>, name: &str) -> Option<Inferred> {
        let declared = crate::Semantics::new(self.search?.db).installed_output_types(source.file?, name);
        let declared: Inferred = declared.iter().map(|it| Inferred::of(Type::from_catalog(it, None))).collect();
        Some(self.items(&declared).many_if(true).at_best(Ground::Guess))
    }

    /// Names as in `commands.tsv`.
    pub(super) fn listed_types(&self, names: &str) -> Inferred {
        if names.contains('=') {
            return records::table_of_keys(names.split(' ').filter_map(|it| it.split_once('=')));
        }
        let each = names.split(' ').map(|name| match name {
            "?" => Inferred::of(Type::outside()),
            "*" => Inferred::NOTHING.many_if(true),
            _ => Inferred::built_in(name),
        });
        each.collect()
    }

    fn built_in(
        &mut self,
        source: Source<'_>,
        call: Command<'_>,
        command: &'static pwsh_catalog::Command,
    ) -> Option<Inferred> {
        let (name, binding) = (command.name(), bind(call, Signature::built_in(command)));
        let mut input = |this: &mut Self| {
            let given = call
                .input()
                .or_else(|| binding.value("InputObject"))
                .map_or(Inferred::UNKNOWN, |it| this.infer(source, it));
            this.items(&given)
        };
        let found = match name {
            "New-Object" => return self.created(source, &binding),
            "Select-Object" => {
                let (input, is_one) = (
                    input(self),
                    ["First", "Last"].iter().any(|it| binding.value(it).is_some_and(|it| it.text() == "1")),
                );
                self.selected(&binding, input).many_if(!is_one || binding.has("ExpandProperty"))
            }
            "ForEach-Object" => self.for_each(source, &binding, &mut input)?.many_if(true),
            "Add-Member" if binding.has("PassThru") => {
                input(self).with_fields(records::added_members(source, call), true).many_if(true)
            }
            _ if has_trait(name, Trait::PassesInputOn) => input(self).many_if(true),
            _ => match pwsh_commands::output_types(name, &binding) {
                Some("input") => input(self).many_if(true),
                Some(names) => self.listed_types(names),
                None if has_trait(name, Trait::OutputsAnyValue) => return None,
                None => {
                    let set = binding.signature.set_names().get(binding.best_set as usize).map_or("", |it| it);
                    let declared =
                        command.outputs(set).map(|it| Type::from_catalog(it, None)).filter(|it| *it != Type::Any);
                    let declared: Inferred = declared.chain([Type::outside()]).map(Inferred::of).collect();
                    self.items(&declared).many_if(true)
                }
            },
        };
        Some(found.at_best(Ground::Derived))
    }

    fn created(&mut self, source: Source<'_>, binding: &Binding<'_, '_>) -> Option<Inferred> {
        if binding.has("ComObject") {
            return Some(Inferred::of(Type::outside()));
        }
        let written = StringLiteral::cast(binding.value("TypeName")?)?.value()?;
        Some(match self.named(source, &written) {
            Type::Any => self.new_object(source, binding.value("Property")).at_best(Ground::Derived),
            created => Inferred::of(created).at_best(Ground::Derived),
        })
    }

    fn for_each(
        &mut self,
        source: Source<'_>,
        binding: &Binding<'_, '_>,
        input: &mut impl FnMut(&mut Self) -> Inferred,
    ) -> Option<Inferred> {
        let blocks: Vec<_> = binding
            .arguments
            .iter()
            .filter_map(|it| it.value)
            .filter(|it| it.kind() == NodeKind::ScriptBlock)
            .collect();
        if blocks.is_empty() {
            let (name, input) = (StringLiteral::cast(binding.arguments.first()?.value?)?.value()?, input(self));
            let value = self.member(&input, Wanted { name: &name, arguments: None, is_static: false });
            return Some(self.items(&value));
        }
        Some(self.output_of_all(source, blocks.into_iter().flat_map(Node::children)))
    }

    /// What its statements give, if that is certain. Else what it says that it gives comes first.
    fn function(&mut self, frame: FrameId) -> Option<Inferred> {
        let (entry, local) = self.search?.graph.locate(frame).filter(|_| self.spend(STEPS_OF_ANOTHER_FILE))?;
        self.infer_in(Some(entry.file), |this, source| {
            let last = source.tree.token_before(source.scopes.frames[local as usize].end())?;
            let body = ScriptBody::cast(if local == 0 { source.tree.root() } else { last.parent() })?;
            let attributes = body.attributes().filter(|it| it.is("OutputType")).flat_map(Attribute::positional);
            let written = attributes.filter_map(|it| {
                StringLiteral::cast(it).and_then(StringLiteral::value).or_else(|| Some(TypeName::of(it)?.text().into()))
            });
            let declared: Inferred = written.map(|it| Inferred::of(this.named(source, &it))).collect();
            let found = this.once(source, *body, |this| this.output_of_all(source, body.children()));
            let is_plain = found.is_certain() && !found.types.iter().any(|it| matches!(it, Type::Foreign(_)));
            Some(if declared.types.is_empty() || is_plain && !found.types.is_empty() {
                found
            } else {
                this.items(&declared).or(found).many_if(true).at_best(Ground::Guess)
            })
        })
    }
}
