//! Texts and buffers here have allocations of their exact size, so that valgrind sees any overrun.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::html::kernels;
use super::{Buffer, Integer, Literal};

fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace('"', "&quot;").replace('\'', "&#39;")
}

fn check_kernels(text: &str, offset: usize) {
    let padding = "-".repeat(offset);
    let exact: Box<str> = format!("{padding}{text}").into();
    let (text, expected) = (&exact[offset..], format!("{padding}{}", escaped(text)));
    for (name, kernel) in kernels() {
        let mut start = String::with_capacity(offset + Buffer::html_len(text) + super::SLACK);
        start.push_str(&padding);
        let mut buffer = Buffer::from_string(start);
        // SAFETY: the text is a `str`, and `kernels` gives only what this processor can run.
        unsafe { buffer.push_counted(text.as_bytes(), kernel) };
        assert_eq!(buffer.as_str(), expected, "{name} at offset {offset}");
    }
    for capacity in [0, offset + 32, offset + 8 * text.len() + 40] {
        let mut buffer = Buffer::with_capacity(capacity);
        buffer.push_str(&padding);
        buffer.push_html(text);
        assert_eq!(buffer.into_string(), expected);
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 2,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    })]

    #[test]
    fn kernels_agree_at_every_length_and_alignment(
        sparse in "([a-z ]{0,40}[&<>\"']){40}",
        dense in "[&<>\"'a]{300}",
        foreign in "[¢¦§¼¾日\\x00-\\x7f]{300}",
    ) {
        for text in [sparse, dense, foreign] {
            for len in (0..=300).filter(|&len| text.is_char_boundary(len)) {
                (0..32).for_each(|offset| check_kernels(&text[..len], offset));
            }
        }
    }
}

#[test]
fn a_lone_special_is_found_anywhere() {
    for len in 1..100 {
        for (at, special) in (0..len).zip("&<>\"'".chars().cycle()) {
            check_kernels(&format!("{}{special}{}", "a".repeat(at), "b".repeat(len - at - 1)), 0);
        }
    }
}

#[test]
fn only_the_five_specials_change() {
    for character in ('\0'..='\u{17f}').chain(['\u{2028}', '\u{10ffff}']) {
        for count in [1, 5, 20, 70] {
            check_kernels(&character.to_string().repeat(count), 0);
        }
    }
}

#[test]
fn integers_print_as_rust_prints_them() {
    fn check<T: Integer + ToString + TryFrom<i128>>(number: i128) {
        let Ok(number) = T::try_from(number) else { return };
        let mut buffer = Buffer::with_capacity(32);
        buffer.push_int(number);
        assert_eq!(buffer.as_str(), number.to_string());
    }
    let edges = (0..39).map(|power| 10_i128.pow(power)).chain((0..127).map(|power| 1 << power));
    let near_edges = edges.flat_map(|edge| [edge - 1, edge, edge + 1, edge / 7 * 5]);
    for number in near_edges.chain(0..20_000).chain((0..10_000).map(|high| high * 10_001)) {
        for number in [number, -number] {
            let unsigned = [check::<u8>, check::<u16>, check::<u32>, check::<u64>, check::<u128>];
            let signed = [check::<i8>, check::<i16>, check::<i32>, check::<i64>, check::<i128>];
            let sizes = [check::<usize>, check::<isize>];
            unsigned.iter().chain(&signed).chain(&sizes).for_each(|check| check(number));
        }
    }
    let mut buffer = Buffer::default();
    buffer.push_int(u128::MAX);
    buffer.push_int(i128::MIN);
    assert_eq!(buffer.as_str(), format!("{}{}", u128::MAX, i128::MIN));
}

#[test]
fn text_is_appended_at_any_length_and_capacity() {
    let all: String = ('!'..='~').collect();
    for len in 0..all.len() {
        let text: Box<str> = all[..len].into();
        for capacity in 0..70 {
            let mut buffer = Buffer::with_capacity(capacity);
            buffer.push_str(&text);
            buffer.push_literal(&Literal::new(&text));
            buffer.push_padded(&text, len / 2);
            buffer.push('é');
            assert_eq!(buffer.into_string(), format!("{text}{text}{}é", &text[..len / 2]));
        }
    }
}

#[test]
#[should_panic = "is_char_boundary"]
fn a_character_is_never_cut_by_truncating() {
    Buffer::from_string("é".to_owned()).truncate(1);
}

#[test]
#[should_panic = "is_char_boundary"]
fn a_character_is_never_cut_by_padding() {
    Buffer::default().push_padded("é", 1);
}
