//! CSON, as Atom's reader accepts it.
//!
//! The lexer turns indentation into tokens, so the parser is plain recursive descent.

mod arithmetic;
mod lexer;
mod parser;
mod strings;

pub use parser::parse;

type Result<T> = std::result::Result<T, super::SyntaxError>;

/// White space as JavaScript knows it.
fn is_space(c: char) -> bool {
    (c.is_whitespace() && c != '\u{85}') || c == '\u{FEFF}'
}
