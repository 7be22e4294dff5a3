//! The names that different tools have for one setting. People carry them from file to file.

use super::spelling::{ends, is_same_word};

/// Whose names a file uses. The order is that of [`Synonyms::names`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Vocabulary {
    Strata,
    EditorConfig,
    VsCode,
    Zed,
}

/// One setting under all its names.
struct Synonyms {
    /// Its name in each vocabulary, which is empty where that has none.
    names: [&'static str; 4],
    /// What yet other tools call it.
    others: &'static [&'static str],
}

#[rustfmt::skip]
const SETTINGS: &[Synonyms] = &[
    Synonyms {
        names: ["editor.tabLength", "indent_size", "editor.tabSize", "tab_size"],
        others: &["indentWidth", "indentLength", "tabWidth", "tabStop", "shiftWidth"],
    },
    Synonyms {
        names: ["editor.softTabs", "indent_style", "editor.insertSpaces", "hard_tabs"],
        others: &["useTabs", "useSpaces", "expandTab", "indentType"],
    },
    Synonyms {
        names: [
            "editor.preferredLineLength", "max_line_length", "editor.wordWrapColumn",
            "preferred_line_length",
        ],
        others: &["lineLength", "lineWidth", "maxLineWidth", "printWidth", "textWidth"],
    },
    Synonyms {
        names: ["editor.softWrap", "", "editor.wordWrap", "soft_wrap"],
        others: &[],
    },
    Synonyms {
        names: ["core.fileEncoding", "charset", "files.encoding", ""],
        others: &[],
    },
    Synonyms {
        names: [
            "whitespace.removeTrailingWhitespace", "trim_trailing_whitespace",
            "files.trimTrailingWhitespace", "remove_trailing_whitespace_on_save",
        ],
        others: &["trimWhitespace", "trimTrailingSpaces", "stripTrailingWhitespace"],
    },
    Synonyms {
        names: [
            "whitespace.ensureSingleTrailingNewline", "insert_final_newline",
            "files.insertFinalNewline", "ensure_final_newline_on_save",
        ],
        others: &["finalNewline", "ensureFinalNewline", "insertTrailingNewline"],
    },
    Synonyms {
        names: [
            "line-ending-selector.defaultLineEnding", "end_of_line", "files.eol", "line_ending",
        ],
        others: &["lineEndings"],
    },
    Synonyms {
        names: ["wrap-guide.columns", "", "editor.rulers", "wrap_guides"],
        others: &[],
    },
    Synonyms {
        names: ["editor.showInvisibles", "", "editor.renderWhitespace", "show_whitespaces"],
        others: &[],
    },
    Synonyms {
        names: ["editor.fontSize", "", "editor.fontSize", "buffer_font_size"],
        others: &[],
    },
    Synonyms {
        names: ["editor.fontFamily", "", "editor.fontFamily", "buffer_font_family"],
        others: &[],
    },
];

/// What `vocabulary` calls the setting that some tool calls `word`, which has no dots.
pub fn synonym(word: &str, vocabulary: Vocabulary) -> Option<&'static str> {
    let [_, last_letter] = ends(word);
    let setting = SETTINGS.iter().find(|setting| {
        let mut names = setting.names.iter().chain(setting.others);
        names.any(|name| {
            name.as_bytes().last() == Some(&last_letter) && is_same_word(word, last_part(name))
        })
    })?;

    let name = setting.names[vocabulary as usize];
    if name.is_empty() { None } else { Some(name) }
}

/// The keys that strata maps from `vocabulary`, as far as other tools have them too.
pub fn names(vocabulary: Vocabulary) -> impl Iterator<Item = &'static str> {
    let names = SETTINGS
        .iter()
        .map(move |setting| setting.names[vocabulary as usize]);
    names.filter(|name| !name.is_empty())
}

fn last_part(key: &str) -> &str {
    key.rsplit('.').next().unwrap_or(key)
}
