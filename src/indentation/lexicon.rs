//! As much of each language's syntax as it takes to tell code from comments and strings.

/// A stretch of text between two marks, whose lines say nothing about indentation.
pub struct Enclosure {
    pub open: &'static str,
    pub close: &'static str,
    pub kind: Kind,
}

/// What an enclosure holds, which decides where it ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Comment,
    /// A string that ends on its line. A mark without a partner is an ordinary character.
    Line,
    /// One character in quotes, where a lone quote means something else.
    Character,
    /// A string of many lines, in which a backslash escapes.
    Escaped,
    /// The same, with code between `${` and `}`.
    Template,
    /// A string of many lines, with no escapes.
    Raw,
    /// A string of many lines, in which a doubled mark stands for itself.
    Doubled,
    /// C++'s `R"name(…)name"`.
    Named,
    /// A regular expression, where the same mark also divides.
    Pattern,
}

/// What opens a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blocks {
    /// A brace, a keyword or a tag.
    Marked,
    /// A colon. Braces hold data.
    Colons,
    /// A colon, but the deeper lines after `|` or `>` are a string.
    Yaml,
    /// Often nothing but the deeper line itself.
    Unmarked,
    /// A Makefile's rule. Spaces there only lay out variables and conditions.
    Recipes,
}

/// How a string that runs up to a named line begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Heredocs {
    None,
    /// `<<` and any word.
    Shell,
    /// `<<` is an operator too, so the word follows at once and is marked or in capitals.
    Ruby,
    /// `<<<` and any word.
    Php,
}

/// The syntax of a group of languages.
pub struct Lexicon {
    pub line_comments: &'static [&'static str],
    /// The first that fits is taken, so a mark comes before those that it starts with.
    pub enclosures: &'static [Enclosure],
    /// A line that starts with one of these is laid out apart from the code, like `#define`.
    pub asides: &'static [&'static str],
    pub heredocs: Heredocs,
    pub blocks: Blocks,
}

impl Lexicon {
    /// One with marked blocks, and neither asides nor heredocs.
    pub const fn new(
        line_comments: &'static [&'static str],
        enclosures: &'static [Enclosure],
    ) -> Self {
        Self {
            line_comments,
            enclosures,
            asides: &[],
            heredocs: Heredocs::None,
            blocks: Blocks::Marked,
        }
    }

    pub const fn asides(self, asides: &'static [&'static str]) -> Self {
        Self { asides, ..self }
    }

    pub const fn heredocs(self, heredocs: Heredocs) -> Self {
        Self { heredocs, ..self }
    }

    pub const fn blocks(self, blocks: Blocks) -> Self {
        Self { blocks, ..self }
    }
}
