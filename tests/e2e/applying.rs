//! What a value may do to a file: its force, what languages need, and the edits of a save.

use crate::support::{Client, Sandbox, Value, json};

fn plugin(sandbox: &Sandbox) -> Client {
    sandbox.client_with(json!({"initializationOptions": {"plugin": true}}))
}

fn options(client: &mut Client, sandbox: &Sandbox, name: &str) -> Value {
    client.request("strata/options", json!({"uri": sandbox.uri(name)}))["options"].take()
}

/// The options of `name`, in a repository that has only the settings file in `fixture`.
fn options_under(fixture: &str, name: &str) -> Value {
    let sandbox = Sandbox::new(fixture);
    options(&mut plugin(&sandbox), &sandbox, name)
}

/// `text`, which is ASCII, after the edits of a save with cursors on these lines.
fn saved(fixture: &str, name: &str, text: &str, cursor_lines: &[u32]) -> String {
    let sandbox = Sandbox::new(fixture);
    let mut client = plugin(&sandbox);
    let uri = sandbox.uri(name);
    client.open(&uri, "", text);

    let mut cursors = Vec::new();
    for line in cursor_lines {
        cursors.push(json!({"line": line, "character": 0}));
    }
    let edits = client.request("strata/saveEdits", json!({"uri": uri, "cursors": cursors}));

    let offset = |position: &Value| {
        let line = position["line"].as_u64().unwrap() as usize;
        let line_start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        line_start + position["character"].as_u64().unwrap() as usize
    };
    let mut result = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        result.replace_range(range, edit["newText"].as_str().unwrap());
    }
    result
}

#[test]
fn a_value_has_the_force_that_it_has_in_its_own_tool() {
    let atom_keys = "editor: preferredLineLength: 90
core: fileEncoding: 'gbk'
'line-ending-selector': defaultLineEnding: 'CRLF'";
    let gentle = json!({"guideLength": 90, "defaultLineEnding": "crlf", "defaultEncoding": "gbk"});

    for (fixture, wanted) in [
        (
            format!("=== .strata.cson\n{atom_keys}"),
            json!({"lineLength": 90, "lineEnding": "crlf", "encoding": "gbk"}),
        ),
        (
            format!("=== .atom/config.cson\n{atom_keys}"),
            gentle.clone(),
        ),
        (
            format!("=== home/.atom/config.cson\n{atom_keys}"),
            gentle.clone(),
        ),
        (
            r#"=== .vscode/settings.json
{"editor.wordWrapColumn": 90, "files.eol": "\r\n", "files.encoding": "gbk"}"#
                .to_owned(),
            gentle,
        ),
        (
            "=== .editorconfig\n[*]\nmax_line_length = 90\nend_of_line = crlf\ncharset = latin1"
                .to_owned(),
            json!({"lineLength": 90, "lineEnding": "crlf", "encoding": "iso88591"}),
        ),
        (
            r#"=== .zed/settings.json
{"preferred_line_length": 90, "line_ending": "prefer_crlf"}"#
                .to_owned(),
            json!({"guideLength": 90, "defaultLineEnding": "crlf"}),
        ),
        (
            "=== .zed/settings.json\n{\"line_ending\": \"enforce_crlf\"}".to_owned(),
            json!({"lineEnding": "crlf"}),
        ),
    ] {
        assert_eq!(options_under(&fixture, "a.txt"), wanted, "{fixture}");
    }
}

#[test]
fn only_the_winners_force_counts() {
    let sandbox = Sandbox::new(
        r#"
=== .editorconfig
[*]
end_of_line = lf
=== web/.vscode/settings.json
{"files.eol": "\r\n"}"#,
    );
    let mut client = plugin(&sandbox);

    assert_eq!(
        options(&mut client, &sandbox, "web/a.txt"),
        json!({"defaultLineEnding": "crlf"})
    );
    assert_eq!(
        options(&mut client, &sandbox, "a.txt"),
        json!({"lineEnding": "lf"})
    );

    let explain = "explain line-ending-selector.defaultLineEnding --path web/a.txt";
    sandbox.run(explain).expect(0, &["a default: it applies"]);
    let explanation = sandbox.run(&format!("{explain} --json")).json();
    assert_eq!(explanation["candidates"][0]["force"], "default");
}

