//! `setup`: installs an editor's plugin, or prints or writes the lines that the editor needs.

use std::path::Path;

use clap::{Args, ValueEnum};

use crate::actions::setup::helix::HELIX;
use crate::actions::setup::zed::{self, ZED};
use crate::actions::setup::{Plugin, Tools, emacs, own_command};
use crate::cli::exit::{ExitCode, Outcome};
use crate::cli::terminal::{counted, display_path, eprint_line, print};
use crate::error::Error;
use crate::platform::Homes;
use crate::platform::conventions::shell_word;
use crate::wrap;

/// Install an editor's plugin, or print the lines to add
#[derive(Args)]
#[command(after_help = "Examples:\n  strata setup nvim\n  strata setup helix --write")]
pub struct Setup {
    #[arg(ignore_case = true)]
    editor: Editor,
    /// For Helix and Zed: merge the lines into the editor's own settings file
    #[arg(long)]
    write: bool,
}

/// An editor that there are instructions for, whether or not it has a plugin.
#[derive(Clone, Copy, ValueEnum)]
enum Editor {
    #[value(alias = "neovim")]
    Nvim,
    Vim,
    Emacs,
    #[value(alias = "code")]
    Vscode,
    Helix,
    Zed,
    Kate,
    Sublime,
}

impl Editor {
    fn plugin(self) -> Option<Plugin> {
        match self {
            Self::Nvim => Some(Plugin::Nvim),
            Self::Vim => Some(Plugin::Vim),
            Self::Emacs => Some(Plugin::Emacs),
            Self::Vscode => Some(Plugin::Vscode),
            Self::Helix | Self::Zed | Self::Kate | Self::Sublime => None,
        }
    }
}

impl Setup {
    pub fn run(self) -> Outcome {
        let homes = Homes::from_environment()?;
        if let Some(plugin) = self.editor.plugin() {
            install(plugin, &homes)?;
        }

        if self.write && self.editor.plugin().is_none() {
            merge(self.editor, &homes)?;
        } else {
            let step = next_step(self.editor, &homes)?;
            eprint_line(step.instruction);
            print(&step.lines)?;
        }

        if matches!(self.editor, Editor::Zed) && !zed::has_extension(&homes) {
            eprint_line(&format!(
                "For snippets, help in settings files and the servers that Zed downloads, unpack \
                 strata's extension in {}",
                display_path(&zed::extensions_directory(&homes))
            ));
        }
        Ok(ExitCode::Done)
    }
}

fn tools() -> Tools<'static> {
    Tools {
        strata: own_command(),
        is_known_server: &wrap::is_known,
    }
}

fn merge(editor: Editor, homes: &Homes) -> Result<(), Error> {
    let integration = match editor {
        Editor::Helix => HELIX,
        Editor::Zed => ZED,
        _ => {
            return Err(Error::new("strata cannot write this editor's settings")
                .hint("leave out `--write`, and add the lines by hand"));
        }
    };

    let path = display_path(&(integration.path)(homes));
    if integration.write(homes, &tools())? {
        eprint_line(&format!("wrote {path}; restart the editor"));
    } else {
        eprint_line(&format!("nothing to write in {path}"));
    }

    let wrapped = integration.standing(homes)?.wrapped;
    if !wrapped.is_empty() {
        eprint_line(&format!(
            "These get their settings from strata: {}",
            wrapped.join(", ")
        ));
    }
    eprint_line("Run this again when you have installed another language server.");
    Ok(())
}

fn install(plugin: Plugin, homes: &Homes) -> Result<(), Error> {
    let installation = plugin.install(homes)?;
    for path in &installation.kept {
        eprint_line(&format!(
            "kept {}, which has changes of your own; delete it to get strata's",
            display_path(path)
        ));
    }

    let directory = display_path(&plugin.directory(homes));
    if installation.files_written == 0 {
        eprint_line(&format!("nothing to write in {directory}"));
    } else {
        let files = counted(installation.files_written, "file");
        eprint_line(&format!("wrote {files} in {directory}"));
    }

    if matches!(plugin, Plugin::Emacs) && !emacs::compile(&plugin.directory(homes))? {
        eprint_line(
            "The plugin works, but is not byte-compiled. For a quicker start, run this again with \
             Emacs 28 or later on PATH.",
        );
    }
    Ok(())
}

/// What is left for the user to do. Only the lines go to standard output, so they can be piped.
struct NextStep {
    instruction: &'static str,
    lines: String,
}

fn next_step(editor: Editor, homes: &Homes) -> Result<NextStep, Error> {
    Ok(match editor {
        Editor::Nvim | Editor::Vim => NextStep {
            instruction: "Restart the editor. For its help, run `:helptags ALL` once, then \
                          `:help strata`.",
            lines: String::new(),
        },
        Editor::Emacs => NextStep {
            instruction: "Add to your init file:",
            lines: emacs_lines(&Plugin::Emacs.directory(homes)),
        },
        Editor::Vscode => NextStep {
            instruction: "Build and install the extension, with Node.js 20 or later:",
            lines: vscode_lines(&Plugin::Vscode.directory(homes)),
        },
        Editor::Helix => NextStep {
            instruction: "Add to Helix's languages.toml, or run `strata setup helix --write`:",
            lines: HELIX.lines(&tools())?,
        },
        Editor::Zed => NextStep {
            instruction: "Add to Zed's settings.json, or run `strata setup zed --write`:",
            lines: ZED.lines(&tools())?,
        },
        Editor::Kate => NextStep {
            instruction: "Add under Settings > LSP Client > User Server Settings:",
            lines: KATE.to_owned(),
        },
        Editor::Sublime => NextStep {
            instruction: "Install the LSP package, and add to LSP.sublime-settings (untested):",
            lines: SUBLIME.to_owned(),
        },
    })
}

fn emacs_lines(directory: &Path) -> String {
    let escaped = directory
        .to_string_lossy()
        .replace('\\', r"\\")
        .replace('"', "\\\"");
    format!("(add-to-list 'load-path \"{escaped}\")\n(require 'strata)\n(global-strata-mode 1)\n")
}

fn vscode_lines(directory: &Path) -> String {
    let quoted = shell_word(&directory.to_string_lossy());
    format!("cd {quoted}\nnpm ci && npm run package\ncode --install-extension strata.vsix\n")
}

const KATE: &str = r#"{
  "servers": {
    "strata": {
      "command": ["strata", "lsp"],
      "highlightingModeRegex": "^(None|Markdown|CoffeeScript)$",
      "documentLanguageId": false
    }
  }
}
"#;

const SUBLIME: &str = r#"{
  "clients": {
    "strata": { "enabled": true, "command": ["strata", "lsp"], "selector": "source | text" }
  }
}
"#;
