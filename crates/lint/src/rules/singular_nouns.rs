use pwsh_settings::Kind;

use crate::context::Context;
use crate::finding::Findings;
use crate::helpers::{functions, is_one_of};
use crate::rule::{RuleOption, rule};

rule! {
    /// A function named `Verb-Noun` whose last word is a plural.
    ///
    /// PowerShell's own commands are singular, however many items they give.
    "PSUseSingularNouns", Warning, options: &[RuleOption {
        name: "NounAllowList",
        kind: Kind::Strings,
        default: "@('Data', 'Windows')",
        description: "Last words that may be plural.",
    }]
}

#[rustfmt::skip]
const PLURAL_WITHOUT_S: &[&str] = &[
    "Children", "Criteria", "Data", "Feet", "Geese", "Men", "Metadata", "Mice", "People", "Phenomena", "Schemata",
    "Teeth", "Women",
];

#[rustfmt::skip]
const SINGULAR_WITH_S: &[&str] = &[
    "Alias", "Analytics", "Atlas", "Bias", "Canvas", "Chaos", "Ethics", "Gas", "Headquarters", "Mathematics", "News",
    "Physics", "Series", "Species",
    "Aws", "Cors", "Dfs", "Dns", "Ftps", "Https", "Iis", "Ldaps", "Nfs", "Ntfs", "Os", "Sms", "Tls",
];

fn check(cx: &Context<'_>, found: &mut Findings<'_>) {
    let allowed = cx.strings_option(&RULE, "NounAllowList").unwrap_or_else(|| vec!["Data".into(), "Windows".into()]);
    for (function, name) in cx.functions() {
        let noun = name.rsplit_once('-').map(|(_, noun)| noun).filter(|it| it.ends_with(char::is_lowercase));
        let word = noun.and_then(|it| Some(&it[it.rfind(char::is_uppercase)?..]));
        if let Some(word) = word.filter(|it| is_plural(it) && !is_one_of(it, &allowed)) {
            let range = functions::name_range(function);
            found
                .add(range, format!("`{word}` is a plural; use a singular noun in a command's name"))
                .id(&cx.text()[range]);
        }
    }
}

fn is_plural(word: &str) -> bool {
    let has_plural_s = word.ends_with('s') && !["ss", "us", "sis", "xis"].iter().any(|it| word.ends_with(it));
    has_plural_s && !is_one_of(word, SINGULAR_WITH_S) || word == "Menus" || is_one_of(word, PLURAL_WITHOUT_S)
}
