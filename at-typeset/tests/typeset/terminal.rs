//! Styles, as a terminal reads them.

use at_typeset::{Mode, Typesetter};
use vt100::{Cell, Color};

use crate::typeset;

fn painted(text: &str) -> String {
    typeset(Typesetter::new().width(20).mode(Mode::Terminal), text).unwrap()
}

/// What `look` says of each cell that was written in the first row.
fn first_row<T>(text: &str, look: impl Fn(&Cell) -> T) -> Vec<T> {
    let mut terminal = vt100::Parser::new(10.try_into().unwrap(), 20.try_into().unwrap(), 0);
    terminal.process(painted(text).replace('\n', "\r\n").as_bytes());
    let screen = terminal.screen();
    assert_eq!(screen.attributes_formatted(), "\x1b[m", "a style was left on");
    (0..20)
        .filter_map(|column| screen.cell(0, column))
        .filter(|cell| cell.has_contents())
        .map(look)
        .collect()
}

#[test]
fn effects_nest_and_end_with_their_line_or_area() {
    for (name, is_on) in
        [('b', Cell::bold as fn(&Cell) -> bool), ('i', Cell::italic), ('u', Cell::underline)]
    {
        let text = "a\n@? b\nc\n@b? d\n@? e\n@b?;e? f\n@e? g".replace('?', &name.to_string());
        let marks: String =
            first_row(&text, |cell| if is_on(cell) { '^' } else { '.' }).into_iter().collect();
        assert_eq!(marks, "..^...^^^^^..", "{name}");
    }
}

/// `vt100` does not keep blinking, so this reads the codes.
#[test]
fn blinking_is_selected() {
    let wanted = "\x1b[5ma b c\x1b[0m d \x1b[1;5me\x1b[0m\n";
    assert!(painted("@blnk a\n@bblink b\nc\n@eblink d\n@blink;b e").starts_with(wanted));
}

#[test]
fn colours_go_to_their_layer() {
    use Color::{Default, Idx, Rgb};
    let text = "@bcl{red} a\n@cl{bright-cyan} b\n@rgb{1;2;3} c\n@bg;hex{#0a0B0c} d\n\
                @brgb{4;5;6};fg e\n@bhex{ffffff} f\n@bcl{default};bg;bcl{bright-black} g";
    let colors: Vec<_> =
        first_row(text, |cell| (cell.fgcolor(), cell.bgcolor())).into_iter().step_by(2).collect();
    let wanted = [
        (Idx(1), Default),
        (Idx(14), Default),
        (Rgb(1, 2, 3), Default),
        (Idx(1), Rgb(10, 11, 12)),
        (Idx(1), Rgb(4, 5, 6)),
        (Rgb(255, 255, 255), Rgb(4, 5, 6)),
        (Default, Idx(8)),
    ];
    assert_eq!(colors, wanted);
}

#[test]
fn margins_are_plain_and_styles_carry_over_a_break() {
    let wanted = "  > \x1b[4mone two three\x1b[0m\n  > \x1b[4mfour\x1b[0m\n";
    assert!(painted("@bindn{2};startswith{> };u one two three four").starts_with(wanted));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let text = "@set{v;!};setfootnote{!};startswith{!};meta{!:!}\n@val{v};footnote{!} !"
        .replace('!', "\x1b[2J\u{9b}\x07");
    let output =
        typeset(Typesetter::new().mode(Mode::Terminal).meta(at_typeset::Meta::AtEnd), &text)
            .unwrap();
    assert_eq!(output.matches("\u{fffd}[2J\u{fffd}\u{fffd}").count(), 8);
    assert!(!output.contains(|character: char| character.is_control() && character != '\n'));
}
