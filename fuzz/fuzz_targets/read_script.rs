#![no_main]

use at_core::read::Notation;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| at_fuzz::read(Notation::Script, bytes));
