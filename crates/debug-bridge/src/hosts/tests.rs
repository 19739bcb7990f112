use super::*;

fn owner(pipe: &str, path_length: usize, running: &str) -> Option<(u32, String)> {
    let pipe = Pipe::parse(&format!("{}{pipe}", if cfg!(unix) { "CoreFxPipe_" } else { "" }), path_length)?;
    Some((pipe.process_id, pipe.name_if_owned_by(running)?.to_owned()))
}

#[test]
fn a_pipe_counts_while_its_process_lives_under_that_name() {
    for (pipe, running, name) in [
        ("PSHost.DD91355C.42.None.pwsh", "pwsh", Some("pwsh")),
        ("PSHost.DD91355C.42.None.pwsh", "bash", None),
        ("PSHost.DD91355C.42.None.pwsh-preview", "pwsh", None),
        ("PSHost.1339.42.DefaultAppDomain.powershell", "PowerShell.EXE", Some("powershell")),
        ("PSHost.1339.42.My.Service.exe.My.Service", "My.Service.exe", Some("My.Service")),
        ("PSHost.DD91355C.42.None.Universal.Server", "Universal.Serve", Some("Universal.Server")),
        ("PSHost.DD91355C.x.None.pwsh", "pwsh", None),
        ("PSES_abc.tmp", "pwsh", None),
    ] {
        assert_eq!(owner(pipe, 60, running), name.map(|name| (42, name.to_owned())), "{pipe} of {running}");
    }
}

#[cfg(unix)]
#[test]
fn a_name_may_be_cut_to_fit_the_path_of_a_socket() {
    assert_eq!(owner("PSHost.DD91355C.42.None.pw", 103, "pwsh"), Some((42, "pwsh".to_owned())));
    assert_eq!(owner("PSHost.DD91355C.42.None.pw", 60, "pwsh"), None);
}

#[cfg(unix)]
#[tokio::test]
async fn the_children_of_the_bridge_are_its_own() {
    let mut tree = process::ProcessTree::spawn(tokio::process::Command::new("sleep").arg("60")).unwrap();
    assert!(is_ours(&mut System::new(), Pid::from_u32(tree.child.id().unwrap())));
    assert!(!is_ours(&mut System::new(), Pid::from_u32(std::process::id())));
    tree.end().await;
}
