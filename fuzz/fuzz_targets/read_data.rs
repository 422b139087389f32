#![no_main]

#[path = "../../at-cli/src/data/mod.rs"]
#[allow(dead_code, unused_imports)]
mod data;

use at_template::Source;

const NAMES: [&str; 7] = ["d.json", "d.yaml", "d.toml", "d.env", "d.csv", "d.tsv", "d.jsonl"];

// The first byte picks the format. What is read is within the engine's limits.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((first, text)) = bytes.split_first() else { return };
    let Ok(source) = Source::decode(NAMES[usize::from(*first) % NAMES.len()], text.to_vec()) else {
        return;
    };
    match data::read_any(&source, None) {
        Ok(data) => {
            drop(at_template::Value::from_serialize(&data).expect("data that the engine takes"))
        }
        Err(error) => assert!(error.location().is_some() && !error.to_string().is_empty()),
    }
});
