//! Enough of JavaScript to tell strings, comments and regexes from code.
//!
//! Without parsing, a `/` after `)` or `}` could be either a regex or a division. It is read as a
//! division, so that data is a value. The escapers stay inert where that is wrong.

use super::Escaper;
use super::place::{Code, Place};
use super::refusal::Refusal;
use super::words::{START, UNKNOWN, Words};

/// The keywords that an operand follows.
static KEYWORDS: Words<(), 64> =
    Words::new(&[("await case delete do else in instanceof return throw typeof void yield", ())]);

impl Place {
    pub(super) fn step_script(&mut self, byte: u8) {
        use Code::*;
        if self.after_backslash {
            // A backslash takes both bytes of a CRLF.
            return self.after_backslash = byte == b'\r';
        }
        self.code = match (self.code, byte) {
            (TooDeep, _) => TooDeep,
            (DoubleQuoted | SingleQuoted | Backticks | Regex | RegexClass, b'\\') => {
                return self.after_backslash = true;
            }
            // No string or regex holds a line break, so a wrong guess ends with its line.
            (DoubleQuoted | SingleQuoted | Regex | RegexClass | LineComment, b'\n' | b'\r') => {
                Plain
            }
            (DoubleQuoted, b'"') | (SingleQuoted, b'\'') | (Backticks, b'`') | (Regex, b'/') => {
                AfterOperand
            }
            (Backticks, b'$') => BackticksDollar,
            (BackticksDollar, b'{') => self.open_brace(true),
            (BackticksDollar, _) => return self.step_script_from(Backticks, byte),
            (Regex, b'[') => RegexClass,
            (RegexClass, b']') => Regex,
            (BlockComment | BlockCommentStar, b'*') => BlockCommentStar,
            (BlockCommentStar, b'/') => Plain,
            (BlockCommentStar, _) => BlockComment,
            (DoubleQuoted | SingleQuoted | Backticks | Regex | RegexClass, _) => return,
            (LineComment | BlockComment, _) => return,

            (Slash | Divide, b'/') | (LessThanBangDash, b'-') => LineComment,
            (Slash | Divide, b'*') => BlockComment,
            (Slash, _) => return self.step_script_from(Regex, byte),
            (Plus, b'+') | (Minus, b'-') => AfterOperand,
            (LessThan, b'!') => LessThanBang,
            (LessThanBang, b'-') => LessThanBangDash,
            // A closing tag in JSX is likelier than a comparison with a regex.
            (LessThan, b'/') => Divide,
            (Name, _) if is_name_byte(byte) => {
                return self.inner_word = KEYWORDS.after(self.inner_word, byte);
            }
            (Name, _) => {
                let keyword = KEYWORDS.meaning(std::mem::replace(&mut self.inner_word, START));
                let between = if keyword.is_some() { Plain } else { AfterOperand };
                return self.step_script_from(between, byte);
            }
            (before, _) => self.start_token(before == AfterOperand, byte),
        };
    }

    fn step_script_from(&mut self, code: Code, byte: u8) {
        self.code = code;
        self.step_script(byte);
    }

    fn start_token(&mut self, after_operand: bool, byte: u8) -> Code {
        match byte {
            b'"' => Code::DoubleQuoted,
            b'\'' => Code::SingleQuoted,
            b'`' => Code::Backticks,
            b'/' if after_operand => Code::Divide,
            b'/' => Code::Slash,
            b'+' => Code::Plus,
            b'-' => Code::Minus,
            b'<' => Code::LessThan,
            b'{' if self.braces > 1 => self.open_brace(false),
            b'}' if self.braces > 1 => {
                let ends_substitution = self.braces & 1 == 1;
                self.braces >>= 1;
                if ends_substitution { Code::Backticks } else { Code::AfterOperand }
            }
            b')' | b']' | b'}' => Code::AfterOperand,
            // What follows a dot is a property, even if it is spelt as a keyword.
            _ if byte == b'.' || is_name_byte(byte) => {
                self.inner_word = KEYWORDS.after(START, byte);
                Code::Name
            }
            _ if after_operand && byte.is_ascii_whitespace() => Code::AfterOperand,
            _ => Code::Plain,
        }
    }

    fn open_brace(&mut self, substitution: bool) -> Code {
        if self.braces.leading_zeros() == 0 {
            return Code::TooDeep;
        }
        self.braces = self.braces << 1 | u16::from(substitution);
        Code::Plain
    }

    pub(super) fn data_in_script(&mut self, value: Escaper) -> Result<Escaper, Refusal> {
        use Code::*;
        match self.code {
            LineComment | BlockComment | BlockCommentStar => Err(Refusal::ScriptComment),
            Slash | Regex | RegexClass => Err(Refusal::Regex),
            _ if self.after_backslash => Err(Refusal::Backslash),
            DoubleQuoted | SingleQuoted => Ok(Escaper::ScriptString),
            Backticks | BackticksDollar => {
                self.code = Backticks;
                Ok(Escaper::ScriptString)
            }
            TooDeep => Ok(value),
            _ => {
                (self.code, self.inner_word) = (Name, UNKNOWN);
                Ok(value)
            }
        }
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || !byte.is_ascii()
}
