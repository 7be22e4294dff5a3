//! What only Windows has: its paths, its launchers, its folders, and files that lock their parents.

use std::fs;
use std::process::Stdio;

use crate::support::{Background, Client, Process, Sandbox, USER, Value, json, until};

const PROJECT: &str = "
=== Proj/.editorconfig
[Src/*.py]
indent_size = 3
=== Proj/.strata.cson
tool: command: 'x'
'$files': 'Src/**': v: 'in Src'
=== Proj/Src/Main.py";

#[test]
fn every_spelling_of_a_path_gets_the_same_settings() {
    let sandbox = Sandbox::new(PROJECT);
    let path = sandbox.path("Proj/Src/Main.py").display().to_string();

    for spelling in [
        path.clone(),
        path.to_lowercase(),
        path.to_uppercase(),
        path.replace('\\', "/"),
        format!(r"\\?\{path}"),
        format!(r"\\?\{}", path.replace(r"Src\", "x/..//Src/")),
        path.replace("Src", r"C:x\..\Src"),
        path[2..].to_owned(),
        format!(r"{}proj\src\main.py", &path[..2]),
        r"proj/SRC\..\src\New.py".to_owned(),
    ] {
        for (key, wanted) in [("editor.tabLength", json!(3)), ("v", json!("in Src"))] {
            let output = sandbox.call(&["get", key, "--path", &spelling]);
            assert_eq!(output.expect(0, &[]).json(), wanted, "{spelling}");
        }
        sandbox
            .call(&["editorconfig", &spelling])
            .expect(0, &["indent_size=3"]);
    }
}

#[test]
fn every_spelling_of_a_uri_is_one_document() {
    let sandbox = Sandbox::new(PROJECT);
    let mut client = sandbox.client();
    let uri = sandbox.uri("Proj/Src/Main.py");
    let path = uri.trim_start_matches("file:///");
    client.open(&uri, "rust", "");
    sandbox.write(USER, "'.source.rust': w: 'as opened'");

    for spelling in [
        uri.to_lowercase(),
        format!("file:///{}", path.to_lowercase().replace(':', "%3A")),
        format!("file:///{}", path.replace('/', "%5C")),
        format!("file://{path}"),
        format!("file:////{path}"),
        format!("file://localhost/{path}"),
    ] {
        let values = ["v", "w"].map(|key| client.get(&spelling, key));
        assert_eq!(values, ["in Src", "as opened"], "{spelling}");
    }
}

/// Whether a language server would get the project's `tool.command`.
#[test]
fn a_uri_of_no_drive_and_no_share_gets_only_personal_settings() {
    let sandbox = Sandbox::new("");
    sandbox.write(USER, "v: 'personal'");
    let mut client = sandbox.client();

    for uri in [
        "file:////",
        "file:////%3F/C:",
        "file://./pipe/x",
        "file:////localhost%5Cc%3A%5C",
    ] {
        assert_eq!(client.get(uri, "v"), "personal", "{uri}");
        client.refused(
            "strata/replaceProject",
            json!({"uri": uri}),
            "not a file URI",
        );
    }
}

fn is_trusted(sandbox: &Sandbox, uri: &str) -> bool {
    let items = json!({"items": [{"scopeUri": uri, "section": "tool.command"}]});
    sandbox.client().request("workspace/configuration", items)[0] != Value::Null
}

#[test]
fn trust_follows_the_folder_and_not_its_spelling() {
    let sandbox = Sandbox::new(PROJECT);
    sandbox.write("Project/.strata.cson", "tool: command: 'x'");
    let uri = sandbox.uri("Proj/Src/Main.py").to_lowercase();
    assert!(!is_trusted(&sandbox, &uri));

    let verbatim = format!(r"\\?\{}", sandbox.path("PROJ").display());
    sandbox.call(&["trust", &verbatim]).expect(0, &[]);
    assert_eq!(sandbox.run("trust --list").out, "$ROOT/Proj\n");
    assert!(is_trusted(&sandbox, &uri));
    assert!(!is_trusted(&sandbox, &sandbox.uri("Project/a.py")));

    sandbox.run("trust proj --revoke").expect(0, &["no longer"]);
    assert!(!is_trusted(&sandbox, &uri));
}

/// `name` in the sandbox, by way of the share that this machine has for the whole drive.
fn on_share(sandbox: &Sandbox, name: &str) -> String {
    let path = sandbox.path(name).display().to_string();
    format!(r"\\localhost\{}", path.replacen(':', "$", 1))
}

#[test]
fn a_project_may_lie_on_a_share() {
    let sandbox = Sandbox::new(PROJECT);
    let path = on_share(&sandbox, "Proj/Src/Main.py");

    for spelling in [path.clone(), path.replacen(r"\\", r"\\?\UNC\", 1)] {
        let output = sandbox.call(&["get", "v", "--path", &spelling]);
        assert_eq!(output.expect(0, &[]).json(), "in Src");
        sandbox
            .call(&["editorconfig", &spelling])
            .expect(0, &["indent_size=3"]);
    }

    let mut client = sandbox.client();
    let slashed = path.replace('\\', "/");
    for uri in [format!("file:{slashed}"), format!("file://{slashed}")] {
        assert_eq!(client.get(&uri, "v"), "in Src", "{uri}");
    }
}

#[test]
fn a_repository_cannot_make_strata_log_in_to_a_server() {
    let sandbox = Sandbox::new("=== base.json\n{\"v\": 1}");
    let extending = json!({"$extends": on_share(&sandbox, "base.json")});
    sandbox.write("p/.strata.json", extending.to_string());

    let output = sandbox.run("get v --path p/a");
    assert_eq!(output.expect(3, &["cannot extend"]).out, "");

    let from_the_share = on_share(&sandbox, "p/a");
    let output = sandbox.call(&["get", "v", "--path", &from_the_share]);
    assert_eq!(output.expect(0, &[]).json(), 1);
}

#[test]
fn the_folder_that_an_editor_started_in_can_be_renamed_and_deleted() {
    for words in [&["lsp", "--standalone"][..], &["lsp"]] {
        let sandbox = Sandbox::new("=== outer/p/.strata.cson\nv: 1");
        let mut command = sandbox.command(words);
        command.current_dir(sandbox.path("outer/p"));
        let mut client = Client::spawn(&mut command).initialized(json!({}));
        let id = client.observe(&sandbox.uri("outer/p/a"), "v");

        // Windows refuses for the moment in which a file is being looked at.
        until("it is deleted", || {
            fs::remove_dir_all(sandbox.path("outer/p")).is_ok()
        });
        assert_eq!(client.next(&id), Value::Null);

        sandbox.write("outer/p/.strata.cson", "v: 2");
        assert_eq!(client.next(&id), 2);
        until("it is renamed", || {
            fs::rename(sandbox.path("outer"), sandbox.path("moved")).is_ok()
        });
        assert_eq!(client.next(&id), Value::Null);
    }
}

#[test]
fn a_write_waits_for_a_program_that_holds_the_file_for_a_moment() {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARE_READ: u32 = 1;

    let sandbox = Sandbox::new("=== p/.strata.cson\nv: 1");
    let mut options = fs::File::options();
    options.read(true).share_mode(SHARE_READ);
    let held = options.open(sandbox.path("p/.strata.cson")).unwrap();

    let mut writer = Process(
        sandbox
            .command(&["set", "v", "2", "--dir", "p"])
            .spawn()
            .unwrap(),
    );
    until("the new bytes are ready", || sandbox.list("p").len() == 2);
    drop(held);

    assert_eq!(writer.code(), Some(0));
    assert_eq!(sandbox.read("p/.strata.cson"), "v: 2\n");
    assert_eq!(sandbox.list("p"), [".strata.cson"]);
}

#[test]
fn wrap_starts_an_npm_launcher_by_its_bare_name() {
    let sandbox = Sandbox::new(
        "
=== bin/server
#!/bin/sh
=== bin/server.cmd
@exit 7
=== server.cmd
@exit 8",
    );
    let mut command = sandbox.command(&["wrap", "--", "server"]);
    command.env("PATH", sandbox.path("bin"));
    sandbox.finish(&mut command, "").expect(7, &[]);
}

#[test]
fn a_server_behind_a_launcher_ends_when_wrap_is_killed() {
    let sandbox = Sandbox::new("=== bin/server.cmd\n@echo started >&2\n@sleep 600");
    let mut command = sandbox.command(&["wrap", "--", "bin/server"]);
    command.stdin(Stdio::piped()).stderr(Stdio::piped());
    let mut wrap = Process(command.spawn().unwrap());

    // The launcher and the server share this pipe, so it ends when the last of them does.
    let mut messages = std::io::BufReader::new(wrap.0.stderr.take().unwrap());
    let mut messages = Background::start(move || {
        std::io::BufRead::read_line(&mut messages, &mut String::new()).unwrap();
        messages
    })
    .join("the launcher has started");
    wrap.0.kill().unwrap();

    Background::start(move || std::io::copy(&mut messages, &mut std::io::sink()))
        .join("the server has ended")
        .unwrap();
}

/// A sandbox with only the variables that Windows itself sets.
fn without_xdg() -> Sandbox {
    let mut sandbox = Sandbox::new("");
    sandbox
        .variables
        .retain(|(name, _)| !name.ends_with("_HOME"));
    sandbox
}

#[test]
fn setup_uses_each_editors_windows_folder() {
    let sandbox = without_xdg();
    for (editor, file) in [
        (
            "nvim",
            "AppData/Local/nvim-data/site/pack/strata/start/strata/plugin/strata.lua",
        ),
        ("vim", "vimfiles/pack/strata/start/strata/plugin/strata.vim"),
        ("emacs", "AppData/Local/strata/emacs/strata.el"),
    ] {
        sandbox.call(&["setup", editor]).expect(0, &[]);
        assert!(sandbox.path("home").join(file).is_file(), "{file}");
    }
}

#[test]
fn the_startup_script_starts_a_daemon_that_editors_join() {
    const FOLDER: &str = "home/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Startup";
    let sandbox = without_xdg();
    sandbox.run("service install").expect(0, &["strata.cmd"]);

    let mut login = sandbox.program(sandbox.path(FOLDER).join("strata.cmd"));
    login.stdout(Stdio::null()).stderr(Stdio::null());
    assert_eq!(Process(login.spawn().unwrap()).code(), Some(0));
    until("the daemon answers", || sandbox.status()["pid"].is_u64());
    let pid = sandbox.status()["pid"].take();

    let _client = sandbox.joined(json!({}));
    let status = sandbox.status();
    assert_eq!((&status["pid"], &status["clients"]), (&pid, &json!(1)));

    sandbox.run("service uninstall").expect(0, &["removed"]);
    assert!(sandbox.list(FOLDER).is_empty());
}
