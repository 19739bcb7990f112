//! Whatever is killed, and whenever, the job runs on to its right result and nothing of ours is left.

use std::time::{Duration, Instant};

use serde_json::json;

use self::{Activity::*, Victim::*};
use crate::editor;
use crate::machine::{Machine, kill, until};

/// Each round adds a line with its result and its state, and notes what a debugger has left in the process.
const WORKER: &str = r#"function Get-Part($n) {
    $square = $n * $n
    $square
}
Set-StrictMode -Version Latest; $ErrorActionPreference = 'Stop'; $null = 'abc' -match 'b'; $global:LASTEXITCODE = 7
while ($true) {
    $sum = 0
    foreach ($n in 1..10) { $sum += Get-Part $n }
    Start-Sleep -Milliseconds 30
    $traces = "$((Get-Runspace).Name),$(@(Get-PSBreakpoint).Count),$($Host.DebuggerEnabled)"
    [IO.File]::AppendAllText("$PSScriptRoot/rounds", "$sum,$($Matches[0]),$LASTEXITCODE,$($Error.Count)|$traces`n")
}"#;
const RESULT: &str = "385,b,7,0";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Victim {
    Editor,
    Adapter,
    /// With its descendants, as an editor kills it.
    AdapterTree,
    /// Every process but the job.
    Everything,
    Connect,
    Server,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Activity {
    Attaching,
    Standing,
    Stepping,
    Evaluating,
    EvaluatingForEver,
    Pausing,
    PassingConditions,
}

const VICTIMS: &[Victim] = &[Editor, Adapter, AdapterTree, Connect, Server];
const ACTIVITIES: &[Activity] =
    &[Attaching, Standing, Stepping, Evaluating, EvaluatingForEver, Pausing, PassingConditions];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }
}

#[test]
fn a_few_kills() {
    kills(1, 8, false, VICTIMS, ACTIVITIES);
}

#[test]
#[ignore = "takes five to ten minutes"]
fn kills_300_in_a_background_runspace_and_in_a_plain_script() {
    std::thread::scope(|scope| {
        scope.spawn(|| kills(2, 150, false, VICTIMS, ACTIVITIES));
        scope.spawn(|| kills(3, 150, true, VICTIMS, ACTIVITIES));
    });
}

#[test]
#[ignore = "takes about two minutes"]
fn what_a_killed_visitor_leaves_is_removed_by_the_next() {
    kills(4, 40, false, &[Everything, AdapterTree], &[Attaching]);
}

fn kills(seed: u64, count: usize, is_plain: bool, victims: &[Victim], activities: &[Activity]) {
    let mut machine = machine!["worker.ps1" => WORKER];
    let job = machine.job(if is_plain { &["worker.ps1"] } else { &["host.ps1", "worker"] });
    until("the first round", || machine.read("rounds").ends_with('\n'));
    let untouched = machine.read("rounds").lines().next().unwrap().to_owned();
    let attach = json!({"processId": job, "runspaceId": if is_plain { 1 } else { 2 }});
    let (mut random, mut attach_time) = (Random(seed), Duration::from_secs(1));
    for turn in 1..=count {
        let (victim, activity) = (random.pick(victims), random.pick(activities));
        let share = random.below(1000) as f64 / 1000.0;
        let what = format!("seed {seed}, kill {turn}: {victim:?} at {share} of {activity:?}");
        println!("{what}");

        let server = matches!(victim, Connect | Server).then(|| machine.serve());
        let mut editor = server.as_ref().map_or_else(|| machine.editor(), |(_, url)| machine.remote_editor(url));
        if activity == Attaching {
            editor.send("attach", attach.clone());
            std::thread::sleep(attach_time.mul_f64(share));
        } else {
            let began = Instant::now();
            editor.begin("attach", attach.clone());
            attach_time = began.elapsed();
            keep_busy(&mut editor, activity, Duration::from_millis(300).mul_f64(share), &mut random);
        }
        match (victim, &server) {
            (Editor, _) => editor.program.stdin = None,
            (AdapterTree, _) => machine.tree(editor.program.id()).into_iter().rev().for_each(kill),
            (Everything, _) => {
                machine.processes().into_iter().filter(|&it| it != job).for_each(kill);
                let began = Instant::now();
                machine.editor().begin("attach", attach.clone());
                attach_time = began.elapsed();
            }
            (Server, Some((id, _))) => kill(*id),
            _ => kill(editor.program.id()),
        }
        let survivor = server.map(|it| it.0).filter(|_| victim == Connect);
        until(&format!("{what}: our processes end"), || {
            machine.processes().iter().all(|&it| it == job || Some(it) == survivor)
        });
        runs_on(&machine, &untouched, &what);
        survivor.into_iter().for_each(kill);
    }
}

/// Returns in the middle of whatever is going on when the time is over.
fn keep_busy(editor: &mut editor::Editor, activity: Activity, time: Duration, random: &mut Random) {
    let points = match activity {
        Pausing => json!([]),
        PassingConditions => json!([{"line": 2, "condition": "$n -eq 0"}, {"line": 3, "logMessage": "{$n}"}]),
        _ => json!([random.pick(&[2, 7, 9])]),
    };
    editor.break_at("worker.ps1", points);
    editor.ask("setExceptionBreakpoints", json!({"filters": ["uncaught"]}));
    editor.go("configurationDone");
    if !matches!(activity, Pausing | PassingConditions) {
        editor.stop();
    }
    let deadline = Instant::now() + time;
    let frame = editor.frames.last().map(|it| it["id"].clone());
    let evaluate = |code: &str| json!({"expression": code, "context": "repl", "frameId": frame});
    loop {
        let seq = match activity {
            Stepping => editor.send(random.pick(&["next", "stepIn", "stepOut", "continue"]), json!({})),
            Pausing => {
                editor.send("continue", json!({}));
                editor.send("pause", json!({}))
            }
            Evaluating => {
                editor.send("evaluate", evaluate(random.pick(&["Get-Part 3", "1 / 0", "sh -c 'exit 1'", "Get-Item ."])))
            }
            EvaluatingForEver => editor.send("evaluate", evaluate("while ($true) { Get-Part 1 > $null }")),
            _ => 0,
        };
        let moves = matches!(activity, Stepping | Pausing);
        if editor
            .take_before(deadline, |it| if moves { it["event"] == "stopped" } else { it["request_seq"] == seq })
            .is_none()
        {
            return;
        }
    }
}

/// Several rounds must pass with no trace of a debugger, and every round so far must be right.
fn runs_on(machine: &Machine, untouched: &str, what: &str) {
    let (before, began) = (machine.read("rounds").lines().count(), Instant::now());
    loop {
        let text = machine.read("rounds");
        let rounds: Vec<_> = text[..text.rfind('\n').unwrap()].lines().collect();
        assert_eq!(rounds.iter().find(|it| it.split('|').next() != Some(RESULT)), None, "{what}");
        if rounds.len() > before + 4 && rounds.iter().rev().take(4).all(|it| *it == untouched) {
            return;
        }
        let (done, last) = (rounds.len().saturating_sub(before), rounds.last());
        assert!(began.elapsed() < crate::machine::PATIENCE, "{what}: {done} rounds since, and the last is {last:?}");
        std::thread::sleep(Duration::from_millis(20));
    }
}
