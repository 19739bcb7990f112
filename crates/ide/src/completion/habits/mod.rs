//! How likely each word is at a place, going by what is written nearby, in the workspace, and in most scripts.

mod contexts;
mod index;

use pwsh_db::{Db, File};
use pwsh_syntax::{Node, TextSize, name};
use rustc_hash::FxHashMap;

use self::contexts::{Context, LEVELS, Usage, context, hash, last_name};
pub(super) use self::contexts::{Role, destination};
pub use self::index::prepare_completion;
use crate::matching::Query;

/// Each line is a role, and then much used words, the commonest first.
const COMMON: &str = include_str!("common.txt");

/// What each level of context counts, from the narrowest to the role alone: in the file, and in the workspace.
const IN_FILE: [f32; LEVELS] = [4.0, 2.0, 1.0, 1.0];
const IN_WORKSPACE: [f32; LEVELS] = [2.0, 1.0, 0.4, 0.2];
const IN_MOST_SCRIPTS: f32 = 0.05;
/// A word this many bytes before the cursor counts half as much as one at it. One after it counts half again.
const HALF_DISTANCE: f32 = 200.0;
/// The nodes on either side of the cursor that are read, and the words of one chunk and context that are.
const NEARBY_NODES: u32 = 15_000;
const WORDS_OF_A_CHUNK: usize = 100;

#[derive(Clone, Copy)]
pub(super) struct Habit<'a> {
    pub(super) word: &'a str,
    score: f32,
    /// It stands in surroundings like the cursor's, and not just in its role.
    pub(super) is_specific: bool,
    /// The file itself has it.
    pub(super) is_near: bool,
    /// The file or the workspace has it.
    pub(super) is_seen: bool,
}

#[derive(Default)]
pub(super) struct Habits<'a> {
    by_word: FxHashMap<u32, Habit<'a>>,
}

/// A context to look into, and how much it counts.
struct Question {
    context: Context,
    level: usize,
    weight: f32,
    is_specific: bool,
}

/// Beside a place's own contexts: the keys of a table are the members of its variable, and the reverse.
fn questions(node: Node<'_>, usage: &Usage, is_begun: bool) -> Vec<Question> {
    let is_specific =
        |level| level < 2 || level == 2 && !matches!(usage.role, Role::Member | Role::Static | Role::Parameter);
    let own = usage.contexts.iter().enumerate();
    let mut questions: Vec<_> = own
        .filter_map(|(level, it)| {
            Some(Question { context: (*it)?, level, weight: 1.0, is_specific: is_specific(level) })
        })
        .collect();
    let (other, holder) = match usage.role {
        Role::Member => (Role::Key, node.parent().and_then(Node::first_child).and_then(last_name)),
        Role::Key => (Role::Member, node.ancestors().nth(1).and_then(destination)),
        _ => return questions,
    };
    questions.extend(holder.map(|it| Question {
        context: context(other, 1, &[it, ""]),
        level: 1,
        weight: 0.5,
        is_specific: true,
    }));
    let roles = [other, Role::Parameter, Role::Variable].into_iter().zip([0.2, 0.02, 0.05]);
    let roles = roles.take(if usage.role == Role::Key && is_begun { 3 } else { 1 });
    questions.extend(roles.map(|(role, weight)| Question {
        context: context(role, LEVELS - 1, &[]),
        level: LEVELS - 1,
        weight,
        is_specific: false,
    }));
    questions
}

/// `System.` makes no other type.
fn key(word: &str) -> u32 {
    hash(0, if name::starts_with(word, "System.") { word.get("System.".len()..).unwrap_or(word) } else { word })
}

