//! The flags with which several commands say what they ask about.

use std::path::PathBuf;
use std::rc::Rc;

use clap::Args;

use crate::error::Error;
use crate::platform::paths;
use crate::settings::Precedence;
use crate::syntax::Position;
use crate::workspace::{ProjectContext, Projects, Workspace};

/// A key and the place where it is asked for, as `get`, `explain` and `watch` take them.
#[derive(Args)]
pub struct KeyQuery {
    /// A dotted key, such as editor.tabLength [default: all settings]
    pub key: Option<String>,
    #[command(flatten)]
    pub flags: QueryFlags,
}

/// The file and the scope that a query is about. `scope` takes them without a key.
#[derive(Args, Default)]
pub struct QueryFlags {
    /// The file, which need not exist [default: the working directory]
    #[arg(long, value_name = "FILE")]
    pub path: Option<PathBuf>,
    /// Scope names from the root down: repeated, or parted by spaces
    #[arg(long, value_name = "NAME")]
    pub scope: Vec<String>,
    /// Use unscoped settings only
    #[arg(long, conflicts_with = "scope")]
    pub no_scope: bool,
    /// The language, in place of the one that the file suggests
    #[arg(long, value_name = "ID")]
    pub language: Option<String>,
    /// Use the scope of the token here; from 1, in characters
    #[arg(long, value_name = "LINE:COLUMN", value_parser = parse_position)]
    pub position: Option<Position>,
    #[command(flatten)]
    pub selection: Selection,
}

/// Which project and which precedence apply. `query` takes them once for all its lines.
#[derive(Args, Default)]
pub struct Selection {
    /// Load this project file, and look for no other
    #[arg(long, short, value_name = "FILE")]
    pub project: Option<PathBuf>,
    /// Load no project file
    #[arg(long, conflicts_with = "project")]
    pub no_project: bool,
    /// Whether a closer file beats any selector, or all selectors compete
    #[arg(long, value_name = "closest|atom", value_parser = parse_precedence)]
    pub precedence: Option<Precedence>,
}

impl Selection {
    pub fn context(&self, workspace: &Workspace) -> Result<Rc<ProjectContext>, Error> {
        let projects = if let Some(project) = &self.project {
            let path = paths::absolute(project)?;
            // A project that was asked for by name must load, or the answer would mislead.
            workspace.project_roots(&path)?;
            Projects::Named(path)
        } else if self.no_project {
            Projects::Off
        } else {
            Projects::Discover
        };

        Ok(Rc::new(ProjectContext {
            projects,
            ..ProjectContext::default()
        }))
    }
}

fn parse_position(text: &str) -> Result<Position, &'static str> {
    const ADVICE: &str = "write LINE:COLUMN, both counted from 1";

    let (line, column) = text.split_once(':').ok_or(ADVICE)?;
    Ok(Position {
        line: parse_index(line).ok_or(ADVICE)?,
        character: parse_index(column).ok_or(ADVICE)?,
    })
}

/// Turns a number that is counted from 1 into an index.
fn parse_index(digits: &str) -> Option<u32> {
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }

    // A position past the end is clamped, however far past.
    digits.parse().unwrap_or(u32::MAX).checked_sub(1)
}

fn parse_precedence(text: &str) -> Result<Precedence, &'static str> {
    serde_json::from_value(text.into()).map_err(|_| "write closest or atom")
}
