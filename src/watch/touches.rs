//! Tells from stamps when files were last touched, where no event says so.
//!
//! Comparing contents would not do: each look at a burst of saves can find the file empty or gone.

use std::time::Instant;

use crate::platform::paths;
use crate::platform::stamp::{FileKind, Stamp};
use crate::workspace::read_log::Dependency;

/// The latest of each kind of touch.
#[derive(Default)]
pub struct Touches {
    /// A file was written.
    pub write: Option<Instant>,
    /// That, or a name was made or removed beside one.
    pub any: Option<Instant>,
}

impl Touches {
    pub fn of<'a>(dependencies: impl Iterator<Item = &'a Dependency>) -> Self {
        let mut touches = Self::default();
        for dependency in dependencies {
            let path = &dependency.entry.path;
            let Ok(stamp) = Stamp::of(path).or_else(|_| Stamp::of(paths::parent(path))) else {
                continue;
            };

            let at = Instant::now().checked_sub(stamp.age());
            touches.any = touches.any.max(at);
            if stamp.kind == FileKind::Regular {
                touches.write = touches.write.max(at);
            }
        }
        touches
    }
}
