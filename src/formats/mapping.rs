//! Maps another tool's keys to strata's, pointing back at the key as written.

use serde_json::Value;

use super::reader::Reader;
use super::slips::offers::with_offer;
use crate::settings::synonyms::{Vocabulary, synonym};
use crate::settings::{Force, Setting, Table, key};
use crate::syntax::{Problem, excerpt};

pub const SOFT_TABS: &str = "editor.softTabs";
pub const TAB_TYPE: &str = "editor.tabType";
pub const TAB_LENGTH: &str = "editor.tabLength";
pub const TAB_WIDTH: &str = "editor.tabWidth";
pub const LINE_LENGTH: &str = "editor.preferredLineLength";
pub const ENCODING: &str = "core.fileEncoding";
pub const TRIM: &str = "whitespace.removeTrailingWhitespace";
pub const FINAL_NEWLINE: &str = "whitespace.ensureSingleTrailingNewline";
pub const LINE_ENDING: &str = "line-ending-selector.defaultLineEnding";
pub const RULERS: &str = "wrap-guide.columns";
pub const INDENT_GUIDE: &str = "editor.showIndentGuide";
const INVISIBLES: &str = "editor.showInvisibles";

/// strata's keys with their values.
pub type Mapped = Vec<(&'static str, Value)>;

/// One key of another tool, and how its value becomes strata's.
pub struct KeyMapping {
    pub key: &'static str,
    /// Gives `None` for a value that the tool itself would not take.
    pub convert: fn(&Value) -> Option<Mapped>,
}

/// Where long lines wrap on screen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SoftWrap {
    Off,
    AtWindow,
    AtLineLength,
}

/// For a value that keeps its form. The schema checks it later.
pub fn same(key: &'static str, value: &Value) -> Option<Mapped> {
    Some(vec![(key, value.clone())])
}

/// For a tool that has one size for an indent and for a tab.
pub fn both_sizes(size: &Value) -> Option<Mapped> {
    Some(vec![(TAB_LENGTH, size.clone()), (TAB_WIDTH, size.clone())])
}

pub fn indent_style(uses_spaces: bool) -> Mapped {
    let tab_type = if uses_spaces { "soft" } else { "hard" };
    vec![(SOFT_TABS, uses_spaces.into()), (TAB_TYPE, tab_type.into())]
}

pub fn soft_wrap(mode: SoftWrap) -> Mapped {
    let wraps = mode != SoftWrap::Off;
    let is_at_line_length = mode == SoftWrap::AtLineLength;
    vec![
        ("editor.softWrap", wraps.into()),
        (
            "editor.softWrapAtPreferredLineLength",
            is_at_line_length.into(),
        ),
    ]
}

/// White space that shows only in a selection counts as hidden.
pub fn invisibles(value: &Value) -> Option<Mapped> {
    let is_shown = match value.as_str() {
        Some("all" | "boundary" | "trailing") => true,
        Some("none" | "selection") => false,
        _ => value.as_bool()?,
    };
    Some(vec![(INVISIBLES, is_shown.into())])
}

/// A boolean, or one written as a string.
pub fn flag(value: &Value) -> Option<bool> {
    match value {
        Value::Bool(flag) => Some(*flag),
        Value::String(text) => text.to_ascii_lowercase().parse().ok(),
        _ => None,
    }
}

/// Puts `mapped` in `table`, pointing at the setting that it came from.
pub fn put(table: &mut Table, mapped: Mapped, written: &Setting) {
    for (name, value) in mapped {
        let mut setting = Setting::from_value(&value, written.key_span, written.value_span);
        setting.has_atom_extras = false;
        table.put(&key::parts(name), setting);
    }
}

/// The keys of a tool whose values are no rules, each with the force that it has there.
pub type Forces = [(&'static str, Force)];

pub fn set_forces(table: &mut Table, forces: &Forces) {
    for (name, force) in forces {
        if let Some(setting) = table.find_mut(&key::parts(name)) {
            setting.force = *force;
        }
    }
}

/// What `mappings` make of the `written` settings. Later mappings win.
pub fn map_table(reader: &mut Reader<'_>, written: &Table, mappings: &[KeyMapping]) -> Table {
    let mut table = Table::default();
    for mapping in mappings {
        let Some(setting) = written.find(&key::parts(mapping.key)) else {
            continue;
        };
        if setting.is_null() {
            continue;
        }

        let value = setting.to_value();
        if let Some(mapped) = (mapping.convert)(&value) {
            put(&mut table, mapped, setting);
            continue;
        }

        let problem = bad_value(reader, mapping.key, setting);
        reader.problems.push(problem);
    }
    table
}

/// Warns if the `setting` called `name` is there, but is neither true nor false.
pub fn expect_flag(reader: &mut Reader<'_>, name: &str, setting: Option<&Setting>) {
    if let Some(setting) = setting
        && !setting.is_null()
        && !setting.to_value().is_boolean()
    {
        let problem = bad_value(reader, name, setting).hint("write true or false");
        reader.problems.push(problem);
    }
}

fn bad_value(reader: &Reader<'_>, name: &str, setting: &Setting) -> Problem {
    let value = setting.to_value();
    let message = format!("`{name}` cannot be {}", excerpt(&value.to_string()));
    let problem = reader
        .warning(setting.value_span, message)
        .note("this value is ignored");
    about_mapped(with_offer(problem, name, &value), name)
}

/// Ties `problem` to another tool's key, and to those of strata that it feeds.
pub fn about_mapped(problem: Problem, foreign_key: &str) -> Problem {
    let problem = problem
        .about(key::parts(foreign_key))
        .about(["zed", foreign_key]);

    let name = foreign_key.rsplit('.').next().unwrap_or(foreign_key);
    match synonym(name, Vocabulary::Strata) {
        Some(SOFT_TABS) => problem
            .about(key::parts(SOFT_TABS))
            .about(key::parts(TAB_TYPE)),
        Some(TAB_LENGTH) => problem
            .about(key::parts(TAB_LENGTH))
            .about(key::parts(TAB_WIDTH)),
        Some(own_key) => problem.about(key::parts(own_key)),
        None => problem,
    }
}
