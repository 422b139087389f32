//! `unescaped`: a file that is written to be escaped, in a template that is not.

use super::Found;
use crate::diagnostic::warning;
use crate::escape::Escaping;
use crate::lower::{Survey, SurveyedFile, Target, escaping_of};

pub(super) fn check(survey: &Survey, found: &mut Found) {
    if survey.program.escaping != Escaping::None {
        return;
    }
    let is_markup = |file: &SurveyedFile| escaping_of(&file.name) != Escaping::None;
    for named in &survey.uses {
        let Target::File(index) = named.target else { continue };
        let (file, first) = (&survey.files[index], &survey.files[0].name);
        if is_markup(file)
            && !is_markup(survey.file_at(named.span.start))
            && reads_values(survey, file)
        {
            let message = format!(
                "data is not escaped in `{}` here, since `{first}` is not escaped",
                file.name
            );
            let hint = "the file that is rendered decides: put `.html` or `.xml` in its name";
            found.push((named.span, warning("unescaped", message).hint(hint)));
        }
    }
}

fn reads_values(survey: &Survey, file: &SurveyedFile) -> bool {
    let whole = file.span(0..file.source.text().len());
    let mut inside = survey.uses.iter().filter(|found| whole.touches(found.span.start));
    inside.any(|found| matches!(found.target, Target::Data | Target::Variable(_) | Target::Command))
}
