//! Reads strata's own shape of settings, which is Atom's: blocks, selectors and `$` directives.

use super::roles::Role;
use super::strays;
use crate::formats::reader::Reader;
use crate::formats::section::{FileGlob, Section};
use crate::formats::slips::file_types::check_custom_file_types;
use crate::formats::slips::globs::{GlobSyntax, quoted_glob_warning};
use crate::formats::slips::selectors::read_selector;
use crate::settings::{Block, Condition, Layer, SYSTEMS, Table};
use crate::syntax::{Entry, Node, Span, excerpt};

pub fn read_section(reader: &mut Reader<'_>, root: Node) -> Section {
    let mut section = Section::empty(reader.source);
    let mut blocks = Vec::new();
    // Settings outside any block form one together, which stands where the first of them does.
    let mut loose_settings = Vec::new();
    let mut loose_index = None;

    for entry in reader.entries("a section", root) {
        match Role::of(&entry) {
            Role::Unscoped => {
                let table = read_block_table(reader, &entry.key, entry.value);
                blocks.push(Block::unscoped(table));
            }
            Role::Selector => blocks.push(read_selector_block(reader, entry)),
            Role::Scopes => {
                for inner in reader.entries("scopes", entry.value) {
                    blocks.push(read_selector_block(reader, inner));
                }
            }
            Role::Directive => read_directive(reader, entry, &mut section),
            Role::Setting => {
                strays::check_top_level(reader, &entry);
                loose_index.get_or_insert(blocks.len());
                loose_settings.push(entry);
            }
        }
    }

    if let Some(index) = loose_index {
        blocks.insert(index, Block::unscoped(read_table(reader, loose_settings)));
    }
    for block in &blocks {
        check_custom_file_types(reader, &block.table);
    }

    section.layer = Layer::new(reader.source, blocks);
    section
}

fn read_block_table(reader: &mut Reader<'_>, name: &str, node: Node) -> Table {
    reader.expect_object(name, &node);
    for entry in node.entries() {
        strays::check_in_block(reader, entry);
    }
    read_table(reader, node.into_entries())
}

fn read_table(reader: &mut Reader<'_>, entries: Vec<Entry>) -> Table {
    let mut table = reader.table(entries);
    table.read_appends(reader.source, reader.problems);
    table
}

fn read_selector_block(reader: &mut Reader<'_>, entry: Entry) -> Block {
    let table = read_block_table(reader, &entry.key, entry.value);
    scoped_block(reader, entry.key, entry.key_span, table)
}

/// `table` under the selector `text`, which is written at `span`.
pub fn scoped_block(reader: &mut Reader<'_>, text: String, span: Span, table: Table) -> Block {
    let (selector, mut problem) = read_selector(reader, &text, span);
    for (name, _) in table.iter() {
        problem = problem.map(|problem| problem.about([name]));
    }
    reader.report_guess(problem);

    Block {
        condition: Condition::Selector(selector),
        label: Some(text),
        table,
    }
}

fn read_directive(reader: &mut Reader<'_>, entry: Entry, section: &mut Section) {
    match entry.key.as_str() {
        "$extends" => section.extends = reader.strings("$extends", &entry.value),
        "$root" => section.is_root = read_root_flag(reader, &entry.value),
        "$os" => section.systems = read_systems(reader, entry.value),
        "$files" => section.files = read_globs(reader, entry.value),
        _ => {}
    }
}

fn read_root_flag(reader: &mut Reader<'_>, node: &Node) -> bool {
    if node.as_bool().is_none() && !node.is_null() {
        reader.wrong_type("$root", node, "true or false");
    }
    node.as_bool() == Some(true)
}

fn read_systems(reader: &mut Reader<'_>, node: Node) -> Vec<(String, Section)> {
    let mut systems = Vec::new();
    for entry in reader.entries("$os", node) {
        let name = entry.key.to_lowercase();
        if SYSTEMS.contains(&name.as_str()) {
            systems.push((name, read_section(reader, entry.value)));
        } else {
            reader.unknown_key(&entry, &SYSTEMS);
        }
    }
    systems
}

fn read_globs(reader: &mut Reader<'_>, node: Node) -> Vec<(FileGlob, Section)> {
    let mut globs = Vec::new();
    for entry in reader.entries("$files", node) {
        match FileGlob::new(&entry.key) {
            Ok(glob) => {
                let slip =
                    quoted_glob_warning(reader, entry.key_span, &entry.key, GlobSyntax::Files);
                reader.report_guess(slip);
                globs.push((glob, read_section(reader, entry.value)));
            }
            Err(error) => {
                let problem = reader
                    .warning(
                        entry.key_span,
                        format!("bad glob `{}`: {error}", excerpt(&entry.key)),
                    )
                    .note("it matches nothing")
                    .hint("use `*`, `**`, `?`, `[ab]` and `{a,b}`");
                reader.problems.push(problem);
            }
        }
    }
    globs
}
