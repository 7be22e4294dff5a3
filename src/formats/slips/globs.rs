//! Globs that are valid, but match no file that their author had in mind.

use std::path::Path;

use crate::formats::reader::Reader;
use crate::language::{Language, near};
use crate::syntax::{Pasted, Problem, Span, excerpt};

const MAX_GLOB_BYTES: usize = 4096;

/// Enough to mend a glob that has every slip at once.
const MAX_ROUNDS: usize = 8;

/// A longer name after a dot, such as `.babelrc`, is likely that of a hidden file.
const MAX_SUFFIX_LENGTH: usize = 4;

/// Names of languages that are also the whole names of files.
const FILE_NAMES: [&str; 8] = [
    "makefile",
    "dockerfile",
    "make",
    "docker",
    "go",
    "node",
    "cmd",
    "ignore",
];

/// Whose rules a glob follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GlobSyntax {
    EditorConfig,
    /// strata's `$files`.
    Files,
    /// A file association, whose plain words are names or suffixes.
    Association,
}

/// Why a glob misses, and the glob without that slip if there is one.
pub struct Slip {
    cause: &'static str,
    pub mended: Option<String>,
}

impl Slip {
    fn new(cause: &'static str, mended: String) -> Self {
        let mended = Some(mended);
        Self { cause, mended }
    }

    /// The first slip in `glob`, with a mend for all of them.
    pub fn find(glob: &str, syntax: GlobSyntax) -> Option<Self> {
        if glob.len() > MAX_GLOB_BYTES {
            return None;
        }

        let mut slip = first_slip(glob, syntax)?;
        for _ in 0..MAX_ROUNDS {
            let next = slip
                .mended
                .as_ref()
                .and_then(|glob| first_slip(glob, syntax));
            let Some(next) = next else { break };
            slip.mended = next.mended;
        }
        Some(slip)
    }

    /// It is for the caller to offer the mend, in its format's quotes.
    pub fn warning(&self, reader: &Reader<'_>, span: Span, glob: &str) -> Problem {
        let message = format!(
            "the glob `{}` cannot match as meant: {}",
            excerpt(glob),
            self.cause
        );
        let hint = match &self.mended {
            Some(mended) => format!("write `{mended}`"),
            None => "name the files with `*`, `**`, `?`, `[ab]` and `{a,b}`".to_owned(),
        };
        reader
            .warning(span, message)
            .note("it is read as it is written")
            .hint(hint)
    }
}

/// Warns of a slip in a glob that is written as a string. Returns the warning, to be pushed.
pub fn quoted_glob_warning(
    reader: &Reader<'_>,
    span: Span,
    glob: &str,
    syntax: GlobSyntax,
) -> Option<Problem> {
    let slip = Slip::find(glob, syntax)?;
    let problem = slip.warning(reader, span, glob);
    match &slip.mended {
        Some(mended) => Some(problem.mend_with_string(mended)),
        None => Some(problem),
    }
}

fn first_slip(glob: &str, syntax: GlobSyntax) -> Option<Slip> {
    let slip = stray_characters(glob)
        .or_else(|| other_notation(glob))
        .or_else(|| list_without_braces(glob))
        .or_else(|| faulty_braces(glob));

    match syntax {
        GlobSyntax::EditorConfig => slip
            .or_else(|| editorconfig_only(glob))
            .or_else(|| name_without_star(glob)),
        GlobSyntax::Files => slip.or_else(|| name_without_star(glob)),
        GlobSyntax::Association => slip,
    }
}

fn stray_characters(glob: &str) -> Option<Slip> {
    if glob.contains('*') && Pasted::in_name(glob).is_some() {
        let cause = "it holds a pasted character, which is invisible or only looks plain";
        return Some(Slip::new(cause, Pasted::retyped(glob)));
    }
    if glob.trim() != glob {
        return Some(Slip::new(
            "the space around it counts",
            glob.trim().to_owned(),
        ));
    }

    let quotes = ['"', '\''];
    if glob.starts_with(quotes) && glob.ends_with(quotes) {
        return Some(Slip::new("its quotes count", glob.replace(quotes, "")));
    }
    None
}

/// Habits from `.gitignore`, regular expressions and Windows.
fn other_notation(glob: &str) -> Option<Slip> {
    if glob.starts_with('!') {
        let cause = "`!` does not exclude files";
        return Some(Slip {
            cause,
            mended: None,
        });
    }
    if glob.contains(".*\\.") || (glob.starts_with('^') && glob.ends_with('$')) {
        let cause = "it is a regular expression";
        return Some(Slip {
            cause,
            mended: None,
        });
    }

    let has_windows_separator = glob
        .as_bytes()
        .windows(2)
        .any(|pair| pair[0] == b'\\' && (pair[1].is_ascii_alphanumeric() || pair[1] == b'*'));
    if has_windows_separator {
        let cause = "a backslash does not separate folders";
        return Some(Slip::new(cause, glob.replace('\\', "/")));
    }

    // `*.(js|py)` and `*.[js,py]`.
    let (head, tail) = glob.rsplit_once('.')?;
    let choices = tail.strip_prefix(['(', '['])?.strip_suffix([')', ']'])?;
    let words: Vec<&str> = choices.split(['|', ',']).map(str::trim).collect();
    let is_list = words.len() > 1 && words.iter().all(|word| is_word(word));
    if !is_list || (tail.starts_with('[') && words.iter().all(|word| word.len() == 1)) {
        return None;
    }
    let mended = format!("{head}.{{{}}}", words.join(","));
    Some(Slip::new("only braces hold a choice of words", mended))
}

