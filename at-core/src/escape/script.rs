//! Enough of JavaScript to tell strings, comments and regexes from code.
//!
//! What a `/` starts depends on the token before it. Only after `}` would it take a parser to know,
//! so there both readings are kept until one is impossible. If neither is, the script is lost.

use super::Escaper;
use super::element::Element;
use super::place::{Code, Place};
use super::refusal::Refusal;
use super::words::{START, UNKNOWN, Words};

numbered! {
    /// What the last token lets come next. Blanks and comments do not change it.
    pub(super) enum Expects {
        Operand,
        Operator,
        /// A `}` has ended a block or an object.
        Either,
        /// The `(` of an `if` or a loop, after whose `)` a statement starts.
        Condition,
        /// What follows a dot is a property, even if it is spelt as a keyword.
        Property,
    }
}

#[derive(Clone, Copy)]
enum Keyword {
    BeforeOperand,
    BeforeCondition,
    Await,
    Of,
}

static KEYWORDS: Words<Keyword, 128> = Words::new(&[
    ("break case continue debugger default delete do else extends", Keyword::BeforeOperand),
    ("in instanceof new return throw typeof void yield", Keyword::BeforeOperand),
    ("for if while with", Keyword::BeforeCondition),
    ("await", Keyword::Await),
    ("of", Keyword::Of),
]);

/// What a statement that starts with a regex goes on with, and no division does.
static REGEX_CALLS: Words<(), 16> = Words::new(&[(".test( .exec(", ())]);

impl Place {
    pub(super) fn step_script(&mut self, byte: u8) {
        use Code::*;
        if self.after_backslash {
            // A backslash takes both bytes of a CRLF.
            return self.after_backslash = byte == b'\r';
        }
        self.code = match (self.code, byte) {
            (Lost, _) => Lost,
            (MaybeRegex | MaybeRegexClass | MaybeFlags, _) => self.step_maybe_regex(byte),
            (DoubleQuoted | SingleQuoted | Backticks | Regex | RegexClass, b'\\') => {
                return self.after_backslash = true;
            }
            // No string or regex holds a line break, so text that is no script misleads for a line.
            (DoubleQuoted | SingleQuoted | Regex | RegexClass | LineComment, b'\n' | b'\r') => {
                Plain
            }
            (DoubleQuoted, b'"') | (SingleQuoted, b'\'') | (Backticks, b'`') | (Regex, b'/') => {
                self.expecting(Expects::Operator, Plain)
            }
            (Backticks, b'$') => BackticksDollar,
            (BackticksDollar, b'{') => self.open_bracket(true),
            (BackticksDollar, _) => return self.step_script_from(Backticks, byte),
            (Regex, b'[') => RegexClass,
            (RegexClass, b']') => Regex,
            (BlockComment | BlockCommentStar, b'*') => BlockCommentStar,
            (BlockCommentStar, b'/') => Plain,
            (BlockCommentStar, _) => BlockComment,
            (DoubleQuoted | SingleQuoted | Backticks | Regex | RegexClass, _) => return,
            (LineComment | BlockComment, _) => return,

            (Slash, b'/') | (LessThanBangDash, b'-') => LineComment,
            (Slash, b'*') => BlockComment,
            (Slash, _) => {
                let cannot_start_operand = b"^\\<>=,;:?|&%)#".contains(&byte);
                let code = match self.expects {
                    Expects::Either if cannot_start_operand => Regex,
                    _ => self.after_slash(),
                };
                self.expects = Expects::Operand;
                return self.step_script_from(code, byte);
            }
            // Before an operand or after one, `++` leaves it so.
            (Plus, b'+') | (Minus, b'-') => Plain,
            (LessThan, b'!') => LessThanBang,
            (LessThanBang, b'-') => LessThanBangDash,
            (LessThan, b'/') => self.expecting(self.unless_jsx(Expects::Either), Slash),
            (Dot, b'.') => DotDot,
            (DotDot, b'.') => self.expecting(Expects::Operand, Plain),
            (Name, _) if is_name_byte(byte) => {
                return self.inner_word = KEYWORDS.after(self.inner_word, byte);
            }
            (Name, _) => {
                self.end_name();
                return self.step_script_from(Plain, byte);
            }
            (Plus | Minus | LessThan | LessThanBang | LessThanBangDash, _) => {
                self.expects = Expects::Operand;
                self.start_token(byte)
            }
            _ => self.start_token(byte),
        };
    }

    fn step_script_from(&mut self, code: Code, byte: u8) {
        self.code = code;
        self.step_script(byte);
    }

    fn expecting(&mut self, expects: Expects, code: Code) -> Code {
        self.expects = expects;
        code
    }

    /// In JSX, `</` and `} />` close a tag.
    fn unless_jsx(&self, expects: Expects) -> Expects {
        if self.element == Element::JsxScript { Expects::Operator } else { expects }
    }

