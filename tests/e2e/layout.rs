//! The rules of the architecture that the compiler does not know.
//!
//! The first tests hold `src/` to them. The rest show on made-up trees that each rule can fail.

mod rules;
mod scanner;
mod tree;

use std::fs;
use std::path::Path;

use tree::Tree;

fn real_tree() -> Tree {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut tree = Tree::default();
    for entry in walkdir::WalkDir::new(&root) {
        let path = entry.unwrap().into_path();
        if path.extension().is_some_and(|suffix| suffix == "rs") {
            let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
            let name = &name.replace('\\', "/");
            scanner::add_file(&mut tree, name, &fs::read_to_string(&path).unwrap());
        }
    }

    assert!(tree.mentions.len() > 1000, "most of src/ was not read");
    tree
}

/// Each file is a name below `src/` and a text.
fn made_up(files: &[(&str, &str)]) -> Tree {
    let mut tree = Tree::default();
    for (name, text) in files {
        scanner::add_file(&mut tree, name, text);
    }
    tree
}

#[track_caller]
fn expect_none(faults: Vec<String>) {
    assert!(faults.is_empty(), "in src/:\n{}", faults.join("\n"));
}

#[test]
fn imports_point_one_way() {
    expect_none(rules::upward_imports(&real_tree()));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    expect_none(rules::circles(&real_tree()));
}

#[test]
fn the_resolver_has_no_disk_clock_or_environment() {
    expect_none(rules::impurities(&real_tree()));
}

#[test]
fn only_platform_names_an_operating_system() {
    expect_none(rules::system_names(&real_tree()));
}

/// The circles of a folder in which `a.rs` imports `b.rs`, whose text is given.
fn circles_with(text: &str) -> Vec<String> {
    rules::circles(&made_up(&[
        (
            "lsp/mod.rs",
            "pub use a::{A, A as Alias}; pub use b::B; pub use c::*;",
        ),
        ("lsp/a.rs", "use super::B; pub struct A;"),
        ("lsp/b.rs", &format!("pub struct B; {text}")),
        ("lsp/c.rs", "pub struct C;"),
    ]))
}

#[test]
fn a_planted_circle_is_found_however_it_is_written() {
    for text in [
        "use super::a::A;",
        "use super::A;",
        "use crate::{lsp::{Alias as Other}};",
        "use super::a::*;",
        "use crate::lsp; fn f(_: lsp::A) {}",
        "use super::a::{self}; fn f() { a::A::new(); }",
        "fn f() { use super::A; }",
        "fn f() { println!(\"{}\", [crate::lsp::A]); }",
        "mod inner { use super::super::A; }",
        "#[cfg(not(test))] mod inner { use crate::lsp::A; }",
    ] {
        assert_eq!(
            circles_with(text),
            ["lsp/a.rs -> lsp/b.rs -> lsp/a.rs"],
            "{text}"
        );
    }
}

#[test]
fn re_exports_unit_tests_and_prose_make_no_circle() {
    for text in [
        "use super::C;",
        "use crate::lsp; fn f(_: lsp::C) {}",
        "#[cfg(test)] mod tests { use crate::lsp::A; }",
        "/// See [`super::A`].\nconst TEXT: &str = \"crate::lsp::A\";",
    ] {
        expect_none(circles_with(text));
    }

    expect_none(rules::circles(&made_up(&[
        ("lsp/a.rs", "use super::tests::Fixture; pub struct A;"),
        ("lsp/tests.rs", "use super::a::A; pub struct Fixture;"),
    ])));
}

#[test]
fn a_long_circle_through_a_parent_is_found() {
    let tree = made_up(&[
        (
            "lsp/mod.rs",
            "mod a; mod b; pub struct Shared; fn f() { a::run(); }",
        ),
        ("lsp/a.rs", "pub fn run() { super::b::run(); }"),
        ("lsp/b.rs", "use super::Shared; pub fn run() {}"),
    ]);

    assert_eq!(
        rules::circles(&tree),
        ["lsp/a.rs -> lsp/b.rs -> lsp/mod.rs -> lsp/a.rs"]
    );
}

#[test]
fn an_upward_import_and_an_unlisted_folder_are_found() {
    let tree = made_up(&[
        ("cli/mod.rs", "pub use crate::syntax::Node;"),
        ("files/mod.rs", "use crate::{cli::Node, syntax::Span};"),
        ("syntax/mod.rs", "pub struct Node; pub struct Span;"),
        ("extra/mod.rs", ""),
    ]);

    assert_eq!(
        rules::upward_imports(&tree),
        [
            "extra has no place in the order of folders",
            "files/mod.rs imports cli"
        ]
    );
}

#[test]
fn the_disk_the_clock_and_the_environment_are_found_in_the_resolver() {
    let faults = |name, text| rules::impurities(&made_up(&[(name, text)]));
    for text in [
        "use std::{fs as disk};",
        "use std::env; fn f() { env::var(\"A\"); }",
        "use std::env::*;",
        "fn f() { std::time::Instant::now(); }",
        "fn f(path: &Path) { path.exists(); }",
        "fn f(path: &Path) { assert!(path.is_dir()); }",
    ] {
        assert_eq!(faults("formats/a.rs", text).len(), 1, "{text}");
        expect_none(faults("files/a.rs", text));
    }

    expect_none(faults(
        "settings/a.rs",
        "use std::env; const OS: &str = env::consts::OS;",
    ));
}

#[test]
fn an_operating_system_is_found_outside_platform() {
    let faults = |name, text| rules::system_names(&made_up(&[(name, text)]));
    for text in [
        "use std::{io, os::unix::fs::MetadataExt};",
        "fn f() { rustix::process::getuid(); }",
        "fn f() { assert_eq!(1, libc::EPERM); }",
        "use notify::Watcher; fn notify() {}",
        "use sd_notify as manager;",
        "use tokio::signal; fn f() { signal::unix::signal(); }",
        "#[cfg(not(windows))] fn f() {}",
        "#[cfg_attr(unix, inline)] fn f() {}",
        "const MAC: bool = cfg!(target_os = \"macos\");",
        "fn f() { assert!(cfg!(unix)); }",
    ] {
        assert_eq!(faults("cli/a.rs", text).len(), 1, "{text}");
        expect_none(faults("platform/a.rs", text));
    }

    expect_none(faults(
        "cli/a.rs",
        "fn f(notify: A) { dbg!(notify.windows(2), notify); }",
    ));
}