#[test]
fn off_and_zero_mean_no_line_length() {
    for value in ["off", "0"] {
        let sandbox = Sandbox::new(&format!(
            "=== ~/config.cson\neditor: preferredLineLength: 72\n\
             === .editorconfig\n[*]\nmax_line_length = {value}"
        ));

        assert_eq!(
            options(&mut plugin(&sandbox), &sandbox, "a.txt"),
            json!({"noLineLength": true}),
            "{value}"
        );
        sandbox
            .run("explain editor.preferredLineLength --path a.txt")
            .expect(0, &["none: "]);
    }
}

#[test]
fn a_blanket_value_gives_way_to_what_a_language_needs() {
    for spaces in [
        "=== .vscode/settings.json\n{\"editor.insertSpaces\": true, \"editor.tabSize\": 2}",
        "=== .editorconfig\n[*]\nindent_style = space\nindent_size = 2",
        "=== .editorconfig\n[src/**]\nindent_style = space\nindent_size = 2",
        "=== .zed/settings.json\n{\"hard_tabs\": false, \"tab_size\": 2}",
        "=== .strata.cson\n'.source': editor: {softTabs: true, tabLength: 2}",
        "=== ~/config.cson\neditor: {tabType: 'soft', tabLength: 2}",
    ] {
        for name in ["src/Makefile", "src/rules.mk", "src/main.go"] {
            let options = options_under(spaces, name);
            assert_eq!(options["indentStyle"], "tab", "{name} under {spaces}");
            assert_eq!(options["indentIsOneTab"], true, "{name} under {spaces}");
        }
        assert_eq!(options_under(spaces, "src/a.c")["indentStyle"], "space");
    }

    let tabs = "=== .editorconfig\n[*]\nindent_style = tab\ntab_width = 4";
    assert_eq!(options_under(tabs, "a.yml")["indentStyle"], "space");
    assert_eq!(options_under(tabs, "a.org")["tabWidth"], 8);
}

#[test]
fn a_value_that_names_the_type_wins_as_usual() {
    for fixture in [
        "=== .editorconfig\n[*.{go,c}]\nindent_style = space",
        "=== .vscode/settings.json\n{\"[go]\": {\"editor.insertSpaces\": true}}",
        "=== .strata.cson\n'.source.go': editor: softTabs: true",
        "=== .strata.cson\n$files: '*.go': editor: softTabs: true",
    ] {
        let options = options_under(fixture, "a.go");
        assert_eq!(options["indentStyle"], "space", "{fixture}");
    }
}

#[test]
fn explain_shows_a_need_and_editorconfigs_own_keys_stay() {
    let sandbox = Sandbox::new("=== .editorconfig\n[*]\nindent_style = space");

    assert_eq!(sandbox.get("editor.softTabs --path Makefile"), false);
    assert_eq!(
        sandbox.get("editorconfig.indent_style --path Makefile"),
        "space"
    );
    sandbox
        .run("explain editor.softTabs --path Makefile")
        .expect(0, &["it names no file type, and this language needs tabs"]);
}

#[test]
fn explain_says_that_a_built_in_default_changes_no_editor() {
    const REASON: &str = "only strata's default: an editor keeps its own value";
    let sandbox = Sandbox::new("=== .editorconfig\n[*.c]\nindent_size = 2");
    let reason_for = |name: &str| {
        let command = format!("explain editor.tabLength --path {name} --json");
        sandbox.run(&command).json()["candidates"][0]["reason"].clone()
    };

    assert_eq!(reason_for("a.go"), REASON);
    assert_eq!(reason_for("a.c"), "it is the strongest");
    sandbox
        .run("explain editor.tabLength --path a.go")
        .expect(0, &[REASON]);
}

