//! What holds for any document.

use at_typeset::{Mode, Typesetter};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use unicode_width::UnicodeWidthStr;

use crate::typeset;

/// None of these prints a letter, and together they take at most 14 columns from a line.
const INSTRUCTIONS: &str = "cnt cntln lft lftln rght rghtln brndl{2} brndl{0} rindn{3} rindn{-1} setindl{2} \
    line tab{3} tab{50} vtab{1} pgbr pgeven pgodd footnote{1234567890} setfootnote{+;#} hardnl softnl \
    bart eart bnum enum wrap nowrap startswith{>} startswithnothing ss @ b bb eb i bu eu blnk \
    cl{red} bcl{blue} bg fg rgb{1;2;3}";

/// Lines, each with the text that it must print.
fn lines() -> impl Strategy<Value = Vec<(String, String)>> {
    let instruction = prop::sample::select(INSTRUCTIONS.split(' ').collect::<Vec<_>>());
    let text = "( {0,3}([a-z]{1,9}|[a-z]{30,50}|[日本é]{1,12}|e\u{301})){0,5} ?";
    let line = (prop::collection::vec(instruction, 0..3), text).prop_map(|(instructions, text)| {
        match instructions[..] {
            [] => (format!("{text}\n"), text),
            _ => (format!("@{} {text}\n", instructions.join(";")), text),
        }
    });
    prop::collection::vec(line, 0..25)
}

fn letters(text: &str) -> String {
    text.chars().filter(|next| next.is_ascii_lowercase() || !next.is_ascii()).collect()
}

fn without_escapes(text: &str) -> String {
    let mut parts = text.split('\x1b');
    parts.next().into_iter().chain(parts.map(|part| part.split_once('m').unwrap().1)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 400, ..ProptestConfig::default() })]

    #[test]
    fn lines_fit_and_lose_nothing_in_either_mode(lines in lines(), width in 16..60_usize) {
        let (source, text): (String, String) = lines.into_iter().unzip();
        let plain = typeset(Typesetter::new().width(width), &source).unwrap();
        for line in plain.lines() {
            prop_assert!(line.width() <= width && !line.ends_with(' '), "{line:?}");
        }
        prop_assert_eq!(letters(&plain), letters(&text));
        let styled = typeset(Typesetter::new().width(width).mode(Mode::Terminal), &source).unwrap();
        prop_assert_eq!(without_escapes(&styled), plain);
    }

    #[test]
    fn words_that_fit_stay_whole_and_fill_their_lines(words in prop::collection::vec("[a-z]{1,12}", 1..60), width in 12..40_usize) {
        let output = typeset(Typesetter::new().width(width), &words.join("\n")).unwrap();
        let lines: Vec<_> = output.lines().filter(|line| !line.starts_with('-')).collect();
        prop_assert_eq!(lines.join(" "), words.join(" "));
        for pair in lines.windows(2) {
            prop_assert!(pair[0].len() + 1 + pair[1].split(' ').next().unwrap().len() > width);
        }
    }

    #[test]
    fn noise_gives_text_or_an_error_with_a_place(
        source in "(@|\n@|\n|;|\\{|\\}| |é|日|\t|-|1|b|x|set|tab|indn|footnote|meta|:|hex|bnum){0,30}",
        width in 1..12_usize,
    ) {
        match typeset(Typesetter::new().width(width), &source) {
            Ok(output) => prop_assert!(output.lines().all(|line| line.width() <= width)),
            Err(error) => prop_assert!(error.diagnostics().all(|diagnostic| diagnostic.location().is_some())),
        }
    }
}
