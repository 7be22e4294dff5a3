//! Finds the top of the repository that a folder is in.

use std::path::Path;

use crate::platform::paths;
use crate::platform::reading::NameLookup;

/// How far up the top of a repository is looked for.
const MAX_ANCESTORS: usize = 64;

/// The folders in which git, Mercurial and Jujutsu keep a repository.
pub const REPOSITORY_MARKS: [&str; 3] = [".git", ".hg", ".jj"];

/// The nearest folder at or above `folder` that is the top of a repository.
pub fn repository_top(folder: &Path) -> Option<&Path> {
    folder.ancestors().take(MAX_ANCESTORS).find(|ancestor| {
        let lookup = NameLookup::new(ancestor, REPOSITORY_MARKS.len());
        REPOSITORY_MARKS
            .iter()
            .any(|mark| lookup.find(mark).is_ok())
    })
}

/// Whether `real_path` really lies below `top`, and not in a repository's own folder, which often
/// holds credentials.
pub fn is_in_work_tree(real_path: &Path, top: &Path) -> bool {
    let Ok(top) = paths::real(top) else {
        return false;
    };
    let is_mark = |part| REPOSITORY_MARKS.iter().any(|mark| part == *mark);
    real_path
        .strip_prefix(top)
        .is_ok_and(|rest| !rest.iter().any(is_mark))
}
