//! Globs for `$files` and file associations.
//!
//! `globset` would bring a regular-expression engine, whose tables every start has to relocate.

pub mod pieces;
mod syntax;

const MAX_LENGTH: usize = 1024;
const SPECIAL: [char; 7] = ['*', '?', '[', ']', '{', '}', '\\'];

/// A pattern for paths, checked when it is made.
///
/// Only its text is kept: the pieces take many times its size, and most paths need no search.
#[derive(Debug)]
pub struct Glob {
    pattern: String,
}

impl Glob {
    pub fn new(pattern: &str) -> Result<Self, String> {
        if pattern.len() > MAX_LENGTH {
            return Err(format!("it is longer than the limit of {MAX_LENGTH} bytes"));
        }

        syntax::parse(pattern)?;
        Ok(Self {
            pattern: pattern.to_owned(),
        })
    }

    /// A cheap test that every match of `pattern` passes.
    pub fn could_match(pattern: &str, text: &str) -> bool {
        let head = pattern.split(SPECIAL).next().unwrap_or("");
        let tail = pattern.rsplit(SPECIAL).next().unwrap_or("");
        text.starts_with(head) && text.ends_with(tail.trim_start_matches('/'))
    }

    pub fn is_match(&self, text: &str) -> bool {
        if let Some(verdict) = Self::match_without_search(&self.pattern, text) {
            return verdict;
        }

        let pieces = syntax::parse(&self.pattern).unwrap_or_default();
        pieces::advance(&pieces, text, vec![0]).last() == Some(&text.len())
    }

    pub fn pattern(&self) -> &str {
        &self.pattern
    }

    pub fn needs_search(pattern: &str, text: &str) -> bool {
        Self::match_without_search(pattern, text).is_none()
    }

    fn match_without_search(pattern: &str, text: &str) -> Option<bool> {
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

#[cfg(test)]
mod tests {
    use super::Glob;

    #[test]
    fn wildcards_match_beside_non_matches() {
        for (glob, matching, other) in [
            ("src/**.js", "src/a/b.js", "lib/a.js"),
            ("{**.js,**.ts}", "src/a.ts", "src/a.rs"),
            ("{src/**,**/test}", "a/test", "a/contest"),
            ("?.c", "é.c", "ab.c"),
            ("a[!x]b", "a-b", "a/b"),
            ("[]a-]", "-", "b"),
            (r"\{a,b\}", "{a,b}", "a"),
        ] {
            let compiled = Glob::new(glob).unwrap();
            assert!(compiled.is_match(matching), "{glob}");
            assert!(!compiled.is_match(other), "{glob}");
        }
    }

    #[test]
    fn a_faulty_glob_is_refused_with_its_reason() {
        for (glob, reason) in [
            ("[a", "no `]`"),
            ("{a,b", "no `}`"),
            ("a}", "no `{`"),
            ("[z-a]", "backwards"),
            ("a\\", "lone"),
            (&"{".repeat(500), "limit"),
        ] {
            assert!(Glob::new(glob).unwrap_err().contains(reason), "{glob}");
        }
    }

    #[test]
    fn random_globs_match_as_in_globset() {
        let names = [
            "a", "b", "*", "a*", "?", "[ab]", "[a-]b", "{a,b*}", "{,a/}b", "**", r"\a",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        let mut joined = |parts: &[&str]| {
            let chosen = (0..random.usize(1..5)).map(|_| parts[random.usize(..parts.len())]);
            chosen.collect::<Vec<_>>().join("/")
        };

        for _ in 0..300 {
            let pattern = joined(&names);
            let mut builder = globset::GlobBuilder::new(&pattern);
            builder
                .literal_separator(true)
                .backslash_escape(true)
                .empty_alternates(true);
            let theirs = builder.build().unwrap().compile_matcher();
            let ours = Glob::new(&pattern).unwrap();

            for _ in 0..50 {
                let path = joined(&["a", "b", "ab", "-b"]);
                assert_eq!(
                    ours.is_match(&path),
                    theirs.is_match(&path),
                    "{pattern} {path}"
                );
            }
        }
    }
}
