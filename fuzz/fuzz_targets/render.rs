#![no_main]

use at_template::{Engine, Limits, Source};

const NAMES: [&str; 8] = [
    "main.at",
    "main.html.at",
    "main.ats",
    "main.fbld",
    "main.html.fbld",
    "main.vex",
    "main.html.vex",
    "main.xml.at",
];

const DATA: &str = r#"{
    "s": "a <b> & 'é'\n", "x": "X", "y": "", "n": 3, "big": 18446744073709551615, "half": 0.5,
    "xs": [1, 2, 3], "m": {"z": 1, "a": [null]}, "u": "javascript:go()", "on": true,
    "user": {"name": "Ada", "mail": null}, "states": ["Paid", {"Late": {"days": 9}}, {"Part": 5}]
}"#;

fn library(name: &str) -> Option<&'static str> {
    Some(match name {
        "base.at" => "<title>@block(title){Site}</title>\n  @block(body) {\n    empty\n  }\n",
        "ui.at" => "@let(mark = \"*\")\n@define star(s){@mark@s@mark}\n",
        "b.at" => "- @x\n  - @n\n",
        "lib.fbld" => "@define[em][t] *@t* @@\n",
        "math.ats" => "define double(n): n * 2\n",
        _ => return None,
    })
}

// The first byte picks the notation and escaping. Any template ends in output or an error that can
// be drawn, and streaming gives the same as rendering.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((first, text)) = bytes.split_first() else { return };
    let main = NAMES[usize::from(*first) % NAMES.len()];
    let source = Source::new(main, String::from_utf8_lossy(text));
    let mut engine = Engine::new();
    engine.set_limits(Limits::default().steps(50_000).memory(4 << 20));
    engine.add_command("shout", |text: &str| text.to_uppercase());
    engine.set_loader(move |name| {
        let other = || library(name).map(|text| Source::new(name, text));
        Ok(if name == main { Some(source.clone()) } else { other() })
    });
    let data: serde_json::Value = serde_json::from_str(DATA).expect("valid JSON");
    match engine.render(main, &data) {
        Ok(rendered) => {
            let mut streamed = Vec::new();
            if engine.write_to(main, &data, &mut streamed).is_ok() {
                assert_eq!(rendered, String::from_utf8(streamed).expect("UTF-8"));
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