#[test]
fn scripts_patches_and_gits_files_are_never_converted() {
    let sandbox = Sandbox::new(
        "
=== .editorconfig
[*]
end_of_line = crlf
charset = utf-8-bom
max_line_length = 120
=== tool.py
#!/usr/bin/env python3",
    );
    let mut client = plugin(&sandbox);

    for name in ["tool.py", "a.sh", "fix.patch", ".git/COMMIT_EDITMSG"] {
        let options = options(&mut client, &sandbox, name);
        assert_eq!(options["lineEnding"], Value::Null, "{name}");
        assert_eq!(options["encoding"], Value::Null, "{name}");
    }
    assert_eq!(
        options(&mut client, &sandbox, ".git/COMMIT_EDITMSG"),
        json!({})
    );
    assert_eq!(
        options(&mut client, &sandbox, "module.py"),
        json!({"lineLength": 120, "lineEnding": "crlf", "encoding": "utf8bom"})
    );
}

#[test]
fn an_invalid_editorconfig_value_cancels_the_inherited_one() {
    for word in ["ignore", "none", "off", "false # why"] {
        let fixture = format!(
            "=== .editorconfig\n[*]\ntrim_trailing_whitespace = true\n\
             [*.txt]\ntrim_trailing_whitespace = {word}"
        );
        assert_eq!(saved(&fixture, "a.txt", "a \n", &[]), "a \n", "{word}");
        assert_eq!(saved(&fixture, "a.c", "a \n", &[]), "a\n", "{word}");
    }
}

#[test]
fn editorconfigs_tab_width_is_the_indent_only_for_tabs() {
    assert_eq!(
        options_under("=== .editorconfig\n[*]\ntab_width = 8", "a.py"),
        json!({"tabWidth": 8})
    );

    let fixture = "
=== ~/config.cson
editor: {tabLength: 2, tabWidth: 8}
=== .editorconfig
[*]
indent_style = tab";
    assert_eq!(
        options_under(fixture, "a.c"),
        json!({"indentStyle": "tab", "indentSize": 8, "tabWidth": 8, "indentIsOneTab": true})
    );
}

