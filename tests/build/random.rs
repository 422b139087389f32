//! Random, well-typed templates over the `Data` of `tests/random/data.rs`, which they know as `d`.
//!
//! Each rule is a piece of source in which `<Kind>` stands for something of that kind, and
//! `<x:Kind>` declares a variable `x` that the rest of the rule can use.

use fastrand::Rng;

/// A kind, the rules that end it, and the rules that go on.
pub type Rules = (&'static str, &'static [&'static str], &'static [&'static str]);

#[rustfmt::skip]
pub const GRAMMAR: &[Rules] = &[
    ("Int", &["d.small", "d.signed", "d.zero", "d.id", "d.pair.0", "d.boxed", "0", "1", "2", "7", "(-3)"], &[
        "(<Int> + <Int>)", "(<Int> - <Int>)", "(<Int> * <Int>)", "(<Int> / <Int>)", "(<Int> % 5)", "(-<Int>)",
        "(<Wide> + <Int>)", "(<Wide> * <Wide>)", "(<Wide> / 3)", "<Wide>", "<Person>.age", "<Text>.len()",
        "<Ints>.len()", "<People>.len()", "<Ints>.sum()", "(<Ints>.max() ?? 0)", "(<Ints>.min() ?? <Int>)",
        "(<Ints>[<Small>] ?? -1)", "<Ints>.get(<Small>, 9)", "(d.maybe_int ?? <Int>)", "<Int>.abs()",
        "<Int>.max(<Int>)", "(d.ranks[<Text>] ?? 0)", "d.hashed.get(<Text>, <Int>)", "(d.ranks.gold ?? 5)",
        "(if <Bool>: <Int> else: <Int> end)", "d.ranks.values().sum()", "(<Person>.boss?.age ?? 0)",
    ]),
    ("Small", &["0", "1", "2", "(d.small % 4)", "d.zero"], &[]),
    ("Wide", &["d.big", "d.huge", "d.vast", "9007199254740993"], &[]),
    ("Float", &["d.ratio", "d.single", "0.5", "2.0"], &[
        "(<Float> + <Float>)", "(<Float> * <Int>)", "(<Int> / <Float>)", "(<Float> - <Wide>)",
        "<Person>.score", "float(<Int>)", "(-<Float>)", "(if <Bool>: <Float> else: <Int> end)",
    ]),
    ("Text", &["d.text", "d.other", "d.letter", "d.pair.1", "\"gold\"", "\"<a b>\"", "\"\""], &[
        "<Person>.name", "(<Person>.nick ?? <Text>)", "(d.maybe_text ?? \"-\")", "(<Text> ++ <Text>)",
        "(<Text> ++ <Int>)", "<Text>.upper()", "<Text>.title()", "<Text>.trim()", "head(<Text>)", "tail(<Text>)",
        "<Text>.replace(\"a\", <Text>)", "<Text>.truncate(3)", "<Text>.pad_start(6)", "<Text>.reverse()",
        "<Text>.slugify()", "<Text>[1..3]", "(<Text>[<Small>] ?? \"\")", "<Texts>.join(<Text>)", "<Ints>.join(\",\")",
        "(<Texts>.first() ?? \"\")", "(<Texts>.last() ?? \"\")", "str(<Float>)", "<Float>.fixed(2)",
        "<Int>.thousands()", "json(<Any>)", "(d.by_id[<Small>] ?? \"?\")", "d.level", "d.html", "urlencode(<Text>)",
        "(if <Bool>: <Text> else: <Text> end)", "(@{<Inline>})", "<Text>.indent(2)",
        "<Text>[<Small>..]", "yaml(<Any>)", "aligned(<Text>)", "printf(\"%3s%d\", <Text>, <Int>)", "kind(<Any>)",
    ]),
    ("Bool", &["d.flag", "true", "(d.maybe_int == none)", "(d.level == \"Low\")"], &[
        "(<Int> < <Int>)", "(<Int> == <Int>)", "(<Wide> > <Float>)", "(<Wide> >= <Wide>)", "(<Float> != <Float>)",
        "(<Text> == <Text>)", "(<Text> <= <Text>)", "(<Any> && <Any>)", "(<Any> || <Any>)", "(!<Any>)",
        "(<Int> in <Ints>)", "(<Text> in <Texts>)", "(<Text> in <Text>)", "(<Text> in d.ranks)", "(<Small> in d.by_id)",
        "<Texts>.contains(<Text>)", "<People>.is_empty()", "<People>.any(|<p:Person>| <Any>)",
        "<Ints>.all(|<n:Int>| <Bool>)", "(<Ints> == <Ints>)", "(<Person> == <Person>)", "(<Person>.nick != none)",
        "defined(<Ints>[<Small>])", "defined(d.hashed[<Text>])", "defined(d.ranks.gold)", "defined(<Person>.boss.nick)",
    ]),
    ("Person", &["d.owner"], &[
        "(<People>.first() ?? d.owner)", "(<People>[-1] ?? <Person>)", "(<Person>.boss ?? d.owner)",
        "(if <Bool>: <Person> else: <Person> end)",
    ]),
    ("State", &["d.state"], &["<Person>.state"]),
    ("Ints", &["d.numbers", "d.queue", "[3, 1, 2]", "(0..<Small>)"], &[
        "[<Int>, <Int>]", "<Ints>.sort()", "<Ints>.reverse()", "<Ints>.unique()", "<Ints>.take(<Small>)",
        "<Ints>.skip(<Small>)", "<Ints>[<Small>..3]", "(<Ints> ++ <Ints>)", "<Ints>.filter(|<n:Int>| <Bool>)",
        "<Ints>.map(|<n:Int>| <Int>)", "<People>.map(|<p:Person>| <Int>)", "d.hashed.values()", "d.by_id.keys()",
        "<Ints>.sort_by(|<n:Int>| <Int>)", "(d.maybe_list ?? [])", "(if <Bool>: <Ints> else: <Ints> end)",
    ]),
    ("Texts", &["d.words", "d.set"], &[
        "[<Text>, <Text>]", "<Person>.tags", "<Text>.split(\" \")", "<Texts>.sort()", "<Texts>.unique()",
        "<People>.map(|<p:Person>| <Text>)", "<Texts>.filter(|<t:Text>| <Any>)", "d.ranks.keys()",
        "<Texts>.map(|<t:Text>| <Text>)", "<Texts>.reverse().take(2)",
    ]),
    ("People", &["d.people"], &[
        "<People>.filter(|<p:Person>| <Bool>)", "<People>.sort_by(|<p:Person>| <Text>)", "<People>.reverse()",
        "<People>.sort_by(|<p:Person>| (<Int>, <Text>))", "<People>.skip(<Small>)", "[<Person>, <Person>]",
    ]),
    ("Any", &["d.maybe_int", "d.maybe_text", "d.maybe_list", "d.ranks", "d.hashed", "d.id", "d.pair", "d.unit"], &[
        "<Int>", "<Float>", "<Text>", "<Bool>", "<Bool>", "<Ints>", "<Texts>", "<People>", "<Person>", "<State>",
        "<Person>.boss", "{k: <Int>, t: <Text>}", "<Ints>.chunks(2)", "<People>.group_by(|<p:Person>| <Bool>)",
    ]),
    ("Shown", &["d.maybe_int", "d.maybe_text", "d.unit"], &["<Int>", "<Int>", "<Text>", "<Text>", "<Text>", "<Float>", "<Bool>"]),
    ("Inline", &["a ", "é,", "@(<Shown>)", "@(<Shown>)", "@(<Shown>)"], &[
        "@(<Shown>)<Inline>", "<Inline> <Inline>", "@if(<Any>){<Inline>};", "@if(<Bool>){<Inline>} else if(<Any>){<Inline>} else {<Inline>}",
        "@if(let Some(<n:Int>) = d.maybe_int){@(<Int>)};", "@for(<Loop>){<Inline>} else {none}",
        "@for(<Loop>, sep: \", \"){@loop.index:<Inline>@if(loop.last){.};}",
        "@match(<Int>){@case(0 | 1){<Inline>}@case(<n:Int> if <Bool>){<Inline>}@case(_){other}}",
        "@match((<Bool>, <Text>)){@case((true, \"\")){empty}@case((false, <t:Text>)){<Inline>}@case(_){-}}",
        "@match(<State>){@case(State::Paid){paid}@case(State::Late { days: <n:Int> }){@(<n>)}@case(State::Moved(..)){moved}@case(_){}}",
        "@match(<State>){@case(State::Part(<n:Int>) | State::Moved(<n>, _)){<Inline>}@case(State::Paid | State::Late { .. }){-}}",
        "@ifeq[@(<Text>)][@(<Shown>)][same][@(<Shown>)];", "@twice{<Inline>};", "@wrap(<Shown>){<Inline>};",
        "@spell(<Text>);", "@apply(<Ints>, |<n:Int>| <Shown>);", "@count(<Small>);",
        "@for(<Loop>, sep: \",\"){<Jump><Inline><Jump>.}", "@for(<Loop> if <Bool>){@loop.remaining<Inline>@(loop.next == none)}",
        "@for(<n:Int> in d.numbers){@(loop.previous ?? <Int>)/@loop.length;}",
        "@{@var(<n:Int> = 1)@for(p in d.people){@set(<n> += <Int>)<Jump><Inline>}@(<Int>)};",
    ]),
    ("Jump", &[], &["@if(<Bool>){@break()};", "@if(<Bool>){@continue()}@(\"\")", "@if(<Bool>){<Inline>@continue()};"]),
    ("Loop", &["<n:Int> in d.numbers", "(<t:Text>, <n:Int>) in d.ranks", "(<t:Text>, <n:Int>) in d.hashed"], &[
        "<Ints>|<n:Int>", "<Texts>|<t:Text>", "<People>|<p:Person>", "<People>|<p:Person>", "d.maybe_list|<n:Int>",
        "<People>.enumerate()|(<n:Int>, <p:Person>)", "<Ints>.zip(<Texts>)|(<n:Int>, <t:Text>)",
        "<People>.group_by(|<p:Person>| <Int>)|(<n:Int>, <g:People>)", "<Texts>.chunks(2)|<c:Texts>",
    ]),
    ("Lines", &["<Inline>", "line"], &[
        "<Inline>\n<Lines>", "<Lines>\n\n<Lines>", "x\n  <Lines>", "@if (<Any>) {\n  <Lines>\n}",
        "@if (<Bool>) {\n  <Lines>\n} else {\n  <Lines>\n}", "@for (<Loop>) {\n  <Lines>\n}",
        "@for (<Loop>, sep: \",\") {\n  <Lines>\n}", "@section(<Shown>){\n  <Lines>\n}", "@tree(d.tree)",
        "<Let>\n<Lines>", "<Let>\n<Lines>",
        "@for (<Loop>, sep: \",\") {\n  @if (<Bool>) {\n    @continue()\n  }\n  <Lines>\n  @if (<Bool>) {@break()}\n  <Lines>\n}",
        "@var(<t:Text> = \"\")\n@for (p in d.people) {\n  @set(<n> ++= <Text>)\n  <Lines>\n}\n<Inline>",
        "@var(<l:Ints> = [])\n@if (<Any>) {\n  @set(<n> = <Ints>)\n}\n<Lines>",
    ]),
    ("Let", &[], &["<Int>|<n:Int>", "<Text>|<t:Text>", "<Person>|<p:Person>", "<People>|<g:People>", "<Ints>|<l:Ints>"]),
    ("Markup", &[], &[
        "<p title=\"<Inline>\"><Inline></p>", "<a href=\"@(<Text>)\">x</a>", "<a href=\"/<Inline>?q=<Inline>\">x</a>",
        "<script>f(@(<Any>), \"@(<Text>)\")</script>", "<b onclick=\"f(@(<Any>))\" style=\"top: @(<Shown>)\">",
        "<div>\n  <Lines>\n</div>", "<pre>\n<Lines>\n</pre>", "@twice{<i><Inline></i>}@raw(<Text>);",
        "@for(<Loop>){<a href=\"/<Jump><Inline>\">x</a>}",
    ]),
];

/// What the rules call. Only those that a template uses are put in front of it.
const DEFINITIONS: &[(&str, &str)] = &[
    ("@twice", "@define twice(s){@s@s.trim()}\n"),
    ("@wrap", "@define wrap(a, end = \")\", body){(@a:@body@end}\n"),
    ("@spell", "@define spell(s){@if(s){@head(s)-@spell(tail(s))}}\n"),
    ("@count", "@define count(n){@if(n > 0){@count(n - 1)@n}}\n"),
    ("@apply", "@define apply(all, f){@for(x in all){@f(x)/}}\n"),
    ("@section", "@define section(title, body) {\n  # @title\n    @body\n}\n"),
    (
        "@tree",
        "@define tree(n) {\n  - @n.label\n    @for (c in n.children) {\n      @tree(c)\n    }\n}\n",
    ),
];

pub struct Generator {
    grammar: &'static [Rules],
    rng: Rng,
    /// The variables in scope, and their kinds.
    scope: Vec<(String, String)>,
    declared: usize,
}

impl Generator {
    pub fn new(grammar: &'static [Rules], seed: u64) -> Generator {
        Generator { grammar, rng: Rng::with_seed(seed), scope: Vec::new(), declared: 0 }
    }

    /// A template's name and source.
    pub fn template(&mut self, html: bool) -> (&'static str, String) {
        let (name, rule) =
            if html { ("t.html", "<Markup>\n<Markup>") } else { ("t.txt", "<Lines>\n<Inline>\n") };
        let body = self.fill(rule, 5);
        self.scope.clear();
        let used = DEFINITIONS.iter().filter(|(call, _)| body.contains(call));
        (name, used.map(|(_, definition)| *definition).collect::<String>() + &body)
    }

    fn make(&mut self, (kind, ends, more): &Rules, depth: usize) -> String {
        let variables: Vec<_> = self.scope.iter().filter(|(_, own)| own == kind).collect();
        let stops = more.is_empty() || (!ends.is_empty() && (depth == 0 || self.rng.u8(..10) < 2));
        if !variables.is_empty() && self.rng.u8(..10) < if stops { 8 } else { 3 } {
            return variables[self.rng.usize(..variables.len())].0.clone();
        }
        let rules = if stops { ends } else { more };
        let (rule, depth) = (rules[self.rng.usize(..rules.len())], depth.saturating_sub(1));
        // These two give a value and then a pattern, whose variables outlast the rule.
        if let ("Loop" | "Let", Some((value, pattern))) = (*kind, rule.rsplit_once('|')) {
            let value = self.scoped(value, depth);
            let pattern = self.fill(pattern, depth);
            return match *kind {
                "Loop" => format!("{pattern} in {value}"),
                _ => format!("@let({pattern} = {value})"),
            };
        }
        if *kind == "Loop" { self.fill(rule, depth) } else { self.scoped(rule, depth) }
    }

    fn scoped(&mut self, rule: &str, depth: usize) -> String {
        let outer = self.scope.len();
        let text = self.fill(rule, depth);
        self.scope.truncate(outer);
        text
    }

    fn fill(&mut self, rule: &str, depth: usize) -> String {
        let (mut text, mut rest) = (String::new(), rule);
        while let Some((before, after)) = rest.split_once('<') {
            text += before;
            let (hole, after_hole) = after.split_once('>').unwrap_or(("", after));
            let Some(filled) = self.hole(hole, depth) else {
                text.push('<');
                rest = after;
                continue;
            };
            let line = text.rsplit('\n').next().unwrap_or_default();
            let indent = &line[..line.len() - line.trim_start().len()];
            text += &filled.replace('\n', &format!("\n{indent}"));
            rest = after_hole;
        }
        text + rest
    }

    fn hole(&mut self, hole: &str, depth: usize) -> Option<String> {
        if hole == "n" {
            return self.scope.last().map(|(name, _)| name.clone());
        }
        let (letter, kind) = hole.split_once(':').unwrap_or(("", hole));
        let rules = self.grammar.iter().find(|(own, ..)| *own == kind)?;
        if letter.is_empty() {
            return Some(self.make(rules, depth));
        }
        self.declared += 1;
        self.scope.push((format!("{letter}{}", self.declared), kind.to_owned()));
        self.hole("n", depth)
    }
}
