//! Other editors' settings files. Each contributes its keys twice: as written, and mapped.

pub(super) mod code_workspace;
mod variables;
pub(super) mod vscode;
mod vscode_slips;
pub(super) mod zed;
mod zed_slips;

pub use code_workspace::CODE_WORKSPACE;
pub use variables::Variables;
pub use vscode::VSCODE;