/// `*.js,*.py`, `*.js *.py` and `*.js][*.py`.
fn list_without_braces(glob: &str) -> Option<Slip> {
    let mut items = Vec::new();
    let mut item_start = 0;
    let mut depth = 0_usize;
    let mut is_escaped = false;
    let has_several_stars = glob.matches("*.").count() > 1;

    for (at, character) in glob.char_indices() {
        let separates = match character {
            _ if is_escaped => false,
            ',' | ';' | '|' => depth == 0,
            ' ' => depth == 0 && has_several_stars && glob[at + 1..].starts_with('*'),
            ']' => depth == 0 && glob[at..].contains('['),
            _ => false,
        };
        match character {
            _ if is_escaped => {}
            '[' if glob[item_start..at].trim().is_empty() && !items.is_empty() => {
                item_start = at + 1;
            }
            '{' | '[' => depth += 1,
            '}' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_escaped = character == '\\' && !is_escaped;

        if separates {
            items.push(glob[item_start..at].trim());
            item_start = at + 1;
        }
    }
    items.push(glob[item_start..].trim());

    items.retain(|item| !item.is_empty());
    // A comma can be part of a name, as in `*,v`.
    if items.len() < 2 || items[0] == "*" {
        return None;
    }

    let mended = match items[0].strip_prefix("*.") {
        Some(first) if items[1..].iter().all(|item| is_suffix(item)) => {
            format!("*.{{{first},{}}}", items[1..].join(","))
        }
        _ => format!("{{{}}}", items.join(",")),
    };
    Some(Slip::new("a list needs braces around it", mended))
}

fn faulty_braces(glob: &str) -> Option<Slip> {
    if glob.contains("\\{") || glob.contains("\\}") || glob.contains("{{") {
        return None;
    }

    let opened = glob.matches('{').count();
    let closed = glob.matches('}').count();
    if opened == closed + 1 && glob.contains(',') {
        let mended = format!("{}}}", glob.trim_end_matches(')'));
        return Some(Slip::new("a `{` is never closed", mended));
    }
    if opened == 0 {
        return None;
    }

    let mut tight = glob.to_owned();
    for (loose, sign) in [(", ", ","), (" ,", ","), ("{ ", "{"), (" }", "}")] {
        while tight.contains(loose) {
            tight = tight.replace(loose, sign);
        }
    }
    if tight != glob {
        return Some(Slip::new(
            "a space inside braces is part of the name",
            tight,
        ));
    }

    let (head, choices) = glob.strip_suffix('}')?.rsplit_once('{')?;
    if choices.contains(['|', ';']) {
        let mended = format!("{head}{{{}}}", choices.replace(['|', ';'], ","));
        return Some(Slip::new("only commas separate choices", mended));
    }

    // `*.{.js,.py}`.
    if head.ends_with("*.") && choices.split(',').any(|choice| bare(choice) != choice) {
        let suffixes: Vec<&str> = choices.split(',').map(bare).collect();
        let mended = format!("{head}{{{}}}", suffixes.join(","));
        return Some(Slip::new("the dot comes twice", mended));
    }
    None
}

/// `suffix` without a leading `.` or `*.`.
fn bare(suffix: &str) -> &str {
    suffix
        .strip_prefix("*.")
        .or(suffix.strip_prefix('.'))
        .unwrap_or(suffix)
}

/// What `$files` understands, and EditorConfig does not.
fn editorconfig_only(glob: &str) -> Option<Slip> {
    if glob.is_empty() {
        return Some(Slip::new("it is empty", "*".to_owned()));
    }
    if let Some(rest) = glob.strip_prefix("./") {
        return Some(Slip::new("no path starts with `./`", format!("/{rest}")));
    }
    if glob.starts_with("../") {
        let cause = "a section reaches only the files below its own file";
        return Some(Slip {
            cause,
            mended: None,
        });
    }
    if glob.ends_with('/') {
        return Some(Slip::new(
            "a section matches files, not folders",
            format!("{glob}**"),
        ));
    }

    // Doubled braces are those of a template's folder, such as `{{name}}`.
    let (head, rest) = glob.rsplit_once('{')?;
    let (choice, tail) = rest.split_once('}')?;
    if choice.contains(',') || choice.contains("..") || head.ends_with(['{', '\\']) {
        return None;
    }
    let cause = "braces without a comma are part of the name";
    Some(Slip::new(cause, format!("{head}{choice}{tail}")))
}

/// `.py`, `.{js,py}` and `python`.
fn name_without_star(glob: &str) -> Option<Slip> {
    if let Some(rest) = glob.strip_prefix('.') {
        let mut suffixes = rest.trim_matches(['{', '}']).split(',');
        if suffixes.all(is_suffix) {
            let cause = "without `*` it is the whole name of a hidden file";
            return Some(Slip::new(cause, format!("*{glob}")));
        }
    }

    if !is_word(glob) || FILE_NAMES.contains(&glob.to_lowercase().as_str()) {
        return None;
    }
    let suffix = near::usual_suffix(&near::called(glob)?)?;
    Some(Slip::new(
        "it matches the names of files, not languages",
        format!("*.{suffix}"),
    ))
}

fn is_word(text: &str) -> bool {
    !text.is_empty()
        && text
            .chars()
            .all(|character| character.is_ascii_alphanumeric())
}

/// Whether `text` is the short suffix of a known language, and no usual name of a hidden file.
fn is_suffix(text: &str) -> bool {
    is_word(text)
        && text.len() <= MAX_SUFFIX_LENGTH
        && text != "env"
        && Language::suggested_by(Path::new(&format!("a.{text}"))) != Language::plain()
}
