//! Sets an editor up: installs its plugin, or adds strata to its own settings file.

pub mod emacs;
pub mod helix;
mod helix_languages;
mod merging;
mod plugin;
mod servers;
pub mod zed;

pub use merging::{Integration, Tools, own_command};
pub use plugin::{Plugin, PluginState};
