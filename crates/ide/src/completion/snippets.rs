//! Whole statements for their keywords, in the snippet syntax that editors share. A tab is one level of indentation.

#[derive(Clone, Debug)]
pub struct Snippet {
    pub detail: &'static str,
    pub text: String,
}

/// The first word of each is its keyword.
const STATEMENTS: &[(&str, &str)] = &[
    ("if (…) { }", "if (${1:\\$condition}) {\n\t$0\n}"),
    ("elseif (…) { }", "elseif (${1:\\$condition}) {\n\t$0\n}"),
    ("else { }", "else {\n\t$0\n}"),
    ("foreach (… in …) { }", "foreach (\\$${1:item} in ${2:\\$items}) {\n\t$0\n}"),
    ("for (…; …; …) { }", "for (\\$${1:i} = 0; \\$${1:i} -lt ${2:\\$count}; \\$${1:i}++) {\n\t$0\n}"),
    ("while (…) { }", "while (${1:\\$condition}) {\n\t$0\n}"),
    ("do { } while (…)", "do {\n\t$0\n} while (${1:\\$condition})"),
    ("do { } until (…)", "do {\n\t$0\n} until (${1:\\$condition})"),
    ("switch (…) { }", "switch (${1:\\$value}) {\n\t${2:'first'} { $0 }\n\tdefault { }\n}"),
    ("try { } catch { }", "try {\n\t$1\n}\ncatch {\n\t$0\n}"),
    ("try { } finally { }", "try {\n\t$1\n}\nfinally {\n\t$0\n}"),
    ("function … { }", "function ${1:Verb-Noun} {\n\tparam($2)\n\n\t$0\n}"),
    (
        "function … { [CmdletBinding()] }",
        "function ${1:Verb-Noun} {\n\t[CmdletBinding()]\n\tparam(\n\t\t[Parameter(Mandatory)]\n\t\t[${2:string}] \\$${3:Name}\n\t)\n\n\t$0\n}",
    ),
    ("class … { }", "class ${1:Name} {\n\t$0\n}"),
    ("enum … { }", "enum ${1:Name} {\n\t$0\n}"),
];

pub(super) fn of_keyword(keyword: &str) -> Vec<Snippet> {
    let own = STATEMENTS.iter().filter(|(heading, _)| heading.split(' ').next() == Some(keyword));
    own.map(|&(detail, text)| Snippet { detail, text: text.to_owned() }).collect()
}

pub(super) fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}")
}
