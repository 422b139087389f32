#![no_main]

use at_convert::Dialect::{Ansible, Askama, Chat, Jinja, Tera1, Tera2};
use at_convert::{Options, Source, Template, convert};
use at_core::read::{Notation, read};
use at_core::tree::Tree;

// The first byte picks the dialect. What is called whole can be read.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((first, text)) = bytes.split_first() else { return };
    let Ok(source) = Source::decode("t.html", text.to_vec()) else { return };
    let dialect = [Jinja, Ansible, Chat, Tera1, Tera2, Askama][usize::from(*first) % 6];
    let Ok(conversion) = convert(&[Template::new("t.html", source)], &Options::new(dialect)) else {
        return;
    };
    for file in conversion.files.iter().filter(|file| file.is_whole) {
        let source = Source::new(&*file.name, &*file.text);
        let tree = read(Notation::of(&file.name), &source, 0, false, &mut Tree::default());
        assert!(tree.is_ok(), "{}", file.text);
    }
});
