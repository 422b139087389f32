//! Random templates in what At and Jinja have in common, each written in both.

use fastrand::Rng;

/// The same thing in At and in Jinja. `$I`, `$T`, `$C`, `$L` and `$S` stand for an integer, a text,
/// a condition, a list of integers and statements, in the same order in both.
type Rule = (&'static str, &'static str);

/// A kind, how many of its first rules end it, and its rules.
#[rustfmt::skip]
const GRAMMAR: &[(char, usize, &[Rule])] = &[
    ('I', 4, &[
        ("n", "n"), ("d.small", "d.small"), ("d.owner.age", "d.owner.age"), ("3", "3"),
        ("($I + $I)", "($I + $I)"), ("($I - $I)", "($I - $I)"), ("($I * 2)", "($I * 2)"),
        ("($I.abs() % 7)", "(($I|abs) % 7)"), ("($I.abs() / 2)", "(($I|abs) // 2)"),
        ("$T.len()", "($T|length)"), ("$L.len()", "($L|length)"), ("$L.sum()", "($L|sum)"),
        ("[$I, $I].max()", "([$I, $I]|max)"), ("[$I, $I].min()", "([$I, $I]|min)"),
    ]),
    ('T', 4, &[
        ("t", "t"), ("d.text", "d.text"), ("d.owner.name", "d.owner.name"), ("\"ab\"", "\"ab\""),
        ("$T.upper()", "($T|upper)"), ("$T.lower()", "($T|lower)"), ("$T.trim()", "($T|trim)"),
        ("$T.replace(\"a\", $T)", "($T|replace(\"a\", $T))"), ("($T ++ $I)", "($T ~ $I)"),
        ("$L.join($T)", "($L|join($T))"), ("d.words.join(\"/\")", "(d.words|join(\"/\"))"),
        ("$T[1..3]", "$T[1:3]"),
    ]),
    ('L', 2, &[
        ("d.numbers", "d.numbers"), ("[2, 1, 2]", "[2, 1, 2]"), ("[$I, $I]", "[$I, $I]"),
        ("$L.sort()", "($L|sort)"), ("$L.reverse()", "($L|reverse|list)"), ("$L.unique()", "($L|unique|list)"),
        ("$L.filter(|x| x % 2 != 0)", "($L|select(\"odd\")|list)"), ("$L.take(2)", "($L[:2]|list)"),
        ("d.people.map(|p| p.age)", "(d.people|map(attribute=\"age\")|list)"),
    ]),
    ('C', 3, &[
        ("d.flag", "d.flag"), ("d.maybe_int", "d.maybe_int"), ("d.words", "d.words"), ("$I", "$I"), ("$T", "$T"),
        ("$L", "$L"), ("($I < $I)", "($I < $I)"), ("($I == $I)", "($I == $I)"), ("($T >= $T)", "($T >= $T)"),
        ("($I in $L)", "($I in $L)"), ("($T in $T)", "($T in $T)"), ("($C && $C)", "($C and $C)"),
        ("($C || $C)", "($C or $C)"), ("(!$C)", "(not $C)"),
    ]),
    ('S', 2, &[
        ("[@($I)]", "[{{ $I }}]"), ("[@($T)]", "[{{ $T }}]"), ("$S$S", "$S$S"),
        ("@if($C){$S} else if($C){$S} else {$S}", "{% if $C %}$S{% elif $C %}$S{% else %}$S{% endif %}"),
        ("@for(n in $L){@loop.index=$S} else {-}", "{% for n in $L %}{{ loop.index }}=$S{% else %}-{% endfor %}"),
        ("@for(t in d.words){$S@if(!loop.last){,};}", "{% for t in d.words %}$S{% if not loop.last %},{% endif %};{% endfor %}"),
        ("@for((t, n) in d.ranks){@if(loop.first){^};$S}.", "{% for t, n in d.ranks|items %}{% if loop.first %}^{% endif %};$S{% endfor %}."),
    ]),
];

pub struct Generator(Rng);

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator(Rng::with_seed(seed))
    }

    /// The template in At and in Jinja.
    pub fn template(&mut self) -> (String, String) {
        self.fill(("@let(n = 1)@let(t = \"t\")$S$S", "{% set n = 1 %}{% set t = \"t\" %}$S$S"), 4)
    }

    fn fill(&mut self, (at, jinja): Rule, depth: usize) -> (String, String) {
        let mut parts = at.split('$').zip(jinja.split('$'));
        let (at, jinja) = parts.next().unwrap_or_default();
        let mut both = (at.to_owned(), jinja.to_owned());
        for (at, jinja) in parts {
            let found = GRAMMAR.iter().find(|(kind, ..)| at.starts_with(*kind));
            let (_, ends, rules) = found.expect("each `$` names a kind");
            let rule = rules[self.0.usize(..if depth == 0 { *ends } else { rules.len() })];
            let inner = self.fill(rule, depth.saturating_sub(1));
            both.0 += &(inner.0 + &at[1..]);
            both.1 += &(inner.1 + &jinja[1..]);
        }
        both
    }
}
