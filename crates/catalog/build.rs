//! Turns `data/*.tsv` into static tables. They hold offsets into one string and no pointers, so the loader has
//! nothing to relocate and a page is read only when it is used.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

#[path = "src/hash.rs"]
mod hash;

#[derive(Default)]
struct Pool {
    text: String,
    starts: HashMap<String, usize>,
    memberships: Table<'static>,
}

impl Pool {
    /// The source of a `Text` for this string.
    fn add(&mut self, text: &str) -> String {
        let start = *self.starts.entry(text.to_owned()).or_insert_with(|| {
            self.text.push_str(text);
            self.text.len() - text.len()
        });
        format!("Text({start},{})", text.len())
    }

    fn parameter(&mut self, fields: &[&str], sets: &[&str]) -> String {
        let [name, type_name, facts @ ..] = fields else { panic!("a parameter needs a name and a type: {fields:?}") };
        let list = |key: &str| facts.iter().find_map(|fact| fact.strip_prefix(key)).unwrap_or("");
        let first = self.memberships.len();
        let memberships = facts.iter().filter_map(|fact| fact.strip_prefix("in="));
        self.memberships.extend(memberships.map(|it| ("", membership(it, sets))));
        format!(
            "Parameter{{name:{},type_name:{},aliases:{},values:{},range:{},memberships:({first},{}),is_dynamic:{}}}",
            self.add(name),
            self.add(type_name),
            self.add(list("aliases=")),
            self.add(list("values=")),
            self.add(list("range=")),
            self.memberships.len(),
            facts.contains(&"dynamic"),
        )
    }
}

fn membership(fact: &str, sets: &[&str]) -> String {
    let words: Vec<&str> = fact.split(',').collect();
    let set = (words[0] != "*").then(|| sets.iter().position(|it| it.eq_ignore_ascii_case(words[0])).expect(fact));
    let position = words.get(1).and_then(|it| it.parse::<u8>().ok());
    let [mandatory, input, property, remaining] =
        ["mandatory", "input", "property", "remaining"].map(|it| words[1..].contains(&it));
    format!(
        "Membership{{set:{set:?},position:{position:?},is_mandatory:{mandatory},takes_input:{input},\
         takes_property:{property},takes_remaining:{remaining}}}"
    )
}

/// Rows as Rust source, each with the name that finds it.
type Table<'a> = Vec<(&'a str, String)>;

fn write_rows(out: &mut String, name: &str, row_type: &str, table: &Table<'_>) {
    let rows: Vec<&str> = table.iter().map(|(_, row)| row.as_str()).collect();
    writeln!(out, "static {name}:[{row_type};{}]=[{}];", rows.len(), rows.join(",\n")).unwrap();
}

/// Open addressing. A slot holds a row's index plus one, or zero.
fn write_slots(out: &mut String, name: &str, table: &Table<'_>) {
    let mut slots = vec![0; (table.len() * 3).next_power_of_two()];
    for (index, (key, _)) in table.iter().enumerate() {
        let free = (hash::hash(key)..).map(|slot| slot % slots.len()).find(|&slot| slots[slot] == 0).unwrap();
        slots[free] = index + 1;
    }
    writeln!(out, "static {name}_SLOTS:[u16;{}]={slots:?};", slots.len()).unwrap();
}

/// Where the names of types and of members start in `data/types.tsv`, each list in the order of its names.
fn write_type_indexes(out: &mut String) {
    let table = fs::read_to_string("data/types.tsv").expect("data/types.tsv");
    let (mut types, mut members) = (Vec::new(), Vec::new());
    for (kind, rest) in table.lines().filter(|it| !it.starts_with('#')).filter_map(|it| it.split_once('\t')) {
        let name = rest.split(['\t', '[']).next().unwrap_or(rest).to_ascii_lowercase();
        if kind == "type" { &mut types } else { &mut members }
            .push((name, rest.as_ptr().addr() - table.as_ptr().addr()));
    }
    types.sort();
    members.sort();
    members.dedup_by(|a, b| a.0 == b.0);
    for (name, list) in [("TYPES", types), ("MEMBER_NAMES", members)] {
        let starts: Vec<_> = list.iter().map(|it| it.1).collect();
        writeln!(out, "static {name}:[u32;{}]={starts:?};", starts.len()).unwrap();
    }
}

