//! The schema and defaults that ship in the binary.

mod declaring;
mod keys;

use std::sync::Arc;

use super::layer::Layer;
use super::schema::Schema;
use crate::syntax::Source;

/// The keys that strata knows without any package, and the layer of their defaults.
pub struct Builtin {
    pub schema: Arc<Schema>,
    pub defaults: Arc<Layer>,
}

impl Builtin {
    /// `format_names` are what `strata.formats` can list, all of which it lists by default.
    pub fn new(format_names: &[&str]) -> Self {
        let schema = keys::schema(format_names);
        Self {
            defaults: Layer::new(&Source::none(), schema.default_blocks(&[])),
            schema: Arc::new(schema),
        }
    }
}
