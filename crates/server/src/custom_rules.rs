//! A team's script rules, on a thread of their own that holds no snapshot, so that nothing waits for PowerShell.

use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};
use pwsh_custom_rules::Runner;
use pwsh_lint::Finding;
use pwsh_settings::Settings;

use crate::context::Context;
use crate::documents::Document;
use crate::findings::Rules;

/// Each keeps a PowerShell running.
const MOST_RUNNERS: usize = 4;

struct Order {
    context: Context,
    document: Arc<Document>,
    then: Box<dyn FnOnce() + Send>,
}

/// The thread starts with the first order.
#[derive(Default)]
pub(crate) struct CustomRules(Option<Sender<Order>>);

impl CustomRules {
    /// `then` is called once the document has its findings, unless a later text of it is asked about first.
    pub(crate) fn ask(&mut self, context: Context, document: Arc<Document>, then: impl FnOnce() + Send + 'static) {
        let orders = self.0.get_or_insert_with(|| {
            let (orders, received) = crossbeam_channel::unbounded();
            std::thread::spawn(move || work(&received));
            orders
        });
        let _ = orders.send(Order { context, document, then: Box::new(then) });
    }
}

fn work(orders: &Receiver<Order>) {
    let (mut runners, mut due) = (Vec::new(), Vec::<Order>::new());
    while let Some(first) = due.pop().or_else(|| orders.recv().ok()) {
        for order in [first].into_iter().chain(orders.try_iter()) {
            due.retain(|it| it.document.path != order.document.path);
            due.push(order);
        }
        if let Some(order) = due.pop() {
            let findings = check(&order.context, &order.document, &mut runners).unwrap_or_default();
            *order.document.custom_findings() = findings.into();
            (order.then)();
        }
    }
}

fn check(context: &Context, document: &Document, runners: &mut Vec<(Arc<Settings>, Runner)>) -> Option<Vec<Finding>> {
    let rules = Rules::find(&context.config, &document.path);
    let linter = rules.linter().ok()?.filter(|it| it.has_custom_rules())?;
    if !runners.iter().any(|(settings, _)| *settings == *linter.settings()) {
        runners.truncate(MOST_RUNNERS - 1);
        let folder = &context.config.scope(&document.path).path;
        runners.insert(0, (linter.settings().clone(), Runner::new(&linter, folder)));
    }
    let (_, runner) = runners.iter().find(|(settings, _)| *settings == *linter.settings())?;
    let tree = pwsh_syntax::parse_shared(document.text.clone());
    let script = pwsh_lint::Document { tree: &tree, path: &document.path, encoding: None, workspace: None };
    let outcome = runner.check(&linter, script).inspect_err(|it| context.warn_once(it)).ok()?;
    outcome
        .failures
        .iter()
        .filter(|(key, _)| context.is_first_time(key))
        .for_each(|(_, message)| context.warn_once(message));
    Some(rules.only_new(&tree, linter.admit(script, outcome.findings)))
}
