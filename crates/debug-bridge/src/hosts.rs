//! Finds the PowerShell processes of this machine by the pipes that they listen on.

use std::path::{Path, PathBuf};

use serde::Serialize;
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System, UpdateKind};

use crate::{Result, process};

/// Linux keeps this many bytes of a process's name.
const LINUX_NAME_LENGTH: usize = 15;
/// A socket's path of this length may have been cut to fit.
const FULL_SOCKET_PATH: usize = 100;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Host {
    id: u32,
    process_id: u32,
    process_name: String,
    command_line: String,
}

/// What `PSHost.START.PID.DOMAIN.NAME` tells.
#[derive(Debug, PartialEq)]
struct Pipe {
    process_id: u32,
    /// Either may hold dots.
    domain_and_name: String,
    may_be_cut: bool,
}

impl Pipe {
    fn parse(file_name: &str, path_length: usize) -> Option<Pipe> {
        let name = if cfg!(windows) { file_name } else { file_name.strip_prefix("CoreFxPipe_")? };
        let (_start, rest) = name.strip_prefix("PSHost.")?.split_once('.')?;
        let (id, rest) = rest.split_once('.')?;
        let may_be_cut = cfg!(unix) && path_length >= FULL_SOCKET_PATH;
        Some(Pipe { process_id: id.parse().ok()?, domain_and_name: rest.to_owned(), may_be_cut })
    }

    /// The host's name, if the process that now has its id goes by it. An ended host leaves its socket behind.
    fn name_if_owned_by<'a>(&'a self, running: &'a str) -> Option<&'a str> {
        let lower = running.to_lowercase();
        let lower = lower.strip_suffix(".exe").unwrap_or(&lower);
        let mut names = self.domain_and_name.match_indices('.').map(|(dot, _)| &self.domain_and_name[dot + 1..]);
        names.find_map(|name| {
            let listed = name.to_lowercase();
            if listed.strip_suffix(".exe").unwrap_or(&listed) == lower
                || (running.len() == LINUX_NAME_LENGTH && name.starts_with(running))
            {
                return Some(name);
            }
            (self.may_be_cut && running.starts_with(name)).then_some(running)
        })
    }
}

fn own_pipe_folder() -> PathBuf {
    if cfg!(windows) { PathBuf::from(r"\\.\pipe\") } else { std::env::temp_dir() }
}

fn pipes_in(folder: &Path) -> Result<impl Iterator<Item = Pipe> + use<>> {
    let entries = std::fs::read_dir(folder).map_err(|error| format!("cannot list {}: {error}", folder.display()))?;
    Ok(entries.flatten().filter_map(|it| Pipe::parse(it.file_name().to_str()?, it.path().as_os_str().len())))
}

/// The folder with the pipe of a host: ours, or the host's own `TMPDIR`. The error says why there is none.
pub(crate) fn pipe_folder(process_id: u32) -> Result<PathBuf> {
    let (mut system, id) = (System::new(), Pid::from_u32(process_id));
    let details = ProcessRefreshKind::nothing().without_tasks().with_environ(UpdateKind::Always);
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, details);
    let process = system.process(id).filter(|it| it.status() != sysinfo::ProcessStatus::Zombie).ok_or_else(|| {
        format!("there is no process {process_id}; `Get-PSHostProcessInfo` lists those that run PowerShell")
    })?;
    let name = process.name().to_string_lossy();
    let theirs = process.environ().iter().find_map(|it| it.to_str()?.strip_prefix("TMPDIR=")).unwrap_or("/tmp");
    let is_its = |pipe: Pipe| pipe.process_id == process_id && pipe.name_if_owned_by(&name).is_some();
    let mut folders = [own_pipe_folder()].into_iter().chain(cfg!(unix).then(|| theirs.into()));
    folders.find(|folder| pipes_in(folder).is_ok_and(|mut pipes| pipes.any(is_its))).ok_or_else(|| {
        let private = if cfg!(unix) { ", has a temporary folder that is private (as with systemd's PrivateTmp)" } else { "" };
        format!("process {process_id} ({name}) offers no PowerShell pipe: it runs no PowerShell{private}, or belongs to another user")
    })
}

/// The live hosts by id, less those that the bridge started. It blocks.
pub(crate) fn list() -> Result<Vec<Host>> {
    let pipes = pipes_in(&own_pipe_folder())?;
    let mut system = System::new();
    let mut hosts: Vec<Host> = pipes.filter_map(|pipe| host(&mut system, &pipe)).collect();
    hosts.sort_by_key(|host| host.id);
    hosts.dedup_by_key(|host| host.id);
    Ok(hosts)
}

fn host(system: &mut System, pipe: &Pipe) -> Option<Host> {
    let process = look_up(system, Pid::from_u32(pipe.process_id))?;
    if process.status() == sysinfo::ProcessStatus::Zombie {
        return None;
    }
    let process_name = pipe.name_if_owned_by(&process.name().to_string_lossy())?.to_owned();
    let command_line = process.cmd().iter().map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    let id = pipe.process_id;
    (!is_ours(system, Pid::from_u32(id))).then_some(Host { id, process_id: id, process_name, command_line })
}

fn look_up(system: &mut System, id: Pid) -> Option<&sysinfo::Process> {
    if system.process(id).is_none() {
        let details = ProcessRefreshKind::nothing().without_tasks().with_cmd(UpdateKind::OnlyIfNotSet);
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, details);
    }
    system.process(id)
}

fn is_ours(system: &mut System, id: Pid) -> bool {
    let leaders = process::leaders().clone();
    #[cfg(unix)]
    if let Ok(group) = rustix::process::getpgid(rustix::process::Pid::from_raw(id.as_u32().cast_signed()))
        && leaders.contains(&group.as_raw_nonzero().get().cast_unsigned())
    {
        return true;
    }
    // On Windows a parent's id may have gone to a descendant, so the chain can be a circle.
    let mut ancestry = std::iter::successors(Some(id), |&id| look_up(system, id)?.parent()).take(16);
    ancestry.any(|id| leaders.contains(&id.as_u32()))
}

#[cfg(test)]
mod tests;
