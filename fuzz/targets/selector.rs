//! A selector, a line break and a scope: no panic, and spacing changes nothing.

#![no_main]

use strata_fuzz::settings::{Scope, Selector};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (written, names) = text.split_once('\n').unwrap_or((text, ""));
    let ((selector, error), scope) = (Selector::parse(written), Scope::new([names]));
    if let Some(strength) = selector.strength(&scope) {
        assert!(strength.depth < scope.names().len() && strength.parts <= scope.names().len());
    }
    selector.reaches_below(names, &|class| class.len() > 2);
    selector.strength(&Scope::new(selector.example()));
    if error.is_none() {
        assert_eq!(Selector::parse(&format!("  {written}")), (selector, None));
    }
});