impl<'a> Habits<'a> {
    /// `node` is the word at the cursor. Only the words that fit what is typed of it are kept.
    pub(super) fn at(db: &'a dyn Db, file: File, node: Node<'a>, cursor: TextSize) -> Self {
        let mut habits = Self::default();
        let Some(usage) = Usage::of(node) else { return habits };
        let typed = node.tree().text().get(usage.word.start().into()..cursor.into()).unwrap_or_default();
        let (query, questions) =
            (Query::new(if usage.role == Role::Type { "" } else { typed }), questions(node, &usage, !typed.is_empty()));
        let roles = match usage.role {
            Role::Key => &[Role::Key, Role::Member, Role::Parameter, Role::Variable],
            Role::Member => &[Role::Member, Role::Key][..],
            _ => std::slice::from_ref(&usage.role),
        };
        habits.add_nearby(node, roles, &questions, &query);
        let chunks = index::beside(db, file);
        for question in &questions {
            let total: f32 =
                chunks.iter().flat_map(|it| it.words(question.context)).map(|(_, times)| f32::from(times)).sum();
            let weight = question.weight * IN_WORKSPACE[question.level] / (total + 2.0);
            for chunk in &chunks {
                for (word, times) in
                    chunk.words(question.context).filter(|(word, _)| query.rank(word).is_some()).take(WORDS_OF_A_CHUNK)
                {
                    let score = weight * f32::from(times);
                    habits.add(Habit { word, score, is_specific: question.is_specific, is_near: false, is_seen: true });
                }
            }
        }
        let heading = format!("{:?}", usage.role);
        let common = COMMON
            .lines()
            .filter_map(|it| it.split_once(' '))
            .filter(|&(role, _)| role == heading)
            .flat_map(|(_, words)| words.split(' '));
        for (rank, word) in common.enumerate().filter(|(_, word)| query.rank(word).is_some()) {
            habits.add(Habit {
                word,
                score: IN_MOST_SCRIPTS / (rank as f32 + 8.0),
                is_specific: false,
                is_near: false,
                is_seen: false,
            });
        }
        habits
    }

    fn add_nearby(&mut self, node: Node<'a>, roles: &[Role], questions: &[Question], query: &Query) {
        let (tree, mut totals, mut found) = (node.tree(), vec![0.0; questions.len()], Vec::new());
        let nearby =
            node.index().saturating_sub(NEARBY_NODES)..(node.index() + NEARBY_NODES).min(tree.root().subtree().end);
        for usage in nearby
            .filter(|it| *it != node.index())
            .map(|it| tree.node(it))
            .filter(|it| Usage::may_have(*it, roles))
            .filter_map(Usage::of)
        {
            let distance = u32::from(usage.word.start()).abs_diff(node.start().into()) as f32;
            let nearness = if usage.word.start() < node.start() { 1.0 } else { 0.5 } / (1.0 + distance / HALF_DISTANCE);
            for (index, question) in
                questions.iter().enumerate().filter(|(_, it)| usage.contexts[it.level] == Some(it.context))
            {
                totals[index] += nearness;
                found.push((index, question, nearness, &tree.text()[usage.word]));
            }
        }
        for (index, question, nearness, word) in found.into_iter().filter(|(_, _, _, word)| query.rank(word).is_some())
        {
            let score = question.weight * IN_FILE[question.level] * nearness / (totals[index] + 0.3);
            self.add(Habit { word, score, is_specific: question.is_specific, is_near: true, is_seen: true });
        }
    }

    fn add(&mut self, habit: Habit<'a>) {
        let known = self.by_word.entry(key(habit.word)).or_insert(Habit { score: 0.0, ..habit });
        known.score += habit.score;
        known.is_specific |= habit.is_specific;
    }

    pub(super) fn score(&self, word: &str) -> f32 {
        self.by_word.get(&key(word)).map_or(0.0, |it| it.score)
    }

    /// The likeliest first.
    pub(super) fn words(&self) -> Vec<Habit<'a>> {
        let mut all: Vec<_> = self.by_word.values().copied().collect();
        all.sort_by(|a, b| b.score.total_cmp(&a.score).then(a.word.cmp(b.word)));
        all
    }
}
