//! The ways of servers and their extensions that a table of keys cannot express.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use super::server::{Quirk, Server};
use crate::language::Glob;
use crate::platform::paths;
use crate::settings::overlay;
use crate::syntax::slashed;
use crate::wrap::tree;

/// The groups in which gopls documents its settings.
const GOPLS_GROUPS: [&str; 8] = [
    "build",
    "completion",
    "diagnostic",
    "documentation",
    "formatting",
    "inlayhint",
    "navigation",
    "ui",
];

/// Gives settings the one spelling in which a file's and the editor's can be merged.
pub fn respell(server: &Server, settings: &mut Value) {
    if server.quirks.contains(&Quirk::LastKeyPart)
        && let Some(Value::Object(section)) = settings.get_mut(server.main_section())
    {
        for (name, value) in std::mem::take(section) {
            add_by_last_part(section, &name, value);
        }
    }
}

/// gopls reads only the last part of a dotted name, and refuses two names that end alike.
fn add_by_last_part(section: &mut Map<String, Value>, name: &str, value: Value) {
    let last_part = name.rsplit('.').next().unwrap_or(name);
    match value {
        Value::Object(group) if GOPLS_GROUPS.contains(&last_part) => {
            for (name, value) in group {
                add_by_last_part(section, &name, value);
            }
        }
        _ => overlay::lay(section.entry(last_part).or_insert(Value::Null), value),
    }
}

/// Keeps in force what the editor has set, where a file's settings would hide it.
pub fn keep_editors(server: &Server, settings: &mut Value) {
    // basedpyright reads `python.analysis` only while its own `analysis` is missing.
    if server.quirks.contains(&Quirk::AnalysisFallback)
        && tree::get(settings, "basedpyright.analysis").is_none_or(Value::is_null)
        && let Some(analysis) = tree::get(settings, "python.analysis").cloned()
    {
        tree::put_beneath(settings, "basedpyright.analysis", analysis);
    }
}

/// Does what the extension does with one file's `settings`, after the renames.
///
/// `folder` is the one that the file speaks for, and `document` is what the server asks about.
pub fn convert(
    server: &Server,
    settings: &mut Value,
    folder: Option<&Path>,
    document: Option<&Path>,
) {
    for quirk in &server.quirks {
        match quirk {
            Quirk::GoBuildTags => add_build_tags(settings),
            Quirk::CompileCommandsDirectory => find_compile_commands(settings),
            Quirk::WorkingDirectories => choose_working_directory(settings, folder, document),
            Quirk::AnalysisFallback | Quirk::LastKeyPart => {}
        }
    }
}

fn add_build_tags(settings: &mut Value) {
    let tags = tree::take(settings, "go.buildTags").unwrap_or_default();
    if tags.as_str().is_none_or(str::is_empty) {
        return;
    }

    let mut flags = tree::take(settings, "gopls.buildFlags").unwrap_or_default();
    let has_tags = overlay::items_mut(&mut flags).is_some_and(|flags| {
        let mut words = flags.iter().filter_map(Value::as_str);
        words.any(|flag| flag.starts_with("-tags"))
    });
    if !has_tags {
        overlay::lay(&mut flags, overlay::appending(vec!["-tags".into(), tags]));
    }
    tree::put_beneath(settings, "gopls.buildFlags", flags);
}

/// `wrap` never changes a server's command, but this one argument is also an option.
fn find_compile_commands(settings: &mut Value) {
    let Some(mut written) = tree::take(settings, "clangd.arguments") else {
        return;
    };
    let arguments = overlay::items_mut(&mut written).map(std::mem::take);

    let mut others = Vec::new();
    let mut directory = None;
    let mut arguments = arguments.unwrap_or_default().into_iter();
    while let Some(argument) = arguments.next() {
        let text = argument.as_str().unwrap_or_default();
        match text
            .trim_start_matches('-')
            .strip_prefix("compile-commands-dir")
        {
            Some("") => directory = arguments.next(),
            Some(rest) => directory = Some(rest.trim_start_matches(['=', ' ']).into()),
            None => others.push(argument),
        }
    }

    if let Some(directory) = directory {
        tree::put_beneath(
            settings,
            "initializationOptions.compilationDatabasePath",
            directory,
        );
    }
    if !others.is_empty() {
        tree::put_beneath(settings, "clangd.arguments", others.into());
    }
}

/// ESLint's extension picks the deepest listed directory that holds the document.
fn choose_working_directory(settings: &mut Value, folder: Option<&Path>, document: Option<&Path>) {
    let mut written = tree::take(settings, "eslint.workingDirectories").unwrap_or_default();
    let Some(entries) = overlay::items_mut(&mut written) else {
        return;
    };

    let mut chosen = None;
    let mut deepest = 0;
    for entry in entries {
        if entry.get("mode").is_some() && deepest == 0 {
            chosen = Some(entry.clone());
        } else if let (Some(folder), Some(document)) = (folder, document)
            && let Some(directory) = directory_around(entry, folder, document)
            && directory.as_os_str().len() > deepest
        {
            deepest = directory.as_os_str().len();
            let keeps_cwd = entry["!cwd"] == true || entry["changeProcessCWD"] == false;

            // The server looks for a mode first, so the editor's has to go.
            let directory = directory.to_string_lossy();
            chosen = Some(json!({"directory": directory, "!cwd": keeps_cwd, "mode": null}));
        }
    }

    if let Some(chosen) = chosen {
        tree::put_beneath(settings, "workingDirectory", chosen);
    }
}

/// The directory that `entry` names or matches, if `document` lies in it.
fn directory_around(entry: &Value, folder: &Path, document: &Path) -> Option<PathBuf> {
    if let Some(written) = entry.as_str().or(entry["directory"].as_str()) {
        let directory = paths::fold(&folder.join(written));
        return document.starts_with(&directory).then_some(directory);
    }

    let pattern = Path::new(entry["pattern"].as_str()?);
    let pattern = slashed(pattern.strip_prefix(folder).unwrap_or(pattern));
    let glob = Glob::new(pattern.trim_start_matches("./").trim_end_matches('/')).ok()?;

    let relative = document.strip_prefix(folder).ok()?;
    let found = relative
        .ancestors()
        .skip(1)
        .find(|path| glob.is_match(&slashed(path)))?;
    Some(folder.join(found))
}
