//! Builds a schema a keyword at a time, so that the built-in keys read as a list.

use std::sync::Arc;

use serde_json::Value;

use crate::settings::schema::{Schema, Type};
use crate::settings::table::Setting;
use crate::syntax::Span;

pub(super) fn of(kind: Type) -> Schema {
    Schema::default().or(kind)
}

impl Schema {
    pub(super) fn or(mut self, kind: Type) -> Self {
        self.types.push(kind);
        self
    }

    pub(super) fn about(mut self, description: &str) -> Self {
        self.description = Some(description.to_owned());
        self
    }

    pub(super) fn by_default(mut self, value: impl Into<Value>) -> Self {
        self.default = Some(unwritten(value.into()));
        self
    }

    /// Adds the default where `selector` matches.
    pub(super) fn in_scope(mut self, selector: &str, value: impl Into<Value>) -> Self {
        let default = unwritten(value.into());
        self.scopes.push((selector.to_owned(), default));
        self
    }

    pub(super) fn at_least(mut self, minimum: f64) -> Self {
        self.minimum = Some(minimum);
        self
    }

    pub(super) fn at_most(mut self, maximum: f64) -> Self {
        self.maximum = Some(maximum);
        self
    }

    pub(super) fn choice(mut self, value: &str, description: &str) -> Self {
        self.choices.insert(value.into(), Some(description.into()));
        self
    }

    pub(super) fn one_of(mut self, values: &[&str]) -> Self {
        for value in values {
            self.choices.insert(Value::from(*value), None);
        }
        self
    }

    pub(super) fn items(mut self, item: Self) -> Self {
        self.items = Some(Arc::new(item));
        self
    }

    pub(super) fn key(mut self, name: &str, schema: Self) -> Self {
        self.properties.insert(name.to_owned(), Arc::new(schema));
        self
    }

    pub(super) fn other_keys(mut self, schema: Self) -> Self {
        self.additional = Some(Arc::new(schema));
        self
    }

    pub(super) fn closed(mut self) -> Self {
        self.closed = true;
        self
    }
}

/// A value that stands in no file.
fn unwritten(value: Value) -> Setting {
    Setting::from_value(&value, Span::default(), Span::default())
}
