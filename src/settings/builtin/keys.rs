//! The keys that strata knows without any package.
//!
//! They are code and not a file of Atom's notation, as parsing one took a quarter of a command's
//! work. A language has a default of its own only where it would break otherwise.

use serde_json::json;

use super::declaring::of;
use crate::settings::schema::Schema;
use crate::settings::schema::Type::{Array, Boolean, Integer, Object, String as Text};
use crate::settings::system::THIS_SYSTEM;

const FONT_FAMILY: &str = match THIS_SYSTEM.as_bytes() {
    b"macos" => "Menlo, monospace",
    b"windows" => "Consolas, monospace",
    _ => "Menlo, Consolas, DejaVu Sans Mono, monospace",
};

/// `format_names` are what `strata.formats` can list.
pub fn schema(format_names: &[&str]) -> Schema {
    of(Object)
        .key("editor", editor())
        .key("core", core())
        .key("whitespace", whitespace())
        .key("wrap-guide", wrap_guide())
        .key("line-ending-selector", line_ending_selector())
        .key("strata", strata(format_names))
}

fn editor() -> Schema {
    of(Object)
        .key(
            "tabLength",
            of(Integer)
                .by_default(2)
                .at_least(1.0)
                .about("The width of one level of indentation, in columns."),
        )
        .key(
            "tabWidth",
            of(Integer).at_least(1.0).in_scope(".source.org", 8).about(
                "The width of a tab character, where it differs from one level of indentation.",
            ),
        )
        .key(
            "softTabs",
            of(Boolean)
                .by_default(true)
                .in_scope(".source.makefile", false)
                .in_scope(".source.yaml", true)
                .about("Indent with spaces. It decides only while tabType is auto."),
        )
        .key(
            "tabType",
            of(Text)
                .by_default("auto")
                .choice("auto", "Follow softTabs.")
                .choice("soft", "Indent with spaces.")
                .choice("hard", "Indent with tabs.")
                .in_scope(".source.makefile", "hard")
                .in_scope(".source.yaml", "soft")
                .about("Whether indentation is spaces or tabs."),
        )
        .key(
            "detectIndentation",
            of(Boolean).about(
                "Follow the indentation that the code shows. True in a personal file lets it \
                beat personal values.",
            ),
        )
        .key(
            "preferredLineLength",
            of(Integer)
                .by_default(80)
                .at_least(1.0)
                .about("The column at which lines should end."),
        )
        .key(
            "softWrap",
            of(Boolean)
                .by_default(false)
                .about("Wrap long lines on screen."),
        )
        .key(
            "softWrapAtPreferredLineLength",
            of(Boolean)
                .by_default(false)
                .about("Wrap at the preferred line length instead of the window's edge."),
        )
        .key(
            "showInvisibles",
            of(Boolean)
                .by_default(false)
                .about("Draw spaces, tabs and line ends."),
        )
        .key(
            "showIndentGuide",
            of(Boolean)
                .by_default(false)
                .about("Draw a line at each level of indentation."),
        )
        .key(
            "fontSize",
            of(Integer)
                .by_default(14)
                .at_least(1.0)
                .at_most(100.0)
                .about("The height of text, in pixels."),
        )
        .key(
            "fontFamily",
            of(Text)
                .by_default(FONT_FAMILY)
                .about("The fonts for text, in order of preference."),
        )
        .key(
            "nonWordCharacters",
            of(Text)
                .by_default("/\\()\"':,.;<>~!@#$%^&*|+=[]{}`?-…")
                .about("The characters that end a word."),
        )
        .about("How text is laid out and indented.")
}

