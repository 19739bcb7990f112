//! Watching folders. A notice means "look again at this path", and never says what is there now.

use std::path::{Path, PathBuf};

use notify::event::ModifyKind;
use notify::{Config, ErrorKind, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

/// Linux watches one folder at a time, so excluded ones cost nothing. Elsewhere one watch covers a tree, and on Windows
/// a watch on each folder would keep users from renaming the folders above it.
const WATCHES_TREES: bool = cfg!(any(windows, target_os = "macos"));

#[derive(Debug, PartialEq, Eq)]
pub enum Notice {
    /// The content or the mode of a file has changed.
    Written(PathBuf),
    /// A file or a folder has come or gone.
    Moved(PathBuf),
    /// Notices were lost, so anything may have changed.
    Overflow,
}

pub struct Watcher(Result<RecommendedWatcher, String>);

impl Watcher {
    /// `report` is called on another thread.
    pub fn new(report: impl Fn(Notice) + Send + 'static) -> Self {
        let handler = move |event| notices(event).into_iter().for_each(&report);
        // Without the mask, each read of a file would be an event, and a search could overflow the queue.
        let config = Config::default().with_follow_symlinks(false).with_event_kinds(EventKindMask::CORE);
        Self(RecommendedWatcher::new(handler, config).map_err(reason))
    }

    /// Call it for each folder of a search of `root`, before that is listed. An error is the reason why changes in the
    /// folder will go unnoticed.
    pub fn watch(&mut self, root: &Path, folder: &Path, with_subfolders: bool) -> Result<(), String> {
        let watcher = self.0.as_mut().map_err(|reason| reason.clone())?;
        if WATCHES_TREES && folder != root {
            return Ok(());
        }
        let mode =
            if WATCHES_TREES && with_subfolders { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive };
        match watcher.watch(folder, mode) {
            // A folder that cannot be listed has no files to follow.
            Err(error) if folder.read_dir().is_ok() => Err(reason(error)),
            _ => Ok(()),
        }
    }

    /// Causes a notice that comes after those of all earlier changes, and gives its path. `None` where the system
    /// keeps no such order, or no folder can be made.
    pub fn flush(&mut self) -> Option<PathBuf> {
        let watcher = self.0.as_mut().ok().filter(|_| cfg!(target_os = "linux"))?;
        let marker = tempfile::Builder::new().prefix("pwsh-analyzer-").tempdir().ok()?;
        watcher.watch(marker.path(), RecursiveMode::NonRecursive).ok()?;
        let path = marker.path().to_owned();
        marker.close().ok().map(|()| path)
    }

    pub fn unwatch(&mut self, folder: &Path) {
        if let Ok(watcher) = &mut self.0 {
            let _ = watcher.unwatch(folder);
        }
    }
}

/// Whether the system sees every change in a folder. It does not where another machine or program serves the files.
#[cfg(target_os = "linux")]
pub fn is_watchable(folder: &Path) -> bool {
    // From statfs(2): NFS, SMB, CIFS, SMB2, 9P (the Windows drives of WSL), FUSE, Ceph, AFS and VirtualBox.
    const SERVED: [u32; 9] =
        [0x6969, 0x517B, 0xFF53_4D42, 0xFE53_4D42, 0x0102_1997, 0x6573_5546, 0x00C3_6400, 0x5346_414F, 0x786F_4256];
    rustix::fs::statfs(folder).is_ok_and(|it| !SERVED.contains(&(it.f_type as u32)))
}

#[cfg(not(target_os = "linux"))]
pub fn is_watchable(_folder: &Path) -> bool {
    false
}

fn notices(event: notify::Result<Event>) -> Vec<Notice> {
    let Some(event) = event.ok().filter(|it| !it.need_rescan()) else { return vec![Notice::Overflow] };
    let notice = match event.kind {
        EventKind::Access(_) => return Vec::new(),
        EventKind::Modify(kind) if !matches!(kind, ModifyKind::Name(_)) => Notice::Written,
        _ => Notice::Moved,
    };
    event.paths.into_iter().map(notice).collect()
}

fn reason(error: notify::Error) -> String {
    match error.kind {
        ErrorKind::MaxFilesWatch => "the system has run out of watches (raise fs.inotify.max_user_watches)".to_owned(),
        _ => error.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use notify::event::{AccessKind, Flag, RenameMode};

    use super::*;

    #[test]
    fn lost_events_are_an_overflow_and_reading_is_no_change() {
        let event = |kind| Event::new(kind).add_path("a".into());
        assert_eq!(notices(Ok(event(EventKind::Other).set_flag(Flag::Rescan))), [Notice::Overflow]);
        assert_eq!(notices(Err(notify::Error::generic("lost"))), [Notice::Overflow]);
        assert_eq!(notices(Ok(event(EventKind::Access(AccessKind::Read)))), []);
        let renamed = event(EventKind::Modify(ModifyKind::Name(RenameMode::Both))).add_path("b".into());
        assert_eq!(notices(Ok(renamed)), [Notice::Moved("a".into()), Notice::Moved("b".into())]);
    }
}
