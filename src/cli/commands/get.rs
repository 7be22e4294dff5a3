//! `get`: one value, for scripts and for people.

use clap::Args;
use serde_json::Value;

use crate::cli::exit::Outcome;
use crate::cli::query::CliQuery;
use crate::cli::query_flags::KeyQuery;
use crate::cli::terminal::{print, print_json};
use crate::platform::Homes;
use crate::workspace::Workspace;

/// Print a setting's value for a file, as JSON
#[derive(Args)]
#[command(after_help = "Example:\n  strata get editor.tabLength --path src/main.py")]
pub struct Get {
    #[command(flatten)]
    query: KeyQuery,
    /// Print a string without quotes
    #[arg(long)]
    raw: bool,
}

impl Get {
    pub fn run(self) -> Outcome {
        let workspace = Workspace::new(Homes::from_environment()?);
        let query = CliQuery::new(&workspace, self.query.key.as_deref(), &self.query.flags)?;
        let value = query.value();
        let code = query.conclude(&value);

        match value {
            Value::Null => {}
            Value::String(text) if self.raw => print(&(text + "\n"))?,
            value => print_json(&value)?,
        }

        // The process ends now, which frees it all at once.
        std::mem::forget(query);
        Ok(code)
    }
}
