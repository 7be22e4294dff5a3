//! Globs for `$files` and file associations.

use std::sync::OnceLock;

use globset::{GlobBuilder, GlobSet};

const MAX_LENGTH: usize = 1024;
const SPECIAL: [char; 7] = ['*', '?', '[', ']', '{', '}', '\\'];

/// A pattern for paths, checked when it is made.
///
/// Compiling costs more than a whole query, so it waits for a path that could match.
#[derive(Debug)]
pub struct Glob {
    pattern: String,
    compiled: OnceLock<Option<GlobSet>>,
}

impl Glob {
    pub fn new(pattern: &str) -> Result<Self, String> {
        if pattern.len() > MAX_LENGTH {
            return Err(format!("it is longer than the limit of {MAX_LENGTH} bytes"));
        }

        // The parse is not kept, as it takes forty times the pattern's size.
        parse(pattern)?;
        Ok(Self {
            pattern: pattern.to_owned(),
            compiled: OnceLock::new(),
        })
    }

    /// A cheap test that every match of `pattern` passes.
    pub fn could_match(pattern: &str, text: &str) -> bool {
        let head = pattern.split(SPECIAL).next().unwrap_or("");
        let tail = pattern.rsplit(SPECIAL).next().unwrap_or("");
        text.starts_with(head) && text.ends_with(tail.trim_start_matches('/'))
    }

    pub fn is_match(&self, text: &str) -> bool {
        if let Some(verdict) = Self::match_without_compiling(&self.pattern, text) {
            return verdict;
        }

        let compiled = self
            .compiled
            .get_or_init(|| GlobSet::new([parse(&self.pattern).ok()?]).ok());
        compiled.as_ref().is_some_and(|set| set.is_match(text))
    }

    pub fn pattern(&self) -> &str {
        &self.pattern
    }

    pub fn needs_compiling(pattern: &str, text: &str) -> bool {
        Self::match_without_compiling(pattern, text).is_none()
    }

    fn match_without_compiling(pattern: &str, text: &str) -> Option<bool> {
        if !Self::could_match(pattern, text) {
            return Some(false);
        }

        // The two commonest shapes are `name` and `*.suffix`.
        if !pattern.contains(SPECIAL) {
            return Some(pattern == text);
        }
        if let Some(suffix) = pattern.strip_prefix('*')
            && !suffix.contains(SPECIAL)
            && !suffix.contains('/')
        {
            return Some(!text.contains('/'));
        }
        None
    }
}

fn parse(pattern: &str) -> Result<globset::Glob, String> {
    GlobBuilder::new(&widen_double_stars(pattern))
        .literal_separator(true)
        .backslash_escape(true)
        .empty_alternates(true)
        .build()
        .map_err(|error| error.kind().to_string())
}

/// globset lets `**` cross `/` only as a whole component, but `src/**.js` should too.
fn widen_double_stars(pattern: &str) -> String {
    let is_in_braces = ["{**", ",**", "**,", "**}"]
        .iter()
        .any(|piece| pattern.contains(piece));
    if is_in_braces {
        return pattern.to_owned();
    }

    let mut components = Vec::new();
    for component in pattern.split('/') {
        if component == "**" {
            components.push(component.to_owned());
        } else {
            components.push(component.replace("**", "{*,*/**/*}"));
        }
    }
    components.join("/")
}
