//! The templates of one root, translated until each agrees with what is known of the others.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};

use at_core::lower::resolve_name;

use crate::facts::{Facts, Lessons, Parent};
use crate::options::{Dialect, Options};
use crate::parse::{Failure, parse};
use crate::translate::{MACRO_MARK, Translation, is_spoken_for, translate};
use crate::tree::Body;
use crate::{Conversion, File, Template, helpers, result_name, verify};

/// A pass carries what is known one file further. At allows a chain of 100.
const MOST_PASSES: usize = 120;

pub struct Unit<'p> {
    pub template: &'p Template,
    pub result_name: String,
    pub tree: Result<Body, Failure>,
    pub is_tidy: bool,
}

pub struct Project<'p> {
    pub options: &'p Options,
    pub units: Vec<Unit<'p>>,
    /// From the pass before.
    pub facts: Vec<Facts>,
    /// What the results import the helpers as.
    pub helper_alias: String,
    by_name: HashMap<&'p str, usize>,
}

pub fn convert(templates: &[Template], options: &Options) -> Conversion {
    let mut project = Project::new(templates, options);
    let (mut lessons, mut passes) = (Lessons::default(), 0);
    loop {
        let known = lessons.count();
        let mut is_settled = true;
        let mut translations = Vec::new();
        for index in 0..templates.len() {
            let translation = translate(&project, &mut lessons, index);
            is_settled &= project.facts[index] == translation.facts;
            project.facts[index] = translation.facts.clone();
            translations.push(translation);
        }
        passes += 1;
        if passes < MOST_PASSES && !(is_settled && lessons.count() == known) {
            continue;
        }
        let mut conversion = project.assemble(&translations);
        verify::load_results(&project, &translations, &mut conversion, &mut lessons);
        if passes >= MOST_PASSES || lessons.count() == known {
            name_macros(&mut conversion);
            return conversion;
        }
    }
}

impl<'p> Project<'p> {
    fn new(templates: &'p [Template], options: &'p Options) -> Project<'p> {
        let units = templates.iter().zip(result_names(templates)).map(|(template, result_name)| {
            let is_tidy = options.tidy
                && at_core::lower::escaping_of(&result_name).is_markup()
                && !has_preformatted_lines(template.source.text());
            Unit {
                template,
                result_name,
                tree: parse(template.source.text(), options, is_tidy),
                is_tidy,
            }
        });
        let mut helper_alias = "compat".to_owned();
        while templates.iter().any(|template| has_word(template.source.text(), &helper_alias)) {
            helper_alias.push('_');
        }
        Project {
            options,
            units: units.collect(),
            facts: vec![Facts::default(); templates.len()],
            helper_alias,
            by_name: templates
                .iter()
                .enumerate()
                .map(|(index, template)| (&*template.name, index))
                .collect(),
        }
    }

    /// The template that one calls `name`. askama looks beside the naming file first, and Ansible
    /// there and in the role's folder last.
    pub fn find(&self, from: usize, name: &str) -> Option<usize> {
        let beside = resolve_name(&self.units[from].template.name, &format!("./{name}")).ok();
        let from_root = resolve_name("", name.trim_start_matches('/')).ok();
        let candidates = match self.options.dialect {
            Dialect::Askama => vec![beside, from_root],
            Dialect::Ansible => {
                vec![from_root, beside, name.strip_prefix("templates/").map(String::from)]
            }
            _ => vec![from_root],
        };
        candidates
            .into_iter()
            .flatten()
            .find_map(|candidate| self.by_name.get(&*candidate).copied())
    }

    /// The files that one names, at any remove. It is among them only if there is a cycle.
    pub fn reached_from(&self, start: usize) -> BTreeSet<usize> {
        let (mut reached, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(next) = open.pop() {
            open.extend(self.facts[next].names.iter().filter(|named| reached.insert(**named)));
        }
        reached
    }

    /// The layouts above a file, the nearest first, and whether the last of them is the topmost.
    pub fn ancestors(&self, mut parent: Option<Parent>) -> (Vec<usize>, bool) {
        let mut found = Vec::new();
        while let Some(Parent::Known(index)) = parent
            && !found.contains(&index)
        {
            found.push(index);
            parent = self.facts[index].parent;
        }
        (found, parent.is_none())
    }

    /// The sources whose results have had to take another name, with that name.
    pub fn renamed(&self) -> Vec<(&str, &str)> {
        let names = self.units.iter().map(|unit| (&*unit.template.name, &*unit.result_name));
        names.filter(|(source, result)| result_name(source) != *result).collect()
    }

    fn assemble(&self, translations: &[Translation]) -> Conversion {
        let files = self.units.iter().zip(translations).map(|(unit, translation)| File {
            name: unit.result_name.clone(),
            text: translation.written.text.clone(),
            is_whole: translation.is_whole,
        });
        let used: BTreeSet<_> =
            translations.iter().flat_map(|one| &one.helpers).map(String::as_str).collect();
        let commands: BTreeSet<_> =
            translations.iter().flat_map(|one| one.commands.iter().cloned()).collect();
        let name = self.options.helper_file.clone();
        Conversion {
            files: files.collect(),
            helpers: (!used.is_empty()).then(|| File {
                name,
                text: helpers::script(used, &self.renamed()),
                is_whole: true,
            }),
            commands: commands.into_iter().collect(),
            warnings: translations.iter().flat_map(|one| one.warnings.values().cloned()).collect(),
        }
    }
}

