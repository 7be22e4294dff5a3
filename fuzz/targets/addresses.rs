//! A URI or a path: no panic, and a file's URI leads back to its path.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| strata_fuzz::addresses::check(text));
