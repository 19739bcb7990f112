//! The types that particular commands give and automatic variables hold. The facts are in `data/commands.tsv`.

use pwsh_syntax::name;

use crate::Binding;

/// The rows of types follow this line.
const HEADING: &str = "# command\tgiven\ttypes";

fn rows(wanted: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    static ROWS: std::sync::LazyLock<Vec<[&str; 3]>> = std::sync::LazyLock::new(|| {
        let lines = crate::knowledge::section(HEADING);
        lines.map(|line| line.split('\t').collect::<Vec<_>>().try_into().expect(line)).collect()
    });
    ROWS.iter().filter(move |[own, ..]| name::eq(own, wanted)).map(|&[_, given, types]| (given, types))
}

/// What a call of a built-in command gives, where the table knows better than the command's own declaration.
pub fn output_types(command: &str, call: &Binding<'_, '_>) -> Option<&'static str> {
    // A splat may give a parameter that changes the type.
    let is_open = call.has_splat && rows(command).count() > 1;
    rows(command)
        .find(|(given, _)| *given == "-" && !is_open || given.split(' ').any(|it| call.has(it)))
        .map(|(_, types)| types)
}

/// What an automatic or preference variable holds. Its name has no `$`.
pub fn automatic_type(variable: &str) -> Option<&'static str> {
    rows(&format!("${}", pwsh_catalog::variable(variable)?)).next().map(|(_, types)| types)
}
