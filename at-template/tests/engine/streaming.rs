use std::io;

use at_template::{ErrorKind, Limits, context};

use crate::engine_with;

#[derive(Default)]
struct Parts(Vec<Vec<u8>>);

impl io::Write for Parts {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.push(bytes.to_vec());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_stream_has_the_bytes_of_a_render_in_little_memory() {
    let template = "[\n  @for (i in 0..n, sep: \",\") {\n    @if (i % 3 == 0) {\n      @if(i % 2 == 0){é@i}\n    }\n    @if (i % 5 == 0) {\n      @blank\n      x\n    }\n  }\n]\n";
    for name in ["t.txt", "t.html"] {
        let mut engine = engine_with(name, template);
        let data = context! { n => 60_000, blank => "" };
        let page = engine.render(name, &data).unwrap();
        engine.set_limits(Limits::default().memory(page.len() / 8));
        assert_eq!(engine.render(name, &data).unwrap_err().kind(), ErrorKind::Limit);
        let mut parts = Parts::default();
        engine.write_to(name, &data, &mut parts).unwrap();
        assert!(parts.0.len() > 8);
        assert!(parts.0.concat() == page.as_bytes());
    }
}

#[test]
fn a_failed_render_writes_nothing() {
    let mut out = Vec::new();
    assert!(engine_with("t", "before @missing after").write_to("t", (), &mut out).is_err());
    assert_eq!(out, b"");
}

#[test]
fn a_full_writer_is_an_error() {
    let error =
        engine_with("t", "longer than three").write_to("t", (), &mut [0_u8; 3][..]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
}

#[test]
fn a_buffering_writer_is_flushed() {
    let mut engine = engine_with("t", "hello");
    engine.add_template("s.ats", "define f(): print(\"hello\")\nf()").unwrap();
    let full = || io::BufWriter::new(io::Cursor::new([0_u8; 2]));
    assert_eq!(engine.write_to("t", (), full()).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(engine.run("s.ats", (), full()).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(engine.job("s.ats").call("f", &[], (), full()).unwrap_err().kind(), ErrorKind::Io);

    engine.add_template("fails.ats", "print(1)\nerror(\"no\")").unwrap();
    let mut out = io::BufWriter::new(Vec::new());
    assert_eq!(engine.run("fails.ats", (), &mut out).unwrap_err().kind(), ErrorKind::Raised);
    assert_eq!(out.get_ref(), b"1\n");
}

#[test]
fn aligned_text_finds_its_column_after_the_start_of_its_line_is_written() {
    let engine = engine_with("t", "\t@for (i in 0..n) {é@i}@aligned(\"a\\nb\")");
    let mut parts = Parts::default();
    engine.write_to("t", context! { n => 30_000 }, &mut parts).unwrap();
    let page = String::from_utf8(parts.0.concat()).unwrap();
    let (first, second) = page.split_once('\n').unwrap();
    assert!(parts.0.len() > 2);
    assert!(second == format!("\t{}b", " ".repeat(first.chars().count() - 2)));
}

/// A render starts without the machine, and a stream never does.
#[test]
fn a_render_hands_over_to_the_machine_at_any_point() {
    let template = "<p title=\"@title\">@for(row in rows){<tr>@row.name@if(row.cells){@for(cell in row.cells){<td>@cell</td>}}\
                    @if(loop.index0 == odd){@row.name.upper()}@if(let Some(note) = row.note){<a href=\"@note\">}</tr>} else {none}";
    let engine = engine_with("t.html", template);
    for (rows, cells, odd) in
        [(0, 0, 0), (1, 1, 0), (3, 256, 1), (3, 257, 9), (700, 2, 650), (700, 0, 701)]
    {
        let row = |n: usize| context! { name => "<".repeat(n * 9 % 5000), cells => vec![1.5; cells], note => (n % 3 == 1).then_some("a b") };
        let data = context! { title => "\"", odd, rows => (0..rows).map(row).collect::<Vec<_>>() };
        let mut streamed = Vec::new();
        engine.write_to("t.html", &data, &mut streamed).unwrap();
        assert!(
            engine.render("t.html", &data).unwrap().as_bytes() == streamed,
            "{rows} {cells} {odd}"
        );
    }
    let data = context! { title => 1, odd => 9, rows => [context! { name => 1, cells => (1, [2]), note => () }, context! {}] };
    crate::assert_says(
        &engine.render("t.html", &data).unwrap_err(),
        &["1:", "cannot print a list", "no field `name`"],
    );
}
