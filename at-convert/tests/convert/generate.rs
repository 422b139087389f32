//! Random Jinja projects, dense in whitespace and in text that At would read as its own.

use fastrand::Rng;

const TEXTS: [&str; 30] = [
    "a", "b c", "é", "a", "x: ", "-", ",", ".b", "(", "[0]", "{ ", " }", "{ a }", "@", "@a", "@@",
    "@//", "|", "|@", "}|", "|{ ", "else { }", "else", "?.a", "::a", "\\", "a", "<p>", "<pre>",
    "</pre>",
];
const SPACES: [&str; 14] = [
    "\n", "\n", "\n", "\n  ", "\n  ", "\n    ", "\n\t", "\n\n", " \n", "\n  \n", " ", "  ", "", "",
];
const NAMES: [&str; 3] = ["u", "v", "w"];

pub struct Generator {
    chance: Rng,
    /// Most tags have lines of their own, as in a template that a person wrote.
    is_orderly: bool,
    marks: u8,
    blocks: usize,
}

#[derive(Clone, Copy, Default)]
struct Context {
    depth: usize,
    in_loop: bool,
    may_jump: bool,
    may_call: bool,
    may_include: bool,
    has_blocks: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let mut chance = Rng::with_seed(seed);
        Generator {
            is_orderly: chance.bool(),
            marks: [0, 0, 2, 6][chance.usize(..4)],
            chance,
            blocks: 0,
        }
    }

    /// The first is the one to render.
    pub fn project(&mut self, extension: &str) -> Vec<(String, String)> {
        let plain = Context::default();
        let macros = format!(
            "{}{}{}{}{}{{{{ caller() }}}}{}{}",
            self.tag("macro f(p, q='d')"),
            self.body(Context { depth: 2, ..plain }),
            self.tag("endmacro"),
            self.tag("macro g()"),
            self.text(plain),
            self.text(plain),
            self.tag("endmacro"),
        );
        let inner = Context { may_call: true, may_include: true, ..plain };
        let page = format!("{macros}{}", self.body(Context { has_blocks: true, ..inner }));
        let part = self.body(Context { depth: 1, ..plain });
        let mut files = vec![("page", page), ("part", part)];
        if self.blocks > 0 && self.chance.bool() {
            let (name, body) = (
                format!("block b{}", self.chance.usize(..self.blocks)),
                self.body(Context { depth: 2, ..plain }),
            );
            let parent = if self.chance.bool() { "{{ super() }}" } else { "" };
            let child = format!(
                "{{% extends 'page.EXT' %}}\n{}{body}{parent}{}{}\n",
                self.tag(&name),
                self.pick(&SPACES),
                self.tag("endblock")
            );
            files.insert(0, ("child", child));
        }
        files
            .into_iter()
            .map(|(name, text)| (format!("{name}.{extension}"), text.replace("EXT", extension)))
            .collect()
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.chance.usize(..choices.len())]
    }

    fn mark(&mut self) -> &'static str {
        if self.chance.u8(..8) < self.marks { "-" } else { "" }
    }

    fn tag(&mut self, code: &str) -> String {
        format!("{{%{} {code} {}%}}", self.mark(), self.mark())
    }

    fn space(&mut self, context: Context) -> String {
        match self.is_orderly && self.chance.u8(..10) > 0 {
            true => format!("\n{}", "  ".repeat(context.depth * self.chance.usize(..4).min(1))),
            false => self.pick(&SPACES).to_owned(),
        }
    }

    fn text(&mut self, context: Context) -> String {
        format!("{}{}", self.pick(&TEXTS), self.space(context))
    }

    fn body(&mut self, context: Context) -> String {
        let inner = Context { depth: context.depth + 1, ..context };
        let mut text = String::new();
        for _ in 0..self.chance.usize(..if context.depth == 0 { 6 } else { 4 }) {
            text += &self.space(context);
            text += &self.statement(inner);
        }
        text + &self.space(Context { depth: context.depth.saturating_sub(1), ..context })
    }

    fn statement(&mut self, context: Context) -> String {
        let apart = Context { may_jump: false, has_blocks: false, ..context };
        match self.chance.u8(..if context.depth > 3 { 10 } else { 21 }) {
            0..=2 => self.pick(&TEXTS).to_owned(),
            3..=5 => {
                let (before, after) = (
                    self.pick(&["", "", "a", "@", "{ "]),
                    self.pick(&["", "", "", "a", ".b", "(", " ", "{ }"]),
                );
                format!(
                    "{before}{{{{{} {} {}}}}}{after}",
                    self.mark(),
                    self.value(context),
                    self.mark()
                )
            }
            6 => {
                let code = format!(
                    "set {} = {}",
                    self.pick(&NAMES),
                    self.value(Context { may_call: false, ..context })
                );
                self.tag(&code)
            }
            7 => format!(
                "{{#{} {} {}#}}",
                self.mark(),
                self.pick(&["note", "a }", "two\n  lines", ""]),
                self.mark()
            ),
            8 if context.in_loop => format!(
                "a{}{}{}",
                self.tag("if not loop.last"),
                self.pick(&[",", ", ", "\n", "\n\n", ";\n"]),
                self.tag("endif")
            ),
            8 if context.may_include => self.tag("include 'part.EXT'"),
            9 if context.may_jump => {
                let (test, jump) =
                    (format!("if {}", self.condition(context)), self.pick(&["break", "continue"]));
                [
                    self.tag(&test),
                    self.space(context),
                    self.tag(jump),
                    self.space(context),
                    self.tag("endif"),
                ]
                .concat()
            }
            8 | 9 => self.tag("set w = w ~ s"),
            10..=13 => {
                let mut text = String::new();
                for keyword in ["if", "elif", "else"] {
                    if keyword == "if" || self.chance.u8(..3) == 0 {
                        let code = if keyword == "else" {
                            keyword.to_owned()
                        } else {
                            format!("{keyword} {}", self.condition(context))
                        };
                        text += &(self.tag(&code) + &self.body(context));
                    }
                }
                text + &self.tag("endif")
            }
            14..=16 => {
                let head =
                    format!("for x in {}", self.pick(&["xs", "xs", "words", "nothing", "xs if x"]));
                let has_else = self.chance.u8(..5) == 0;
                // Jinja runs the `else` of a loop whose every pass was left early.
                let mut text = self.tag(&head)
                    + &self.body(Context { in_loop: true, may_jump: !has_else, ..apart });
                if has_else {
                    text += &(self.tag("else") + &self.text(context));
                }
                text + &self.tag("endfor")
            }
            17 if context.has_blocks => {
                self.blocks += 1;
                let name = format!("block b{}", self.blocks - 1);
                [
                    self.tag(&name),
                    self.text(context),
                    "{{ s }}".to_owned(),
                    self.space(context),
                    self.tag("endblock"),
                ]
                .concat()
            }
            17 => [self.tag("with u = s"), self.body(apart), self.tag("endwith")].concat(),
            18 if context.may_call => {
                [self.tag("call g()"), self.text(context), self.tag("endcall")].concat()
            }
            19 => [self.tag("set v"), self.text(context), self.tag("endset")].concat(),
            _ if context.may_include => self.tag("include 'part.EXT'"),
            _ => self.text(context),
        }
    }

    fn value(&mut self, context: Context) -> String {
        match self.chance.u8(..12) {
            0 if context.may_call => format!("f({})", self.pick(&["s", "e", "s, q=e"])),
            1 if context.in_loop => {
                self.pick(&["x", "x", "loop.index", "loop.revindex", "x|upper"]).to_owned()
            }
            2 => format!(
                "{} if {} else {}",
                self.pick(&["s", "'a\\n'", "e"]),
                self.condition(context),
                self.pick(&["''", "'b'", "e"])
            ),
            3 => format!(
                "{} ~ {}",
                self.pick(&["'\\n'", "s", "' '", "n"]),
                self.pick(&["e", "'\\n  '", "u"])
            ),
            _ => self
                .pick(&[
                    "s",
                    "e",
                    "n",
                    "u",
                    "v",
                    "w",
                    "two",
                    "e or s",
                    "absent|default('d')",
                    "'a\\nb'",
                    "n // 2",
                    "xs|join('-')",
                ])
                .to_owned(),
        }
    }

    fn condition(&mut self, context: Context) -> String {
        let in_loop = ["x", "not x", "loop.first", "loop.last", "x == 'p'"];
        let anywhere =
            ["yes", "yes", "no", "absent", "u", "not e", "absent is defined", "yes and s", "n > 2"];
        self.pick(if context.in_loop && context.depth.is_multiple_of(2) {
            &in_loop
        } else {
            &anywhere
        })
        .to_owned()
    }
}