fn main() {
    println!("cargo::rerun-if-changed=data");
    let data = ["data/commands.tsv", "data/pester.tsv", "data/names.tsv"].map(|it| fs::read_to_string(it).expect(it));
    let data = data.concat();
    let rows: Vec<Vec<&str>> =
        data.lines().filter(|it| !it.starts_with('#')).map(|it| it.split('\t').collect()).collect();

    let (mut pool, mut sets) = (Pool::default(), Vec::new());
    let [mut commands, mut parameters, mut common, mut aliases, mut verbs, mut variables, mut accelerators] =
        <[Table<'_>; 7]>::default();
    for (index, row) in rows.iter().enumerate() {
        match row[..] {
            ["command", name, module, ref facts @ ..] => {
                let own =
                    || rows[index + 1..].iter().take_while(|row| matches!(row[0], "set" | "parameter" | "output"));
                let outputs = own().filter(|row| row[0] == "output").map(|row| row[1..].join("\t"));
                sets = own().filter(|row| row[0] == "set").map(|row| row[1]).collect();
                let source = format!(
                    "Command{{name:{},module:{},help_uri:{},outputs:{},index:{},sets:{},default_set:{:?},parameters:({},{}),is_advanced:{},\
                     has_dynamic_parameters:{},windows_only:{}}}",
                    pool.add(name),
                    pool.add(if module == "-" { "" } else { module }),
                    pool.add(facts.iter().find_map(|it| it.strip_prefix("help=")).unwrap_or("")),
                    pool.add(&outputs.collect::<Vec<_>>().join("\n")),
                    commands.len(),
                    pool.add(&sets.join(",")),
                    own().position(|row| matches!(row[..], ["set", _, "default"])),
                    parameters.len(),
                    parameters.len() + own().filter(|row| row[0] == "parameter").count(),
                    !facts.contains(&"simple"),
                    facts.contains(&"dynamic"),
                    facts.contains(&"windows"),
                );
                commands.push((name, source));
            }
            ["set" | "output", ..] => {}
            ["parameter", name, ..] => parameters.push((name, pool.parameter(&row[1..], &sets))),
            ["common", name, ..] => common.push((name, pool.parameter(&row[1..], &[]))),
            ["alias", name, target, ref facts @ ..] => {
                let (text, target, windows) = (pool.add(name), pool.add(target), facts.contains(&"windows"));
                aliases.push((name, format!("Alias{{name:{text},target:{target},windows_only:{windows}}}")));
            }
            ["verb", name] => verbs.push((name, pool.add(name))),
            ["variable", name] => variables.push((name, pool.add(name))),
            ["accelerator", name, full] => {
                accelerators
                    .push((name, format!("Accelerator{{name:{},type_name:{}}}", pool.add(name), pool.add(full))));
            }
            _ => panic!("unknown row: {row:?}"),
        }
    }

    let mut out = format!("static POOL:&str={:?};\n", pool.text);
    let shipped = rows.iter().filter(|row| row[0] == "command" && row[2] != "Pester").count();
    writeln!(out, "const SHIPPED_COMMANDS:usize={shipped};").unwrap();
    write_type_indexes(&mut out);
    write_rows(&mut out, "MEMBERSHIPS", "Membership", &pool.memberships);
    write_rows(&mut out, "PARAMETERS", "Parameter", &parameters);
    write_rows(&mut out, "COMMON_PARAMETERS", "Parameter", &common);
    for (name, row_type, table) in [
        ("COMMANDS", "Command", &commands),
        ("ALIASES", "Alias", &aliases),
        ("VERBS", "Text", &verbs),
        ("VARIABLES", "Text", &variables),
        ("ACCELERATORS", "Accelerator", &accelerators),
    ] {
        write_rows(&mut out, name, row_type, table);
        write_slots(&mut out, name, table);
    }
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("tables.rs"), out).unwrap();
}
