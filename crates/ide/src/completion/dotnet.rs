//! The types of .NET that scripts often name, beyond the catalog's accelerators.

use pwsh_syntax::name;

/// Each namespace, and its types.
const TYPES: [(&str, &str); 11] = [
    (
        "System",
        "Activator AppDomain ArgumentException ArgumentNullException BitConverter Console ConsoleColor Convert \
         DateTimeOffset Enum Environment Exception GC InvalidOperationException Math NotImplementedException \
         NotSupportedException Random StringComparer TimeoutException TimeZoneInfo UnauthorizedAccessException",
    ),
    ("System.Collections", "ArrayList ICollection IDictionary IEnumerable IList Queue Stack"),
    ("System.Collections.Generic", "Dictionary HashSet KeyValuePair List Queue SortedDictionary Stack"),
    ("System.Diagnostics", "Process ProcessStartInfo Stopwatch"),
    (
        "System.IO",
        "Directory DirectoryInfo DirectoryNotFoundException File FileInfo FileNotFoundException FileStream \
         IOException MemoryStream Path Stream StreamReader StreamWriter",
    ),
    ("System.Management.Automation", "ErrorRecord ItemNotFoundException RuntimeException WildcardPattern"),
    ("System.Net", "Dns HttpStatusCode NetworkCredential ServicePointManager WebClient WebException WebUtility"),
    ("System.Reflection", "Assembly BindingFlags"),
    ("System.Security.Principal", "WindowsBuiltInRole WindowsIdentity WindowsPrincipal"),
    ("System.Text", "Encoding StringBuilder UTF8Encoding"),
    ("System.Threading", "CancellationToken Monitor Mutex Thread"),
];

/// Those that no built-in command takes.
const ENUMS: [(&str, &str); 9] = [
    ("System.DayOfWeek", "Sunday Monday Tuesday Wednesday Thursday Friday Saturday"),
    ("System.EnvironmentVariableTarget", "Process User Machine"),
    ("System.IO.FileAccess", "Read Write ReadWrite"),
    ("System.IO.FileMode", "CreateNew Create Open OpenOrCreate Truncate Append"),
    ("System.IO.FileShare", "None Read Write ReadWrite Delete Inheritable"),
    ("System.IO.SearchOption", "TopDirectoryOnly AllDirectories"),
    ("System.Management.Automation.ConfirmImpact", "None Low Medium High"),
    (
        "System.StringComparison",
        "CurrentCulture CurrentCultureIgnoreCase InvariantCulture InvariantCultureIgnoreCase Ordinal OrdinalIgnoreCase",
    ),
    ("System.StringSplitOptions", "None RemoveEmptyEntries TrimEntries"),
];

pub(super) fn type_names() -> impl Iterator<Item = String> {
    let common =
        TYPES.iter().flat_map(|(space, names)| names.split_whitespace().map(move |it| format!("{space}.{it}")));
    common.chain(ENUMS.iter().map(|it| it.0.to_owned()))
}

/// The members of an enum, which may be written without `System.`.
pub(super) fn enum_members(written: &str) -> Vec<String> {
    // In the catalog, only a primitive type has no namespace.
    let is_it = |full: &str| {
        full.contains('.') && name::eq(written, full)
            || full.strip_prefix("System.").is_some_and(|it| name::eq(written, it))
    };
    if let Some((_, members)) = ENUMS.iter().find(|it| is_it(it.0)) {
        return members.split_whitespace().map(str::to_owned).collect();
    }
    let parameters = pwsh_catalog::commands().iter().flat_map(|it| it.parameters());
    let fitting = pwsh_catalog::common_parameters().iter().chain(parameters).filter(|it| is_it(it.type_name()));
    // A `ValidateSet` may narrow an enum.
    fitting.max_by_key(|it| it.values().count()).into_iter().flat_map(|it| it.values()).map(str::to_owned).collect()
}