fn core() -> Schema {
    of(Object)
        .key(
            "fileEncoding",
            of(Text)
                .by_default("utf8")
                .about("The encoding of files, such as utf8, utf8bom, iso88591 or utf16le."),
        )
        .key(
            "customFileTypes",
            of(Object)
                .by_default(json!({}))
                .other_keys(of(Array).items(of(Text)))
                .about("For each root scope, the suffixes and file names that have it."),
        )
        .key(
            "disabledPackages",
            of(Array)
                .by_default(json!([]))
                .items(of(Text))
                .about("Installed packages that are not read."),
        )
        .key(
            "themes",
            of(Array)
                .by_default(json!(["one-dark-ui", "one-dark-syntax"]))
                .items(of(Text))
                .about("The interface theme and the syntax theme."),
        )
        .key(
            "ignoredNames",
            of(Array)
                .items(of(Text))
                .by_default(json!([
                    ".git",
                    ".hg",
                    ".svn",
                    ".DS_Store",
                    "._*",
                    "Thumbs.db",
                    "desktop.ini"
                ]))
                .about("Globs for the names that file lists hide."),
        )
        .about("Files and packages.")
}

fn whitespace() -> Schema {
    of(Object)
        .key(
            "removeTrailingWhitespace",
            of(Boolean)
                .by_default(true)
                .in_scope(".source.diff", false)
                .about("Remove spaces and tabs at the ends of lines on saving."),
        )
        .key(
            "ensureSingleTrailingNewline",
            of(Boolean)
                .by_default(true)
                .about("End the file with exactly one line break on saving."),
        )
        .key(
            "ignoreWhitespaceOnlyLines",
            of(Boolean)
                .by_default(false)
                .about("Leave lines that hold only white space as they are."),
        )
        .key(
            "keepMarkdownLineBreakWhitespace",
            of(Boolean)
                .by_default(true)
                .about("Keep the two or more spaces that make a line break in Markdown."),
        )
        .about("What is tidied when a file is saved.")
}

fn wrap_guide() -> Schema {
    of(Object)
        .key(
            "columns",
            of(Array)
                .by_default(json!([]))
                .items(of(Integer))
                .about("The columns at which rulers stand."),
        )
        .about("Vertical rulers.")
}

fn line_ending_selector() -> Schema {
    of(Object)
        .key(
            "defaultLineEnding",
            of(Text)
                .by_default("OS Default")
                .one_of(&["OS Default", "LF", "CRLF", "CR"])
                .about("The characters that end a line."),
        )
        .about("Line ends.")
}

fn strata(format_names: &[&str]) -> Schema {
    of(Object)
        .key(
            "autoloadProjects",
            of(Boolean)
                .or(Array)
                .by_default(true)
                .items(of(Text))
                .about(
                    "Whether project files load by themselves, or the directories under which \
                they do.",
                ),
        )
        .key(
            "precedence",
            of(Text)
                .by_default("closest")
                .choice("closest", "A closer file wins, whatever its selector.")
                .choice("atom", "The selectors of all files compete, as in Atom.")
                .about("How files rank against selectors."),
        )
        .key("formats", formats(format_names))
        .key(
            "watch",
            of(Text)
                .by_default("auto")
                .choice("auto", "Use the system's events, and poll where they fail.")
                .choice("poll", "Always poll, as network mounts need.")
                .about("How changes to files are noticed."),
        )
        .key(
            "layers",
            of(Array)
                .by_default(json!([]))
                .items(of(Text))
                .about("The layers to enable, lowest first."),
        )
        .key(
            "sources",
            of(Array)
                .by_default(json!([]))
                .items(
                    of(Text)
                        .or(Object)
                        .key("url", of(Text))
                        .key("revision", of(Text))
                        .closed(),
                )
                .about("Git repositories of layers, each a URL or {url, revision}."),
        )
        .about("What strata reads. Only user and system files can set these.")
}

fn formats(names: &[&str]) -> Schema {
    // These four stay first, since `get` prints the order.
    let name = of(Text)
        .one_of(&["editorconfig", "vscode", "zed", "atom"])
        .one_of(names);
    let all: Vec<_> = name.choices.keys().cloned().collect();
    of(Array)
        .by_default(all)
        .items(name)
        .about("The other tools' files that are read in each directory.")
}
