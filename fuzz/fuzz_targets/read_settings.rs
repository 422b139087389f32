#![no_main]

use std::{env, fs, process};

use at_settings::Settings;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = env::temp_dir().join(format!("at-fuzz-{}", process::id()));
    fs::create_dir_all(&folder).expect("a folder for the settings");
    fs::write(folder.join("at.toml"), bytes).expect("room for the settings");
    if let Err(error) = Settings::of(&folder) {
        assert!(error.to_string().contains("at.toml"));
    }
});
