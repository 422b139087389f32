//! Makes a loop's `sep:` of the text that all passes but the last, or but the first, print.

use super::piece::{Form, Piece, Role, Separator, shape_of};
use super::spell::quoted;

/// Ends the head of a loop. `carried` are the blanks that each pass starts and ends with, if it
/// stands alone.
pub fn finish_head(form: &mut Form, carried: Option<&str>) {
    let taken = match carried {
        Some(carried) => take_from_lines(form, carried),
        None => take_inline(form),
    };
    let separator = taken.map(|code| format!(", sep: {code}")).unwrap_or_default();
    form.arms[0].head.push_str(&format!("{separator}) "));
}

/// The loop without a separator that is lines of its own, if it has one.
pub fn without_whole_lines(form: &Form, carried: &str) -> Option<Form> {
    let (index, _) = whole_lines(form, carried)?;
    let mut shorter = form.clone();
    shorter.arms[0].body.0.remove(index);
    Some(shorter)
}

fn separator_at(form: &Form, index: usize) -> Option<&Separator> {
    let body = &form.arms.first().filter(|_| form.role == Role::Loop)?.body;
    match body.0.get(index)? {
        Piece::Form(Form { role: Role::Choice { separator: Some(found), .. }, .. })
            if !body.jump() =>
        {
            Some(found)
        }
        _ => None,
    }
}

/// The separator that is a pass's last piece or its first.
fn at_an_end(form: &Form) -> Option<(usize, &Separator)> {
    let last = form.arms.first()?.body.0.len().checked_sub(1)?;
    let found = |index, follows| {
        Some((index, separator_at(form, index).filter(|found| found.follows == follows)?))
    };
    found(last, true).or_else(|| found(0, false))
}

fn whole_lines(form: &Form, carried: &str) -> Option<(usize, String)> {
    let (index, separator) = at_an_end(form).filter(|_| carried.is_empty())?;
    let text = format!("\n{}", separator.text.strip_suffix('\n')?);
    let pass = &form.arms[0].body.0;
    let others = if index == 0 { &pass[1..] } else { &pass[..index] };
    // On its own lines a loop puts no separator after a pass that prints nothing.
    (shape_of(others).is_filled && separator.may_be_data).then(|| (index, quoted(&text)))
}

fn take_from_lines(form: &mut Form, carried: &str) -> Option<String> {
    let (index, code) = whole_lines(form, carried).or_else(|| {
        let [before @ .., _, Piece::Text(end)] = form.arms[0].body.0.as_slice() else {
            return None;
        };
        let separator = separator_at(form, before.len())?;
        let is_in_text = match before.last() {
            Some(Piece::Form(last)) => {
                !last.is_control() && matches!(last.role, Role::Value { .. } | Role::Call(_))
            }
            Some(Piece::Text(text)) => !text.ends_with(char::is_whitespace),
            _ => false,
        };
        let fits = separator.follows
            && !separator.text.contains('\n')
            && end.strip_prefix('\n') == Some(carried);
        (fits && is_in_text && (shape_of(before).is_filled || !carried.is_empty())).then_some(())?;
        Some((before.len(), code(separator)?))
    })?;
    remove(form, index);
    Some(code)
}

fn take_inline(form: &mut Form) -> Option<String> {
    let (index, separator) = at_an_end(form)?;
    let code = code(separator)?;
    remove(form, index);
    Some(code)
}

fn remove(form: &mut Form, index: usize) {
    let pass = &mut form.arms[0].body.0;
    pass.remove(index);
    if index > 0
        && let [Piece::Text(before), Piece::Text(after), ..] = &mut pass[index - 1..]
    {
        before.push_str(after);
        pass.remove(index);
    }
}

fn code(separator: &Separator) -> Option<String> {
    if separator.may_be_data {
        return Some(quoted(&separator.text));
    }
    (!separator.text.contains(['@', '{', '}', '\n'])).then(|| format!("@{{{}}}", separator.text))
}
