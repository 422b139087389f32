//! A catalogue's `Plural-Forms`.

use crate::builtins::translation::LISTED_COUNTS;
use crate::locale::plural::{CHOOSE, COUNT, DEEPEST, FIRST_OPERATOR, NOT, OPERATORS, evaluate};
use crate::value::{List, Outcome, Val};

/// Each form is listed as one character from `0` on.
const MOST_FORMS: u64 = 64;
/// As `msgfmt --check` does, a rule is tried on the counts up to this.
const TRIED_COUNTS: u64 = 1000;
const LONGEST: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    forms: u64,
    steps: Vec<i64>,
    /// A digit for the form of each of the first counts.
    listed: String,
}

impl Default for Rule {
    /// That of English, as in gettext.
    fn default() -> Rule {
        let listed = format!("10{}", "1".repeat(LISTED_COUNTS as usize - 2));
        Rule { forms: 2, steps: Parser::steps("n != 1").unwrap_or_default(), listed }
    }
}

impl Rule {
    pub const ONE_FORM: Rule = Rule { forms: 1, steps: Vec::new(), listed: String::new() };

    /// Takes `nplurals=2; plural=(n != 1);`. The error says what is wrong with it.
    pub fn parse(header: &str) -> Result<Rule, String> {
        let value = |wanted: &str| {
            let mut settings = header.split(';').filter_map(|setting| setting.split_once('='));
            let found = settings.find(|(name, _)| name.trim() == wanted);
            found.map(|(_, value)| value.trim()).ok_or_else(|| format!("it has no `{wanted}=`"))
        };
        let (forms, expression) = (value("nplurals")?, value("plural")?);
        // What a `.pot` has there.
        if (forms, expression) == ("INTEGER", "EXPRESSION") {
            return Ok(Rule::default());
        }
        let forms = forms.parse().ok().filter(|forms| (1..=MOST_FORMS).contains(forms));
        let forms = forms.ok_or(format!("`nplurals` must be a number from 1 to {MOST_FORMS}"))?;
        let mut rule = Rule { forms, steps: Parser::steps(expression)?, listed: String::new() };
        for count in 0..=TRIED_COUNTS {
            match evaluate(rule.steps.iter().copied(), count) {
                Some(form) if form < forms => {
                    rule.listed
                        .extend((count < LISTED_COUNTS).then(|| char::from(b'0' + form as u8)));
                }
                Some(form) => {
                    return Err(format!(
                        "for {count} it gives form {form}, but `nplurals` is {forms}"
                    ));
                }
                None => return Err(format!("for {count} it divides by zero")),
            }
        }
        Ok(rule)
    }

    pub fn forms(&self) -> usize {
        self.forms as usize
    }

    pub fn form(&self, count: u64) -> usize {
        evaluate(self.steps.iter().copied(), count).filter(|&form| form < self.forms).unwrap_or(0)
            as usize
    }

    /// Whether some count has this form. Translation sites add forms for fractions, which none has.
    pub fn uses(&self, form: usize) -> bool {
        (0..=TRIED_COUNTS).chain([1_000_000]).any(|count| self.form(count) == form)
    }

    /// What [`crate::builtins::translation::PLURAL`] takes, to number the forms from `first`.
    pub fn to_val(&self, first: usize) -> Outcome<Val<'static>> {
        let start =
            [Val::Int(first as i64), Val::data(self.listed.clone())?, Val::Int(self.forms as i64)];
        Ok(List::collect(start.into_iter().chain(self.steps.iter().copied().map(Val::Int)))?.into())
    }
}

/// Reads the expressions of C over `n`.
struct Parser<'t> {
    rest: &'t str,
    steps: Vec<i64>,
}

impl Parser<'_> {
    fn steps(expression: &str) -> Result<Vec<i64>, String> {
        if expression.len() > LONGEST {
            return Err("it is too long".to_owned());
        }
        let mut parser = Parser { rest: expression, steps: Vec::new() };
        parser.choice(0)?;
        if parser.rest.trim().is_empty() {
            Ok(parser.steps)
        } else {
            Err(parser.expected("its end"))
        }
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).inspect(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), String> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("{what} is missing at its end"),
            rest => format!("expected {what} at `{}`", &rest[..rest.floor_char_boundary(20)]),
        }
    }

    /// `depth` is at least the number of values that are on the stack already.
    fn choice(&mut self, depth: usize) -> Result<(), String> {
        self.binary(1, depth)?;
        if self.eat("?") {
            self.choice(depth + 1)?;
            self.expect(":")?;
            self.choice(depth + 2)?;
            self.steps.push(CHOOSE);
        }
        Ok(())
    }

    fn binary(&mut self, least: u8, depth: usize) -> Result<(), String> {
        self.operand(depth)?;
        while let Some(index) =
            OPERATORS.iter().position(|(token, ..)| self.rest.trim_start().starts_with(token))
            && let (token, precedence, _) = OPERATORS[index]
            && precedence >= least
        {
            self.eat(token);
            self.binary(precedence + 1, depth + 1)?;
            self.steps.push(FIRST_OPERATOR - index as i64);
        }
        Ok(())
    }

    fn operand(&mut self, depth: usize) -> Result<(), String> {
        if depth >= DEEPEST {
            return Err("it nests too deeply".to_owned());
        }
        if self.eat("(") {
            return self.choice(depth + 1).and_then(|()| self.expect(")"));
        }
        let step = if self.eat("!") {
            self.operand(depth + 1).map(|()| NOT)?
        } else if self.eat("n") {
            COUNT
        } else {
            let start = self.rest.trim_start();
            let rest = start.trim_start_matches(|digit: char| digit.is_ascii_digit());
            let number = start[..start.len() - rest.len()].parse();
            let number = number.map_err(|_| self.expected("`n` or a number"))?;
            self.rest = rest;
            number
        };
        self.steps.push(step);
        Ok(())
    }
}
