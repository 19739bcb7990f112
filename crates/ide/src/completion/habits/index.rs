//! How often the workspace writes each word in each context. It is counted when completion is first asked for.

use std::collections::hash_map::Entry;

use pwsh_db::{Database, Db, File, Workspace};
use pwsh_syntax::ast::{Convert, Variable, View};
use pwsh_syntax::{Node, NodeKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::contexts::{Context, LEVELS, Role, Usage, hash};

/// Opening a file counts its chunk anew, and each completion looks into every chunk.
const CHUNK: usize = 64;
/// Such a file is generated, and tells nothing of anyone's habits that its sources do not.
const LARGEST_FILE: usize = 1 << 20;

#[derive(Clone, Copy)]
struct Count {
    context: Context,
    /// Where it starts in `Counts::words`.
    word: u32,
    length: u8,
    times: u16,
}

#[derive(Default)]
pub(super) struct Counts {
    /// Sorted by context, and then the most frequent first.
    counts: Box<[Count]>,
    words: Box<str>,
}

impl Counts {
    fn of(db: &dyn Db, files: impl Iterator<Item = File>) -> Counts {
        let (mut words, mut starts) = (String::new(), FxHashMap::default());
        let mut counts = FxHashMap::<(Context, u32), Count>::default();
        for file in files.filter(|it| it.text(db).len() <= LARGEST_FILE) {
            db.unwind_if_revision_cancelled();
            let tree = pwsh_db::parse(db, file);
            let assigned: FxHashSet<_> = tree.nodes().filter_map(assigned_name).map(|it| hash(0, it)).collect();
            for usage in tree.nodes().filter_map(Usage::of) {
                let text = &tree.text()[usage.word];
                // Only a variable that is given to a file may mean the same in another.
                if usage.role == Role::Variable && assigned.contains(&hash(0, text)) {
                    continue;
                }
                let word = match starts.entry((hash(0, text), text.len())) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(new) => {
                        words.push_str(text);
                        *new.insert((words.len() - text.len()) as u32)
                    }
                };
                for context in usage.contexts[..LEVELS].iter().flatten().copied() {
                    let count = counts.entry((context, word)).or_insert(Count {
                        context,
                        word,
                        length: text.len() as u8,
                        times: 0,
                    });
                    count.times = count.times.saturating_add(1);
                }
            }
        }
        let mut counts: Box<[_]> = counts.into_values().collect();
        counts.sort_unstable_by_key(|it| (it.context, std::cmp::Reverse(it.times), it.word));
        Counts { counts, words: words.into() }
    }

    pub(super) fn words(&self, context: Context) -> impl Iterator<Item = (&str, u16)> {
        let own = self.counts[self.counts.partition_point(|it| it.context < context)..]
            .iter()
            .take_while(move |it| it.context == context);
        own.map(|it| (&self.words[it.word as usize..][..it.length.into()], it.times))
    }
}

fn assigned_name(node: Node<'_>) -> Option<&str> {
    let target = match node.kind() {
        NodeKind::Assignment => Convert::strip(node.first_child()?),
        NodeKind::Parameter | NodeKind::ForEach => node.child(NodeKind::Variable)?,
        _ => return None,
    };
    Some(&node.tree().text()[Variable::cast(target)?.name_range()])
}

struct Chunk {
    closed: Counts,
    open: Vec<File>,
}

#[salsa::tracked(returns(ref), no_eq)]
fn chunk(db: &dyn Db, _: Workspace, number: u32) -> Chunk {
    let files = pwsh_db::files(db).chunks(CHUNK).nth(number as usize).unwrap_or_default().iter().copied();
    Chunk {
        closed: Counts::of(db, files.clone().filter(|it| !it.is_open(db))),
        open: files.filter(|it| it.is_open(db)).collect(),
    }
}

#[salsa::tracked(returns(ref), no_eq)]
fn of_open_file(db: &dyn Db, file: File) -> Counts {
    Counts::of(db, std::iter::once(file))
}

fn chunk_numbers(db: &dyn Db) -> std::ops::Range<u32> {
    0..pwsh_db::files(db).len().div_ceil(CHUNK) as u32
}

/// Those of every other file.
pub(super) fn beside(db: &dyn Db, file: File) -> Vec<&Counts> {
    let chunks = chunk_numbers(db).map(|it| chunk(db, Workspace::get(db), it));
    let others =
        |open: &'_ [File]| open.iter().filter(|it| **it != file).map(|&it| of_open_file(db, it)).collect::<Vec<_>>();
    chunks.flat_map(|it| others(&it.open).into_iter().chain([&it.closed])).collect()
}

/// Counts the workspace's words on all cores, which the first completion would do on one.
pub fn prepare_completion(db: &Database) {
    db.par_map(&chunk_numbers(db).collect::<Vec<_>>(), |db, &number| _ = chunk(db, Workspace::get(db), number));
}
