//! Scripts use one variable, such as `$params`, for one table after another.

use pwsh_db::Db;

use crate::bindings::Doubt;
use crate::bindings::variables::UseId;
use crate::scopes::{Access, Reach, Use, scope_tree};

/// Of a variable's uses, keeps those that may hold the same value as the seed. That is known if all are in one frame.
pub(super) fn keep_those_of_one_value(db: &dyn Db, seed: UseId, uses: &mut Vec<(UseId, Option<Doubt>)>) {
    let scopes = scope_tree(db, seed.file);
    let get = |id: UseId| &scopes.uses[id.index as usize];
    let is_own = |it: &Use| it.frame == get(seed).frame && it.reach == Reach::Plain;
    if !uses.iter().all(|it| it.0.file == seed.file && is_own(get(it.0))) {
        return;
    }
    uses.sort_unstable_by_key(|it| it.0.index);
    // A read may get any value from the last write that must have run, up to the end of the loops since.
    let (mut writes, mut spans) = (Vec::<&Use>::new(), Vec::new());
    for found in uses.iter().map(|it| get(it.0)) {
        while writes.pop_if(|it| it.holds_until <= found.at.step).is_some() {}
        if matches!(found.access, Access::Write | Access::Parameter) {
            writes.push(found);
            spans.push((found.at.step, found.at.step));
        } else {
            let since = writes.last().map_or(0, |it| it.at.step);
            spans.push((since, scopes.horizon(found.at, since)));
        }
    }
    spans.sort_unstable();
    let mut joined = (0, 0);
    for (from, to) in spans {
        if from <= joined.1 {
            joined.1 = joined.1.max(to);
        } else if from <= get(seed).at.step {
            joined = (from, to);
        } else {
            break;
        }
    }
    uses.retain(|it| (joined.0..=joined.1).contains(&get(it.0).at.step));
}
