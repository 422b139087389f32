use std::process::Command;

use serde_json::json;

use crate::{output_of, render, seeded, text_of};

#[track_caller]
fn assert_same_lines(ours: &str, theirs: &str) {
    ours.lines().zip(theirs.lines()).for_each(|(ours, theirs)| assert_eq!(ours, theirs));
    assert_eq!(ours.lines().count(), theirs.lines().count());
}

#[test]
#[ignore = "needs GNU date and tzdata"]
fn date_agrees_with_the_system_across_zones_and_summer_time() {
    let format = "%a %A %b %B %C %d %D %e %F %g %G %h %H %I %j %k %l %m %M %N %p %P %q %r %R %s %S %T %u \
        %U %V %w %W %x %X %y %Y %z %:z %::z %Z %c %% %-d %_m %^a %^B %-I %0e %3N";
    let mut rng = seeded();
    let mut seconds: Vec<_> = (0..300).map(|_| rng.i64(-600_000_000..4_000_000_000)).collect();
    // Each hour of the days in 2024 when clocks changed in these zones.
    for day in [19_792, 19_813, 19_819, 20_001, 20_023, 20_030] {
        seconds.extend(
            (0..24).flat_map(|hour| [-1, 0].map(|early| day * 86_400 + hour * 3600 + early)),
        );
    }
    let input: String = seconds.iter().map(|second| format!("@{second}\n")).collect();
    let template = "@for (s in seconds) {\n@date(s, format, zone)\n}";
    let zones =
        "UTC Europe/London America/New_York America/St_Johns Asia/Kathmandu Australia/Lord_Howe";
    for zone in zones.split(' ') {
        let system = |input: &str, format: &str| {
            output_of(
                Command::new("date").env("TZ", zone).args(["-f", "-", &format!("+{format}")]),
                input,
            )
        };
        let ours = |seconds| {
            render("t", template, json!({"seconds": seconds, "format": format, "zone": zone}))
        };
        let theirs = system(&input, format);
        assert_same_lines(&ours(json!(seconds)), &theirs);
        let written = system(&input, "%FT%T%:z");
        assert_same_lines(&ours(written.lines().collect()), &theirs);
    }
}

#[test]
#[ignore = "needs GNU printf"]
fn printf_agrees_with_the_system() {
    let mut rng = seeded();
    let (mut calls, mut format, mut words) = (Vec::new(), String::new(), Vec::new());
    for _ in 0..4000 {
        let letter = char::from(rng.choice(*b"sdiuxXofFeEgG").unwrap());
        let flags: &[&str] = match letter {
            's' => &["", "-"],
            'd' | 'i' | 'u' => &["", "-", "+", " ", "0"],
            _ => &["", "-", "+", " ", "0", "#"],
        };
        let width = text_of(&mut rng, &["", "1", "7", "14"], 1);
        let precision = text_of(&mut rng, &["", "", ".", ".0", ".2", ".5", ".20"], 1);
        let conversion = format!("%{}{width}{precision}{letter}", text_of(&mut rng, flags, 3));
        let whole = rng.i64(..) >> rng.u32(20..64);
        let (value, word) = match letter {
            's' => (json!("abcdef"), "abcdef".to_owned()),
            'd' | 'i' | 'u' | 'x' | 'X' | 'o' => (json!(whole), whole.to_string()),
            // All its digits, since the system reads a longer float.
            _ => {
                let float = whole as f64 / 2_f64.powi(rng.i32(0..40));
                (json!(float), format!("{float:.40}"))
            }
        };
        let line = format!("{} {word} [{conversion}]\n", conversion.replace('%', "%%"));
        calls.push(json!([line, value]));
        format += &line;
        words.push(word);
    }
    let ours = render(
        "t",
        "@for ((line, value) in calls) {@printf(line, value)}",
        json!({"calls": calls}),
    );
    let lines: Vec<_> = format.split_inclusive('\n').collect();
    let system = |(lines, words): (&[&str], &[String])| {
        output_of(Command::new("printf").arg(lines.concat()).args(words), "")
    };
    assert_same_lines(
        &ours,
        &lines.chunks(500).zip(words.chunks(500)).map(system).collect::<String>(),
    );
}

#[test]
#[ignore = "needs Python"]
fn title_case_and_decimal_rounding_agree_with_python() {
    let python =
        |script: &str, input: &str| output_of(Command::new("python3").args(["-c", script]), input);
    // Later versions of Unicode give capitals to letters that had none, all outside these ranges.
    let ranges = ['A'..='ƚ', 'Ǆ'..='ǳ', 'ΐ'..='\u{587}', 'ა'..='ჿ', 'Ḁ'..='ῼ', 'ﬀ'..='ﬗ'];
    let letters: String = ranges
        .into_iter()
        .flatten()
        .filter(|c| c.is_alphabetic())
        .flat_map(|c| [c, '\n'])
        .collect();
    let theirs = python("import sys; print(sys.stdin.read().title(), end='')", &letters);
    assert_same_lines(&render("t", "@title(letters)", json!({"letters": letters})), &theirs);

    let mut rng = seeded();
    let mut digits = || text_of(&mut rng, &["0", "9", "5", "4", "99999999", "12345678"], 4);
    let numbers: String = (0..2000).map(|_| format!("{}.{}\n", digits(), digits())).collect();
    let theirs = python(
        "import decimal, sys\nfor n in sys.stdin: print(f'{decimal.Decimal(n):.2f}')",
        &numbers,
    );
    let ours =
        render("t", "@for (n in numbers.lines()) {\n@fixed(n, 2)\n}", json!({"numbers": numbers}));
    assert_same_lines(&ours, &theirs);
}
