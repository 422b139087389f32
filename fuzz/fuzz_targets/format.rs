#![no_main]

use at_editor::format;

// The length picks the notation. What is formatted stays as it is.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let name = ["t.html.at", "t.at", "t.ats"][text.len() % 3];
    if let Ok(formatted) = format(name, text) {
        assert_eq!(format(name, &formatted).ok().as_ref(), Some(&formatted));
    }
});