/// `a.html` and `a.html.jinja` may stand side by side, and the second is then the template.
fn result_names(templates: &[Template]) -> Vec<String> {
    let mut names: Vec<_> = templates.iter().map(|template| result_name(&template.name)).collect();
    let mut taken: HashSet<_> = names.iter().cloned().collect();
    let mut order: Vec<_> = (0..names.len()).collect();
    order.sort_by_key(|&index| Reverse(templates[index].name.len()));
    let mut owned = HashSet::new();
    for index in order {
        if !owned.insert(names[index].clone()) {
            let stem = names[index].strip_suffix(".at").unwrap_or_default();
            let mut numbered = (2..).map(|number| format!("{stem}.{number}.at"));
            names[index] = numbered.find(|name| taken.insert(name.clone())).unwrap_or_default();
        }
    }
    names
}

/// Whether a line starts inside an element whose whitespace shows.
fn has_preformatted_lines(source: &str) -> bool {
    let source = source.to_ascii_lowercase();
    ["pre", "textarea"].iter().any(|name| {
        let (start, end) = (format!("<{name}"), format!("</{name}"));
        source
            .split(&start)
            .skip(1)
            .filter(|rest| rest.starts_with(['>', ' ', '\t', '\n', '{']))
            .any(|rest| {
                let element = rest.split(&end).next().unwrap_or_default();
                element.split_once('>').is_some_and(|(_, text)| text.contains('\n'))
            })
    })
}

/// A macro keeps its name, unless a result calls a builtin or a method of that name.
fn name_macros(Conversion { files, commands, .. }: &mut Conversion) {
    let mut marked = BTreeSet::new();
    for file in files.iter() {
        let words = file.text.split(|next: char| !(next.is_alphanumeric() || next == '_'));
        marked.extend(words.filter_map(|word| word.strip_suffix(MACRO_MARK)).map(String::from));
    }
    // One name may end another, so the longer goes first.
    let mut marked: Vec<_> = marked.into_iter().collect();
    marked.sort_by_key(|name| Reverse(name.len()));
    for name in marked {
        let is_needed =
            commands.iter().any(|command| command.name == name && command.kind != "function")
                || (is_spoken_for(&name)
                    && files.iter().any(|file| has_word(&file.text, &format!("{name}("))));
        let (old, new) = (format!("{name}{MACRO_MARK}"), if is_needed { name + "_" } else { name });
        files.iter_mut().for_each(|file| file.text = file.text.replace(&old, &new));
    }
}

/// Whether `word` is in the text, and not as a part of a longer name.
pub fn has_word(text: &str, word: &str) -> bool {
    let is_in_name = |next: char| next.is_alphanumeric() || next == '_';
    text.match_indices(word).any(|(at, _)| {
        let goes_on = word.ends_with(is_in_name) && text[at + word.len()..].starts_with(is_in_name);
        !text[..at].ends_with(is_in_name) && !goes_on
    })
}
