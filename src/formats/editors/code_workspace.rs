//! VS Code's `NAME.code-workspace`, which loads as a named project.

use super::vscode::read_settings;
use crate::formats::content::Content;
use crate::formats::format::{Descriptor, Format, OtherEditor, Reading};
use crate::formats::native::project::Project;
use crate::formats::reader::Reader;
use crate::syntax::{Kind, Node, Syntax};

pub const CODE_WORKSPACE: Format = Format(&Descriptor {
    id: "code-workspace",
    name_endings: &[".code-workspace"],
    is_mapped: true,
    editor: Some(OtherEditor::VsCode),
    reading: Reading::Tree {
        parse: |source| Syntax::Json.parse(source.text()),
        read,
    },
    ..Descriptor::DATA
});

fn read(reader: &mut Reader<'_>, root: Node) -> Content {
    let mut project = Project::empty(reader.source);
    for entry in reader.entries("a workspace", root) {
        match entry.key.as_str() {
            "folders" => read_folders(reader, &entry.value, &mut project),
            "settings" => project.config = read_settings(reader, entry.value),
            // Tasks, launch configurations and the like are VS Code's alone.
            _ => {}
        }
    }
    Content::Project(project)
}

fn read_folders(reader: &mut Reader<'_>, folders: &Node, project: &mut Project) {
    const WANTED: &str = r#"a list such as [{"path": "."}]"#;

    let Kind::Array(folders) = &folders.kind else {
        return reader.wrong_type("folders", folders, WANTED);
    };
    for folder in folders {
        let Some(path) = folder.get("path").and_then(Node::as_str) else {
            // One with a `uri` is on another machine, or virtual.
            if folder.get("uri").is_none() {
                reader.wrong_type("folders", folder, WANTED);
            }
            continue;
        };

        // A file that was written on Windows is read everywhere.
        let path = path.replace('\\', "/");
        if let Some(name) = folder.get("name").and_then(Node::as_str) {
            project.names.push((name.to_owned(), path.clone()));
        }
        project.paths.push(path);
    }
}
