#![no_main]

use at_core::translate::Catalogue;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = Catalogue::read("de.po", bytes) {
        assert!(error.to_string().contains("de.po"));
    }
});