#[test]
fn a_final_newline_setting_removes_lines_only_where_its_tool_does() {
    let kept = "a\n\n\n";
    for (fixture, wanted) in [
        ("=== .editorconfig\n[*]\ninsert_final_newline = true", kept),
        (
            "=== .vscode/settings.json\n{\"files.insertFinalNewline\": true}",
            kept,
        ),
        (
            "=== .vscode/settings.json
{\"files.insertFinalNewline\": true, \"files.trimFinalNewlines\": true}",
            "a\n",
        ),
        (
            "=== .zed/settings.json\n{\"ensure_final_newline_on_save\": true}",
            "a\n",
        ),
        (
            "=== .strata.cson\nwhitespace: ensureSingleTrailingNewline: true",
            "a\n",
        ),
    ] {
        assert_eq!(saved(fixture, "a.c", kept, &[]), wanted, "{fixture}");
        assert_eq!(saved(fixture, "a.c", "a", &[]), "a\n", "{fixture}");
        assert_eq!(saved(fixture, "a.diff", " \n\n", &[]), " \n\n", "{fixture}");
    }
}

#[test]
fn trimming_has_the_exceptions_of_the_tool_that_asked_for_it() {
    let editorconfig = "=== .editorconfig\n[*]\ntrim_trailing_whitespace = true";
    let native = "=== .strata.cson\nwhitespace: removeTrailingWhitespace: true";
    assert_eq!(saved(editorconfig, "a.md", "a  \n", &[]), "a\n");
    assert_eq!(saved(native, "a.md", "a  \n", &[]), "a  \n");
    assert_eq!(saved(editorconfig, "a.patch", " \n", &[]), " \n");
    assert_eq!(saved(editorconfig, "a.ts.snap", "a \n", &[]), "a \n");
    assert_eq!(saved(editorconfig, "a.tsv", "a\t\n", &[]), "a\t\n");

    let vscode = r#"=== .vscode/settings.json
{"files.trimTrailingWhitespace": true, "files.trimTrailingWhitespaceInRegexAndStrings": false}"#;
    assert_eq!(
        saved(vscode, "a.js", "x = `a \nb`; \n", &[]),
        "x = `a \nb`;\n"
    );
}

#[test]
fn a_plugin_is_told_when_trimming_has_no_exceptions() {
    let trims_every_line = |fixture: &str, name: &str| {
        let sandbox = Sandbox::new(fixture);
        let query = json!({"uri": sandbox.uri(name)});
        plugin(&sandbox).request("strata/options", query)["trimsEveryLine"] == true
    };
    let editorconfig = "=== .editorconfig\n[*]\ntrim_trailing_whitespace = true";
    let native = "=== .strata.cson\nwhitespace: removeTrailingWhitespace: true";

    assert!(trims_every_line(editorconfig, "a.md"));
    assert!(!trims_every_line(editorconfig, "a.patch"));
    assert!(!trims_every_line(native, "a.md"));
    assert!(!trims_every_line("", "a.txt"));
}

#[test]
fn options_before_opening_follow_a_file_that_was_just_reindented() {
    let sandbox = Sandbox::new("");
    let mut client = plugin(&sandbox);

    for size in [3, 5] {
        let indent = " ".repeat(size);
        sandbox.write("a.c", format!("int f() {{\n{indent}return 0;\n}}\n"));
        assert_eq!(options(&mut client, &sandbox, "a.c")["indentSize"], size);
    }
}

#[test]
fn a_section_narrows_the_value_and_leaves_the_options() {
    let sandbox = Sandbox::new("=== .editorconfig\n[*]\nindent_size = 3");
    let mut client = plugin(&sandbox);
    let mut ask = |section: Value| {
        let query = json!({"uri": sandbox.uri("a.c"), "section": section});
        client.request("strata/options", query)
    };

    let whole = ask(Value::Null);
    let narrow = ask(json!("editorconfig"));
    assert_eq!(whole["value"]["editor"]["tabLength"], 3);
    assert_eq!(narrow["options"], whole["options"]);
    assert_eq!(
        narrow["value"],
        json!({"editorconfig": whole["value"]["editorconfig"]})
    );
    assert_eq!(ask(json!("absent"))["value"], json!({}));
}

#[test]
fn a_plugin_that_would_convert_a_guess_is_sent_no_rule_to_do_so() {
    let sandbox = Sandbox::new("=== .editorconfig\n[*]\ncharset = utf-8");
    sandbox.write("euc-jp.txt", b"\xA4\xA2\n");
    sandbox.write("utf16.txt", b"\xFF\xFEa\0");
    let encoding = |client: &mut Client, name: &str| {
        client.open(&sandbox.uri(name), "", "")["options"]["encoding"].take()
    };

    let mut first_plugin = plugin(&sandbox);
    assert_eq!(encoding(&mut first_plugin, "euc-jp.txt"), Value::Null);
    assert_eq!(encoding(&mut first_plugin, "utf16.txt"), "utf8");
    assert_eq!(encoding(&mut first_plugin, "new.txt"), "utf8");

    let mut careful_plugin = plugin(&sandbox);
    options(&mut careful_plugin, &sandbox, "euc-jp.txt");
    assert_eq!(encoding(&mut careful_plugin, "euc-jp.txt"), "utf8");
}

#[test]
fn a_save_while_typing_spares_the_cursors_line() {
    let fixture = "=== .strata.cson
whitespace: {removeTrailingWhitespace: true, ensureSingleTrailingNewline: true}";

    assert_eq!(saved(fixture, "a.c", "a \none ", &[1]), "a\none ");
    assert_eq!(saved(fixture, "a.c", "a\n\n  \n\n", &[2]), "a\n\n  \n");

    // LSP's own request names no cursor, so an automatic save changes nothing.
    let sandbox = Sandbox::new(fixture);
    let mut client = sandbox.client();
    let uri = sandbox.uri("a.c");
    client.open(&uri, "c", "one ");
    let after_delay = json!({"textDocument": {"uri": uri}, "reason": 2});
    assert_eq!(
        client.request("textDocument/willSaveWaitUntil", after_delay),
        json!([])
    );
}

#[test]
fn what_vscode_has_read_itself_is_left_to_it() {
    let sandbox = Sandbox::new(
        r#"
=== work/.vscode/settings.json
{"editor.rulers": [80], "files.trimTrailingWhitespace": true}
=== work/inner/.vscode/settings.json
{"editor.rulers": [100]}"#,
    );
    let mut client = sandbox.client_with(json!({
        "workspaceFolders": [{"uri": sandbox.uri("work"), "name": "work"}],
        "initializationOptions": {"plugin": true, "editor": "vscode"},
    }));

    assert_eq!(options(&mut client, &sandbox, "work/a.txt"), json!({}));
    assert_eq!(
        options(&mut client, &sandbox, "work/inner/a.txt"),
        json!({"rulers": [100]})
    );
}

#[test]
fn an_association_beats_an_editors_guess_but_not_the_users_choice() {
    let sandbox =
        Sandbox::new("=== .vscode/settings.json\n{\"files.associations\": {\"*.h\": \"c\"}}");
    let mut client = plugin(&sandbox);
    let mut language = |id: &str, is_chosen: Value| {
        let query =
            json!({"uri": sandbox.uri("a.h"), "languageId": id, "isLanguageChosen": is_chosen});
        client.request("strata/options", query)["languageId"].take()
    };

    assert_eq!(language("cpp", json!(false)), "c");
    assert_eq!(language("objective-c", Value::Null), "c");
    assert_eq!(language("cpp", json!(true)), "cpp");
}

#[test]
fn vscodes_blocks_match_its_own_ids_and_its_language_defaults_hold() {
    let sandbox = Sandbox::new(
        r#"
=== .vscode/settings.json
{
  "editor.tabSize": 8, "editor.wordWrap": "off",
  "[dockercompose]": {"v": 1}, "[jade]": {"v": 2}, "[tex]": {"v": 3}, "[yaml]": {"v": 4},
  "[cpp]": {"v": 5}, "[dockerfile]": {"v": 6}
}"#,
    );

    let names = [
        "docker-compose.yml",
        "a.pug",
        "a.sty",
        "a.yml",
        "a.h",
        "Dockerfile.dev",
    ];
    for (wanted, name) in (1..).zip(names) {
        assert_eq!(sandbox.get(&format!("v --path {name}")), wanted, "{name}");
    }
    assert_eq!(sandbox.get("editor.tabLength --path a.yml"), 2);
    assert_eq!(sandbox.get("editor.softWrap --path a.md"), true);
}

#[test]
fn zeds_keys_mean_what_they_do_in_zed() {
    let sandbox = Sandbox::new(
        r#"
=== .zed/settings.json
{
  "soft_wrap": "prefer_line", "wrap_guides": [80], "show_wrap_guides": false,
  "file_types": {"C++": ["C"]}
}"#,
    );

    assert_eq!(
        options(&mut plugin(&sandbox), &sandbox, "a.txt"),
        json!({"rulers": [], "wrap": "none"})
    );
    sandbox.run("scope --path a.C").expect(0, &["source.cpp"]);
    let lower_case = sandbox.run("scope --path a.c").expect(0, &["source.c"]);
    assert!(!lower_case.out.contains("cpp"));
}

#[test]
#[cfg_attr(
    windows,
    ignore = "these are Unix folders, and `windows` tests its own"
)]
fn setup_installs_where_the_editor_looks() {
    let mut sandbox = Sandbox::new("=== home/.config/vim/vimrc\nset number");
    sandbox.run("setup vim").expect(0, &[]);
    let vim_plugin = "home/.config/vim/pack/strata/start/strata/plugin/strata.vim";
    assert!(sandbox.path(vim_plugin).exists());

    sandbox.run("setup nvim").expect(0, &[]);
    let installed_count = |sandbox: &Sandbox| {
        let report = sandbox.run("doctor").out;
        let lines = report.lines().filter(|line| line.contains("installed"));
        lines.filter(|line| !line.contains("not installed")).count()
    };
    assert_eq!(installed_count(&sandbox), 2);

    sandbox.variables.push(("NVIM_APPNAME", "mine".into()));
    assert_eq!(installed_count(&sandbox), 1);
    sandbox.run("setup nvim").expect(0, &[]);
    let nvim_plugin = "home/.local/share/mine/site/pack/strata/start/strata/plugin/strata.lua";
    assert!(sandbox.path(nvim_plugin).exists());
}
