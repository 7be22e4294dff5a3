//! What the user is told about trust, and which folder they are advised to trust.

use crate::support::*;

const HELD: &str = r#"{"tool.run": "x"}"#;

fn status(sandbox: &Sandbox, folder: &str, file: &str) -> Value {
    let mut client = sandbox.client_with(json!({"rootUri": sandbox.uri(folder)}));
    client.request("strata/trustStatus", json!({"uri": sandbox.uri(file)}))
}

#[track_caller]
fn check_advised(sandbox: &Sandbox, folder: &str, file: &str, wanted: &str) {
    let status = status(sandbox, folder, file);
    assert_eq!(status["directory"], json!(sandbox.path(wanted)), "{status}");
}

#[test]
fn the_advice_names_the_narrowest_folder_that_serves_the_project() {
    let sandbox = Sandbox::new("");
    sandbox.write("code/p/api/.vscode/settings.json", HELD);
    check_advised(&sandbox, "code/p", "code/p/api/a.py", "code/p/api");

    sandbox.write("code/.vscode/settings.json", HELD);
    sandbox.write("code/p/.vscode/settings.json", HELD);
    check_advised(&sandbox, "code/p", "code/p/api/a.py", "code/p");

    sandbox.write("code/p/.git/HEAD", "");
    check_advised(&sandbox, "code", "code/p/api/a.py", "code/p");

    sandbox.run("trust code/p").expect(0, &[]);
    check_advised(&sandbox, "code/p", "code/p/api/a.py", "code");

    sandbox.run("trust code").expect(0, &[]);
    assert_eq!(status(&sandbox, "code/p", "code/p/api/a.py"), Value::Null);
}

#[test]
fn an_untrusted_file_does_not_choose_the_folder() {
    let sandbox = Sandbox::new(
        "=== extends/.strata.cson\n$extends: '../other/base.cson'\n=== other/base.cson\ntool: 1",
    );
    sandbox.link("links/.strata.cson", "other/base.cson");

    for folder in ["extends", "links"] {
        let file = format!("{folder}/a.py");
        check_advised(&sandbox, folder, &file, folder);
        sandbox.call(&["trust", folder]).expect(0, &[]);
        check_advised(&sandbox, folder, &file, "other");
    }
}

#[test]
fn the_home_directory_is_never_advised_and_trusting_it_warns() {
    let sandbox = Sandbox::new("");
    sandbox.write("home/.vscode/settings.json", HELD);
    sandbox.write(".vscode/settings.json", HELD);
    assert_eq!(status(&sandbox, "home", "home/p/a.py"), Value::Null);

    let mut client = sandbox.client_with(json!({"rootUri": sandbox.uri("home")}));
    client.request(
        "workspace/configuration",
        json!({"items": [{"section": "tool"}]}),
    );
    let message = client.notification("window/showMessage").to_string();
    assert!(
        message.contains("user settings") && !message.contains("strata trust"),
        "{message}"
    );

    sandbox.write("home/p/a.py", "");
    assert!(!sandbox.run("trust home/p").err.contains("warning"));
    for line in ["trust home", "trust /"] {
        sandbox
            .run(line)
            .expect(0, &["warning: this covers your home directory"]);
    }
}

#[test]
fn keys_that_strata_maps_itself_draw_no_advice() {
    let sandbox = Sandbox::new(
        r#"
=== p/.vscode/settings.json
{"editor.tabSize": 4, "editor.rulers": [80], "files.associations": {"*.x": "c"},
 "editor.detectIndentation": false, "[go]": {"editor.insertSpaces": false}}
=== p/.zed/settings.json
{"tab_size": 3, "languages": {"Go": {"hard_tabs": true}}}
=== p/.editorconfig
[*]
indent_size = 2
mine = 1
=== p/.strata.cson
editor: tabLength: 2"#,
    );
    assert_eq!(status(&sandbox, "p", "p/a.go"), Value::Null);

    sandbox.write(
        "p/.zed/settings.json",
        r#"{"lsp": {"gopls": {"settings": {"a": 1}}}}"#,
    );
    assert_eq!(
        status(&sandbox, "p", "p/a.go")["file"],
        json!(sandbox.path("p/.zed/settings.json"))
    );
}

#[test]
#[cfg_attr(windows, ignore = "a name cannot hold a colon")]
fn a_folders_name_makes_no_link_in_the_advice() {
    let sandbox = Sandbox::new("");
    sandbox.write("[a](command:b)/.vscode/settings.json", HELD);

    let message = status(&sandbox, "", "[a](command:b)/a.py")["message"].to_string();
    assert!(
        message.contains("[a]''(command:b)'") && !message.contains("]("),
        "{message}"
    );
}

const UNTRUSTED_AND_BROKEN: &str = "
=== p/.editorconfig
[*]
indent_size = 8
=== p/.strata.cson
tool: 1
$extends: '[a](command:b)'";

#[test]
fn wrap_tells_of_trust_and_then_of_a_broken_file() {
    let sandbox = Sandbox::new(UNTRUSTED_AND_BROKEN);
    let mut client = Client::spawn(&mut sandbox.command(&["wrap", "--", "cat"]));
    client.call("initialize", json!({"rootUri": sandbox.uri("p")}));
    client.notify("initialized", json!({}));

    for wanted in ["strata trust", "cannot extend `[a] (command:b)`"] {
        let message = client.notification("window/showMessage").to_string();
        assert!(message.contains(wanted), "{message}");
    }
}

#[test]
fn with_a_plugin_wrap_leaves_formatting_and_messages_to_it() {
    let sandbox = Sandbox::new(UNTRUSTED_AND_BROKEN);
    let mut client = Client::spawn(&mut sandbox.command(&["wrap", "--plugin", "--", "cat"]));
    client.call("initialize", json!({"rootUri": sandbox.uri("p")}));
    client.notify("initialized", json!({}));

    let params = json!({"textDocument": {"uri": sandbox.uri("p/a.c")}, "options": {"tabSize": 3}});
    assert_eq!(
        client.call("textDocument/formatting", params.clone())["params"],
        params
    );

    // The push for a later save comes after any message about the first reading.
    sandbox.write(USER, "marker: round: 1");
    client.wait(|message| message["params"]["settings"]["marker"].is_object());
    let heard = format!("{:?}", client.backlog);
    assert!(!heard.contains("showMessage"), "{heard}");
}
