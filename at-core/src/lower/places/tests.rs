//! What is left for the sink to do. That the bytes stay the same is tested with the evaluator.

use crate::diagnostic::Error;
use crate::lower::{Options, lower};
use crate::program::{Body, Program, Route, Stmt};
use crate::source::Source;

fn lowered(template: &str) -> Result<Program, Error> {
    lower("page.html", &Options::new(&|name: &str| Ok(Source::new(name, template))))
}

/// Direct text as it is, tracked text in `«»`, a print as its escaper or `?`, and `!` for `SetPlace`.
fn outline(program: &Program, stmts: &[Stmt], follow_calls: bool) -> String {
    let list = |stmts: &[Stmt]| outline(program, stmts, follow_calls);
    let one = |stmt: &Stmt| match stmt {
        Stmt::Text(text, Route::Direct) | Stmt::Indent(text, Route::Direct) => text.clone(),
        Stmt::Text(text, _) | Stmt::Indent(text, _) => format!("«{text}»"),
        Stmt::Print(_, Some(escaper)) => format!("[{escaper:?}]"),
        Stmt::Print(..) => "[?]".to_owned(),
        Stmt::SetPlace(_) => "!".to_owned(),
        Stmt::If(arms, otherwise) => format!("({}|{})", list(&arms[0].body), list(otherwise)),
        Stmt::For(each) => format!("({})*", list(&each.body)),
        Stmt::Tentative { prefix, body } => list(prefix) + &list(body),
        Stmt::Call { function, .. } => match &program.function(*function).body {
            Body::Text(body) if follow_calls => format!("call({})", outline(program, body, false)),
            _ => "call".to_owned(),
        },
        _ => String::new(),
    };
    stmts.iter().map(one).collect()
}

#[test]
fn output_is_direct_wherever_the_place_is_known() {
    let cases = [
        ("<a href=\"@u?q=@q\">@x</a>", "<a href=\"[Url]?q=[UrlQuery]\">[Text]</a>"),
        ("<p title=\"@(\"<\")\">@raw(x)", "<p title=\"&lt;\">[None]"),
        ("<input@if(a){ checked} value=\"@x\">", "<input( checked|) value=\"[Quoted]\">"),
        ("<p class=\"a@if(a){ b} @x\">", "<p class=\"a( b|) [Quoted]\">"),
        ("<script>[@for(x in xs){@x,}]</script>", "<script>[([ScriptValue],)*]</script>"),
        ("@define f(v){<b>@v</b>}@f(x)@f{<i>@y}", "<b>[Text]</b><b><i>[Text]</b>"),
        // The ways disagree, so the sink is told where each of them ends.
        ("<a href=\"@if(a){/}@x\">@y", "<a href=\"(/!|!)[?]\">[Text]"),
        ("<a href=\"@if(a){/}b@if(c){?}d@x\">", "<a href=\"(/!|!)«b»(?!|)«d»[?]\">"),
        ("<a href=\"@for(x in xs){@x}\">@y", "<a href=\"!([?]!)*\">[Text]"),
        // Trusted text that can be seen leaves the place known, and other such text does not.
        ("@let(t = @{<i>@x})<p>@t@t</p>@y", "<p>![?]![?]</p>[Text]"),
        ("<p>@([@{<i>}, @{<b>}][n])</p>@y", "<p>![?]«</p>»[?]"),
        (
            "@define tree(n){<li>@n.name@for(c in n.kids){@tree(c)}</li>}<ul>@tree(root)</ul>@y",
            "<ul>call(<li>[Text](call)*</li>)</ul>[Text]",
        ),
    ];
    for (template, expected) in cases {
        let program = lowered(template).unwrap();
        let Body::Text(main) = &program.main else { panic!("{template} is not a template") };
        assert_eq!(outline(&program, main, true), expected, "{template}");
    }
}

#[test]
fn refusals_are_found_at_load_and_point_at_the_data() {
    let cases = [
        ("<p class=@x id=@y>", vec![11, 17]),
        ("@if(a){<p @x>}", vec![12]),
        ("<a href=\"@x://@y\">", vec![11]),
        ("@let(t = @{-@x})<p a=@t b=@t>", vec![14]),
        ("@define f(n){@n.a@for(c in n.b){@f(c)}}<@f(x)>", vec![15]),
        ("@([@{a}, @{b}][n])<p a=@x>", vec![25]),
    ];
    for (template, expected) in cases {
        let error = lowered(template).expect_err(template);
        let columns = error.diagnostics().map(|found| found.location().unwrap().column());
        assert_eq!(columns.collect::<Vec<_>>(), expected, "{template}");
    }
}

#[test]
fn places_that_never_settle_take_bounded_work() {
    let loops = format!("{}@y{}", "@for(x in xs){<pre>@if(x){<svg>}".repeat(30), "}".repeat(30));
    lowered(&loops).unwrap();
    lowered("@define f(n){<pre>@if(n){@f(n - 1)<svg></svg>@f(n - 2)}}@f(x)@y").unwrap();
    let doubling: String =
        (0..60).map(|n| format!("@let(t{} = @{{@t{n}<pre>@t{n}}})", n + 1)).collect();
    lowered(&format!("@let(t0 = @{{@x}}){doubling}@t60")).unwrap();
}