    /// What a `/` that starts no comment is followed by.
    fn after_slash(&self) -> Code {
        match self.expects {
            Expects::Operand | Expects::Condition => Code::Regex,
            Expects::Operator | Expects::Property => Code::Plain,
            Expects::Either => Code::MaybeRegex,
        }
    }

    fn end_name(&mut self) {
        let keyword = KEYWORDS.meaning(std::mem::replace(&mut self.inner_word, START));
        self.expects = match (keyword, self.expects) {
            (None, _) | (_, Expects::Property) | (Some(Keyword::Of), Expects::Operand) => {
                Expects::Operator
            }
            (Some(Keyword::BeforeCondition), _) | (Some(Keyword::Await), Expects::Condition) => {
                Expects::Condition
            }
            _ => Expects::Operand,
        };
    }

    fn start_token(&mut self, byte: u8) -> Code {
        match byte {
            b'"' => self.expecting(Expects::Operand, Code::DoubleQuoted),
            b'\'' => self.expecting(Expects::Operand, Code::SingleQuoted),
            b'`' => self.expecting(Expects::Operand, Code::Backticks),
            b'/' => Code::Slash,
            b'+' => Code::Plus,
            b'-' => Code::Minus,
            b'<' => Code::LessThan,
            b'.' => self.expecting(Expects::Property, Code::Dot),
            b'(' if self.expects == Expects::Condition => self.open_bracket(true),
            b'(' | b'{' if self.brackets > 1 => self.open_bracket(false),
            b')' if self.pop_bracket() => self.expecting(Expects::Operand, Code::Plain),
            b'}' if self.pop_bracket() => self.expecting(Expects::Operand, Code::Backticks),
            b'}' => self.expecting(self.unless_jsx(Expects::Either), Code::Plain),
            b')' | b']' => self.expecting(Expects::Operator, Code::Plain),
            _ if is_name_byte(byte) => {
                self.inner_word = KEYWORDS.after(START, byte);
                Code::Name
            }
            _ if byte.is_ascii_whitespace() => Code::Plain,
            _ => self.expecting(Expects::Operand, Code::Plain),
        }
    }

    fn open_bracket(&mut self, bit: bool) -> Code {
        self.expects = Expects::Operand;
        if self.push_bracket(bit) { Code::Plain } else { Code::Lost }
    }

    /// Reads a regex. `inner_word` stays at its start while a division would have changed nothing.
    fn step_maybe_regex(&mut self, byte: u8) -> Code {
        use Code::*;
        let is_harmless = self.inner_word == START;
        match (self.code, byte) {
            (MaybeFlags, b'a'..=b'z') if is_harmless => MaybeFlags,
            (MaybeFlags, _) => match REGEX_CALLS.after(self.inner_word, byte) {
                UNKNOWN => Lost,
                word if REGEX_CALLS.meaning(word).is_some() && byte == b'(' => {
                    self.inner_word = START;
                    self.start_token(byte)
                }
                word => {
                    self.inner_word = word;
                    MaybeFlags
                }
            },
            (_, b'\n' | b'\r') if is_harmless => self.expecting(Expects::Either, Plain),
            (_, b'\n' | b'\r') => Lost,
            // Outside strings, code has no backslash.
            (code, b'\\') if is_harmless => {
                self.after_backslash = true;
                if code == MaybeRegex { Regex } else { RegexClass }
            }
            (code, b'\\') => {
                self.after_backslash = true;
                code
            }
            (MaybeRegex, b'/') => {
                self.inner_word = START;
                MaybeFlags
            }
            (MaybeRegex, b'[') => MaybeRegexClass,
            (MaybeRegexClass, b']') => MaybeRegex,
            (code, b'"' | b'\'' | b'`' | b'/' | b'(' | b')' | b'{' | b'}') => {
                // Brackets that are not counted can be passed, but the `(` may be a condition's.
                if self.brackets > 1 || !b"){}".contains(&byte) {
                    self.inner_word = UNKNOWN;
                }
                code
            }
            (code, _) => code,
        }
    }

    pub(super) fn data_in_script(&mut self, value: Escaper) -> Result<Escaper, Refusal> {
        use Code::*;
        if self.code == Slash {
            self.code = self.after_slash();
        }
        match self.code {
            LineComment | BlockComment | BlockCommentStar => Err(Refusal::ScriptComment),
            Regex | RegexClass => Err(Refusal::Regex),
            // A value has no `/`, so it cannot end a regex.
            MaybeRegex if self.inner_word == START => {
                self.expects = Expects::Operand;
                Ok(value)
            }
            MaybeRegex | MaybeRegexClass | MaybeFlags | Lost => Err(Refusal::UnsureScript),
            _ if self.after_backslash => Err(Refusal::Backslash),
            DoubleQuoted | SingleQuoted => Ok(Escaper::ScriptString),
            Backticks | BackticksDollar => {
                self.code = Backticks;
                Ok(Escaper::ScriptString)
            }
            _ => {
                (self.code, self.expects, self.inner_word) = (Name, Expects::Operand, UNKNOWN);
                Ok(value)
            }
        }
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'#') || !byte.is_ascii()
}
