//! Working out a plural form from a rule that is already parsed.
//!
//! A rule is a list of steps in postfix order. One that is not negative pushes itself.

/// The most values that a rule may have on its stack.
pub const DEEPEST: usize = 32;

pub const COUNT: i64 = -1;
pub const NOT: i64 = -2;
pub const CHOOSE: i64 = -3;
/// The binary operators are numbered down from this, in the order of [`OPERATORS`].
pub const FIRST_OPERATOR: i64 = -4;

type Operator = fn(u64, Option<u64>) -> Option<u64>;

/// Each with its spelling and precedence. A value is `None` after a division by zero, which counts
/// only where C would have worked it out.
pub const OPERATORS: [(&str, u8, Operator); 13] = [
    ("||", 1, |left, right| Some(u64::from(left != 0 || right? != 0))),
    ("&&", 2, |left, right| Some(u64::from(left != 0 && right? != 0))),
    ("==", 3, |left, right| Some(u64::from(left == right?))),
    ("!=", 3, |left, right| Some(u64::from(left != right?))),
    ("<=", 4, |left, right| Some(u64::from(left <= right?))),
    (">=", 4, |left, right| Some(u64::from(left >= right?))),
    ("<", 4, |left, right| Some(u64::from(left < right?))),
    (">", 4, |left, right| Some(u64::from(left > right?))),
    ("+", 5, |left, right| Some(left.wrapping_add(right?))),
    ("-", 5, |left, right| Some(left.wrapping_sub(right?))),
    ("*", 6, |left, right| Some(left.wrapping_mul(right?))),
    ("/", 6, |left, right| left.checked_div(right?)),
    ("%", 6, |left, right| left.checked_rem(right?)),
];

/// The form for a count, or `None` if the rule divides by zero.
pub fn evaluate(steps: impl Iterator<Item = i64>, count: u64) -> Option<u64> {
    let (mut stack, mut len) = ([None; DEEPEST], 0_usize);
    for step in steps {
        let (taken, value) = match (step, stack.get(..len)?) {
            (0.., _) => (0, Some(step as u64)),
            (COUNT, _) => (0, Some(count)),
            (NOT, &[.., value]) => (1, value.map(|value| u64::from(value == 0))),
            (CHOOSE, &[.., test, yes, no]) => {
                (3, test.and_then(|test| if test != 0 { yes } else { no }))
            }
            (_, &[.., left, right]) => {
                let (.., operator) = OPERATORS.get((FIRST_OPERATOR - step) as usize)?;
                (2, left.and_then(|left| operator(left, right)))
            }
            _ => return None,
        };
        len = len - taken + 1;
        *stack.get_mut(len - 1)? = value;
    }
    stack[0]
}
