//! Writes the parameter's name before each argument that reaches it by position.

use pwsh_commands::{Argument, Binding, Parameter, SetId, Target, Trait, has_trait};
use pwsh_semantic::Runs;
use pwsh_syntax::{NodeKind, TextRange};

use super::arguments::{Call, ORDER, is_plain_name, is_splat};
use super::{Attempt, Plan, Script, Stop, refuse_if};

pub(super) fn plan(script: Script<'_>, range: TextRange) -> Attempt<Plan> {
    let call = Call::at(script, range, |it| it.kind() != NodeKind::CommandParameter && !is_splat(it))?;
    let binding = call.binding()?;
    let unnamed: Vec<_> = binding.arguments.iter().filter(|it| it.flag.is_none()).collect();
    // `Where-Object Name -eq 1` reads best as the comparison that it looks like.
    let is_comparison =
        matches!(call.runs, Runs::BuiltIn(it) if it.name() == "Where-Object") && binding.arguments.len() > 1;
    if unnamed.is_empty() || is_comparison {
        return Err(Stop::NotHere);
    }
    refuse_if(binding.has_splat, "The splatted hash table may take some of the positions.")?;
    let is_open = binding.signature.has_unlisted && !matches!(call.runs, Runs::BuiltIn(_));
    refuse_if(
        binding.signature.lacks_positions || is_open,
        "The positions of the command's parameters are not known.",
    )?;
    let named = |argument: &&Argument<'_, '_>| {
        let parameter = match argument.target {
            Target::Positional(it) => it,
            Target::Remaining(it) if unnamed.len() == 1 && takes_it_alike(script, &call, argument, it) => it,
            _ => return None,
        };
        Some((argument.value?.start(), parameter.name.clone())).filter(|(_, name)| is_plain_name(name))
    };
    let names: Vec<_> = unnamed.iter().filter_map(named).collect();
    refuse_if(names.is_empty(), "The command collects these arguments, and would get them differently by name.")?;
    refuse_if(
        !has_one_reading(&binding, &unnamed),
        "Which parameters they reach depends on their values at run time.",
    )?;
    let last_flag = binding.arguments.iter().filter_map(|it| it.flag).next_back();
    refuse_if(call.minds_order() && last_flag.is_some_and(|it| it.start() > names[0].0), ORDER)?;
    let text = script.tree.text();
    let edit = |(start, name): (pwsh_syntax::TextSize, Box<str>)| {
        let gap = if text[..start.into()].ends_with(char::is_whitespace) { "" } else { " " };
        (TextRange::empty(start), format!("{gap}-{name} "))
    };
    Ok(Plan { edits: names.into_iter().map(edit).collect(), ..Plan::default() })
}

/// The remaining arguments arrive as a list, even if there is only one.
fn takes_it_alike(script: Script<'_>, call: &Call<'_>, argument: &Argument<'_, '_>, parameter: &Parameter) -> bool {
    let only_shows = match call.runs {
        Runs::BuiltIn(it) => {
            has_trait(it.name(), Trait::PrintsAnyWord)
                && call.command.elements().all(|it| !it.text().to_lowercase().starts_with("-noe"))
        }
        _ => false,
    };
    let is_one = argument.value.is_some_and(|it| it.kind() != NodeKind::Variable && script.is_simple(it));
    only_shows || is_one && parameter.type_name.ends_with("[]")
}

/// Whether each parameter set that fits gives the arguments to the same parameters, and the names leave the same sets.
fn has_one_reading(binding: &Binding<'_, '_>, unnamed: &[&Argument<'_, '_>]) -> bool {
    let by_position: Vec<_> = unnamed.iter().filter_map(|it| it.parameter()).collect();
    let position = |parameter: &Parameter, set| parameter.in_set(set).map(|it| (it.position, it.takes_remaining));
    let agrees = |set: SetId| {
        let places: Option<Vec<_>> = by_position.iter().map(|it| position(it, set)).collect();
        places.is_some_and(|places| {
            places.iter().all(|&(position, is_switch)| position.is_some() || is_switch)
                && places.iter().filter(|(_, is_switch)| !is_switch).is_sorted()
        })
    };
    let has_all =
        |set: SetId| binding.arguments.iter().filter_map(Argument::parameter).all(|it| it.in_set(set).is_some());
    let has_default =
        binding.signature.default_set.is_some_and(|it| binding.sets.contains(&it) && binding.missing(it).is_empty());
    !binding.sets.is_empty()
        && binding.sets.iter().all(|&it| agrees(it))
        && (has_default || binding.signature.sets().all(|it| !has_all(it) || binding.sets.contains(&it)))
}
