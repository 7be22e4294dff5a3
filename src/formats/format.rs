//! What strata knows about one format: its names, where it is looked for, and how it is read.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use super::content::Content;
use super::formatters::Formatter;
use super::reader::Reader;
use crate::syntax::{Node, Source, Syntax, SyntaxError};

/// A handle on a format's descriptor, cheap enough to be part of a cache key.
#[derive(Clone, Copy)]
pub struct Format(pub(super) &'static Descriptor);

/// Everything that differs between formats, so that no other code has to name one.
pub struct Descriptor {
    /// Tells it from every other format.
    pub id: &'static str,
    /// Its name in `strata.formats`. Without one, it cannot be switched off.
    pub switch: Option<&'static str>,
    /// Its files, relative to the directory that they speak for. The first that exists is read.
    pub files: &'static [&'static str],
    /// A file whose name has one of these endings is of this format too, but is not looked for.
    pub name_endings: &'static [&'static str],
    pub search: Search,
    /// `None` for another tool's format, which strata never writes.
    pub shape: Option<Shape>,
    /// Its keys have other names than strata's, so messages quote them as written.
    pub is_mapped: bool,
    /// The editor whose file it is, if that editor also gives language servers their settings.
    pub editor: Option<OtherEditor>,
    pub(super) reading: Reading,
}

/// An editor whose conventions the values in its files follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OtherEditor {
    VsCode,
    Zed,
}

/// Which of the files above a path count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search {
    /// It is read only where something names it.
    Never,
    EveryAncestor,
    /// Every ancestor's up to one that calls itself the root, all resolved together.
    Chain,
    /// Every ancestor's, where one of the roots that it lists holds the path.
    Project,
    /// The nearest one that speaks for the path's language, with those that it extends.
    Nearest(&'static Formatter),
    /// Every ancestor's within the repository, merged as git does.
    Attributes,
}

/// What stands at the top of a file in one of strata's own formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Settings,
    Project,
    Bundle,
}

/// How a file's text becomes its content.
pub(super) enum Reading {
    /// The text is a tree of keys and values.
    Tree {
        parse: fn(&Source) -> Result<Option<Node>, SyntaxError>,
        read: fn(&mut Reader<'_>, Node) -> Content,
    },
    /// The format reads the lines itself.
    Text(fn(&mut Reader<'_>) -> Result<Content, SyntaxError>),
}

impl Descriptor {
    /// Any tree, in the syntax that its suffix names. Other descriptors start from this one.
    pub(super) const DATA: Self = Self {
        id: "data",
        switch: None,
        files: &[],
        name_endings: &[],
        search: Search::Never,
        shape: None,
        is_mapped: false,
        editor: None,
        reading: Reading::by_suffix(|_, root| Content::Data(root)),
    };

    /// The start for a formatter's descriptor.
    pub(super) const FOREIGN: Self = Self {
        is_mapped: true,
        ..Self::DATA
    };
}

impl Reading {
    /// JSON if the file's suffix says so, and otherwise CSON.
    pub(super) const fn by_suffix(read: fn(&mut Reader<'_>, Node) -> Content) -> Self {
        Self::Tree {
            parse: parse_by_suffix,
            read,
        }
    }
}

fn parse_by_suffix(source: &Source) -> Result<Option<Node>, SyntaxError> {
    let syntax = source.path().and_then(Syntax::of).unwrap_or(Syntax::Cson);
    syntax.parse(source.text())
}

impl Format {
    /// Keymaps, menus and the trust list.
    pub const DATA: Self = Self(&Descriptor::DATA);

    /// The key that holds settings, in formats that hold other things too.
    pub fn settings_key(self) -> Option<&'static str> {
        match self.shape? {
            Shape::Project | Shape::Bundle => Some("config"),
            Shape::Settings => None,
        }
    }

    pub fn shape(self) -> Option<Shape> {
        self.shape
    }

    pub fn is_own(self) -> bool {
        self.shape.is_some()
    }

    /// Whether its files are there to hold an editor's settings. A formatter's and git's are not:
    /// strata reads a few values in them, and offers no help with writing them.
    pub fn is_for_editors(self) -> bool {
        !matches!(self.search, Search::Nearest(_) | Search::Attributes)
    }

    /// Whether all of its keys are settings, as opposed to a manifest's or a keymap's data.
    pub fn holds_editor_settings(self) -> bool {
        self.is_own() || (self.is_mapped && self.search == Search::EveryAncestor)
    }

    pub fn is_mapped(self) -> bool {
        self.is_mapped
    }
}

impl Deref for Format {
    type Target = Descriptor;

    fn deref(&self) -> &Descriptor {
        self.0
    }
}

// Formats compare by id, because a constant has no fixed address.
impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Format {}

impl Hash for Format {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.id.hash(hasher);
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.id)
    }
}
