//! Gathers what is wrong with a formatter's files, and keeps outside text out of the messages.

use std::path::Path;
use std::sync::Arc;

use super::search::FormatterSearch;
use crate::files::SettingsFile;
use crate::formats::Format;
use crate::formats::formatters::KEYS;
use crate::platform::paths;
use crate::settings::{LayerKind, key};
use crate::syntax::{Problem, Source};
use crate::workspace::ancestors::Ancestors;
use crate::workspace::loader::Loader;
use crate::workspace::personal::Personal;
use crate::workspace::repository::is_in_work_tree;

/// What is wrong with a formatter's file and those that it extends.
///
/// `None` if the file holds nothing of that formatter's.
pub fn problems_of(
    loader: &mut Loader<'_>,
    personal: &Personal,
    path: &Path,
    format: Format,
) -> Option<Vec<Problem>> {
    let ancestors = Ancestors::above(loader, path);
    let mut search = FormatterSearch::new(loader, personal, &ancestors, format)?;
    let file = search.read(path, format)?;

    let mut is_used = false;
    for family in search.formatter.families {
        if file
            .formatter()
            .is_some_and(|config| config.speaks_for(family))
        {
            search.with_bases(file.clone(), family);
            is_used = true;
        }
    }
    if !is_used {
        search.report_found(&file);
    }

    (is_used || !search.warnings.is_empty()).then_some(search.warnings)
}

impl FormatterSearch<'_, '_> {
    /// Whether `file` really lies in the repository, or below `directory` if that is in none.
    pub(super) fn may_show(&self, file: &Path, directory: &Path) -> bool {
        let boundary = match self.ancestors.top() {
            Some(top) if directory.starts_with(top) => top,
            _ => directory,
        };
        paths::real(file).is_ok_and(|real_path| is_in_work_tree(&real_path, boundary))
    }

    /// Reports the problems of a file that was found by its name, and may be a link.
    pub(super) fn report_found(&mut self, file: &SettingsFile) {
        // Most files have none, and are spared the system calls.
        if self.problems_in(file).is_empty() && unknowns_in(file).is_empty() {
            return;
        }
        self.report(file, self.may_show(&file.path, paths::parent(&file.path)));
    }

    fn problems_in(&self, file: &SettingsFile) -> Arc<[Problem]> {
        file.problems(LayerKind::Directory, self.personal.schema())
    }

    pub(super) fn report(&mut self, file: &SettingsFile, may_show: bool) {
        let title = self.formatter.title;

        for problem in self.problems_in(file).iter() {
            let shown = self.shown(problem, may_show);
            if self.is_about_other_tools(file, problem) {
                let note = format!("it is taken to hold nothing for {title}");
                self.remarks.push(shown.into_warning().note(note));
            } else {
                self.warn(shown);
            }

            // Masking takes a pass over the text, and all masked messages are alike.
            if !may_show {
                break;
            }
        }

        for unknown in unknowns_in(file) {
            let note = format!("what {title} takes from it is unknown, so no defaults are implied");
            self.remarks.push(self.shown(unknown, may_show).note(note));
        }
    }

    /// A broken `package.json` that never names Prettier is no concern of strata's.
    fn is_about_other_tools(&self, file: &SettingsFile, problem: &Problem) -> bool {
        let mut shared = self.formatter.shared_files.iter();
        shared.any(|name| file.path.ends_with(name))
            && !problem.source.text().contains(self.format.id)
    }

    pub(super) fn warn(&mut self, problem: Problem) {
        let mut warning = problem.into_warning();
        if warning.keys.is_empty() {
            warning.keys = KEYS.iter().map(|name| key::parts(name)).collect();
        }
        self.warnings.push(warning);
    }

    /// `problem`, or else its place with nothing that could quote its file.
    pub(super) fn shown(&self, problem: &Problem, may_show: bool) -> Problem {
        if may_show || problem.source.text().is_empty() {
            return problem.clone();
        }

        let title = self.formatter.title;
        let message = format!("cannot use this part of {title}'s configuration");
        Problem::warning(&mask(&problem.source), problem.span, message)
            .note("the file lies outside the repository, so its text is not shown")
            .hint(format!("run {title} to see what is wrong"))
    }
}

fn unknowns_in(file: &SettingsFile) -> &[Problem] {
    file.formatter().map_or(&[], |config| &config.unknowns)
}

/// A source with the same lines and offsets, and nothing but spaces in them.
pub(super) fn mask(source: &Source) -> Arc<Source> {
    let blank = source.text().bytes().map(|byte| match byte {
        b'\n' | b'\r' => char::from(byte),
        _ => ' ',
    });
    Source::new(source.path().unwrap_or(Path::new("")), blank.collect())
}
