//! At and minijinja side by side, for moving a project over one file at a time.

mod values;

use std::cell::Cell;
use std::error::Error as _;
use std::fmt;
use std::sync::{Arc, Weak};

use at_core::value::{Map, Origin, Outcome, Val};
use minijinja::value::{Kwargs, Value as Jinja};
use minijinja::{AutoEscape, Environment, State};

use self::values::{Variables, context, from_jinja, to_jinja};
use crate::{Call, Diagnostic, Engine, Error, ErrorKind, Rest, Source, Value};

/// Each passage from one engine to the other takes a good deal of the native stack.
const MOST_CROSSINGS: usize = 16;

/// An [`Engine`] and a minijinja `Environment` that can use each other's templates.
///
/// - In At, a name that only minijinja has is an ordinary template: `@include("nav.html")` gives it the
///   names in scope. `@jinja("nav.html", {active: 2})` gives it the data and those names.
/// - In At, the chosen filters are commands: `@price.money()`.
/// - In minijinja, `{{ at("card.html.at", size=2) }}` renders an At template with the variables in
///   scope and those names.
///
/// HTML from either side is not escaped again, and any other text is escaped once, where it is printed.
///
/// ```
/// use at_template::{Engine, context, minijinja::Bridge};
///
/// let mut environment = minijinja::Environment::new();
/// environment.add_template("old.html", "<p>{{ at('name.html.at') }}</p>")?;
/// let mut engine = Engine::new();
/// engine.add_template("name.html.at", "<b>@name</b>")?;
///
/// let bridge = Bridge::new(engine, environment, &[]);
/// let page = bridge.engine().render("old.html", context! { name => "A&B" })?;
/// assert_eq!(page, "<p><b>A&amp;B</b></p>");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Bridge(Arc<Sides>);

struct Sides {
    engine: Engine,
    environment: Environment<'static>,
}

impl Bridge {
    /// Joins the two, with these filters of the environment as commands of the engine.
    pub fn new(
        mut engine: Engine,
        mut environment: Environment<'static>,
        filters: &[&str],
    ) -> Bridge {
        Bridge(Arc::new_cyclic(|sides: &Weak<Sides>| {
            let link = Link(sides.clone());
            let (own, to) = (engine.clone(), link.clone());
            engine.set_loader(move |name| to.load(&own, name));
            let to = link.clone();
            engine.add_command(
                "jinja",
                move |call: &mut Call, name: &str, names: Option<Value>| {
                    to.render_jinja(call, name, names.unwrap_or_default().into_val()?)
                },
            );
            let to = link.clone();
            engine.add_command(
                "jinja_included",
                move |call: &mut Call, name: &str, names: Value| {
                    to.render_jinja(call, name, without_nones(&names.into_val()?)?)
                },
            );
            for &filter in filters {
                let to = link.clone();
                engine.add_command(filter, move |call: &mut Call, args: Rest<Value>| {
                    to.apply_filter(call.name(), &args)
                });
            }
            environment.add_function("at", move |state: &State, name: &str, names: Kwargs| {
                link.render_at(state, name, &names)
            });
            Sides { engine, environment }
        }))
    }

    /// The engine, which renders the templates of both. A clone of it works while the bridge lives.
    pub fn engine(&self) -> &Engine {
        &self.0.engine
    }

    /// The environment, which has the function `at`. A clone of it works while the bridge lives.
    pub fn environment(&self) -> &Environment<'static> {
        &self.0.environment
    }
}

impl fmt::Debug for Bridge {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Bridge").finish_non_exhaustive()
    }
}

/// The way from either side to both. It is weak, since both hold it.
#[derive(Clone)]
struct Link(Weak<Sides>);

/// The data of one render, copied for minijinja once.
#[derive(Default)]
struct CopiedData(Option<Val<'static>>);

impl Link {
    fn cross<T>(&self, work: impl FnOnce(&Sides) -> Result<T, Error>) -> Result<T, Error> {
        thread_local!(static CROSSINGS: Cell<usize> = const { Cell::new(0) });
        struct Restore(usize);
        impl Drop for Restore {
            fn drop(&mut self) {
                CROSSINGS.set(self.0);
            }
        }
        let before = Restore(CROSSINGS.replace(CROSSINGS.get() + 1));
        if before.0 >= MOST_CROSSINGS {
            let message = format!(
                "At and minijinja call each other past the depth limit of {MOST_CROSSINGS}"
            );
            return Err(Diagnostic::new(ErrorKind::Limit, message)
                .hint("check for a cycle, or move a recursive template over whole")
                .into());
        }
        let dropped = || {
            Diagnostic::new(ErrorKind::Command, "the minijinja bridge was dropped")
                .hint("keep the `Bridge`, which is cheap to clone")
        };
        work(&*self.0.upgrade().ok_or_else(dropped)?)
    }

    /// At's own template, or else one that renders minijinja's with the names that it uses.
    fn load(&self, own: &Engine, name: &str) -> Result<Option<Source>, Error> {
        let absent = match own.source(name) {
            Err(error) if error.kind() == ErrorKind::NotFound => error,
            found => return found.map(Some),
        };
        self.cross(|sides| match sides.environment.get_template(name) {
            Err(error) if error.kind() == minijinja::ErrorKind::TemplateNotFound => Err(absent),
            Err(error) => Err(from_jinja_error(error).into()),
            Ok(template) => Ok(Some(stand_in(name, template.undeclared_variables(false)))),
        })
    }

    fn render_jinja(
        &self,
        call: &mut Call,
        name: &str,
        names: Val<'static>,
    ) -> Result<Value, Error> {
        let data = match call.state::<CopiedData>().0.clone() {
            Some(data) => data,
            None => call.data().to_host()?,
        };
        call.state::<CopiedData>().0 = Some(data.clone());
        self.cross(|sides| {
            let template = sides.environment.get_template(name).map_err(from_jinja_error)?;
            let text = template.render(context(&names, &data)?).map_err(from_jinja_error)?;
            let is_html = matches!(template.new_state().auto_escape(), AutoEscape::Html);
            Ok(Value::from_val(Val::text(if is_html { Origin::Html } else { Origin::Data }, text)?))
        })
    }

    fn apply_filter(&self, name: &str, args: &[Value]) -> Result<Value, Error> {
        let args: Vec<_> =
            args.iter().map(|arg| arg.as_val().map(to_jinja)).collect::<Outcome<_>>()?;
        self.cross(|sides| {
            // Only where HTML is being escaped do filters such as `join` keep safe strings safe.
            let page = sides
                .environment
                .template_from_named_str("filter.html", "")
                .map_err(from_jinja_error)?;
            let result = page.new_state().apply_filter(name, &args).map_err(from_jinja_error)?;
            Ok(Value::from_val(from_jinja(&result)?))
        })
    }

    fn render_at(
        &self,
        state: &State,
        name: &str,
        names: &Kwargs,
    ) -> Result<Jinja, minijinja::Error> {
        // Functions do not survive conversion, and would then hide themselves further in.
        let is_global = |name: &str, value: &Jinja| {
            state.env().globals().any(|(global, same)| global == name && same == *value)
        };
        let in_scope = state
            .known_variables()
            .into_iter()
            .filter_map(|name| Some((name.to_string(), state.lookup(&name)?)))
            .filter(|(name, value)| !is_global(name, value));
        let given: Vec<_> = names
            .args()
            .map(|name| Ok((name.to_owned(), names.get(name)?)))
            .collect::<Result<_, minijinja::Error>>()?;
        let data = Val::Object(Arc::new(in_scope.chain(given).collect::<Variables>()));
        let rendered = self.cross(|sides| {
            let mut text = sides.engine.render_value(name, &Value::from_val(data))?;
            // As for an include, in either language.
            text.truncate(text.strip_suffix('\n').unwrap_or(&text).len());
            Ok(if sides.engine.is_markup(name) {
                Jinja::from_safe_string(text)
            } else {
                Jinja::from(text)
            })
        });
        rendered.map_err(to_jinja_error)
    }
}

/// An At template that passes those of `names` that are in scope to minijinja's.
fn stand_in(name: &str, names: impl IntoIterator<Item = String>) -> Source {
    const KEYWORDS: &str = "break continue define else end false for if in let loop match none not return self super true var while";
    let is_name = |name: &String| !KEYWORDS.split(' ').any(|keyword| keyword == name);
    let mut fields: Vec<_> =
        names.into_iter().filter(is_name).map(|name| format!("{name:?}: {name} ?? none")).collect();
    fields.sort();
    Source::new(
        format!("<minijinja {name}>"),
        format!("@jinja_included({name:?}, {{{}}})", fields.join(", ")),
    )
}

/// A name that is absent in At must be undefined in minijinja, so that its globals and `default` work.
fn without_nones(names: &Val<'static>) -> Outcome<Val<'static>> {
    let mut present = Map::default();
    for [name, value] in names.as_map().map_or(&[][..], |map| map.entries()) {
        if !matches!(value, Val::None | Val::Function(_)) {
            present.insert(name.clone(), value.clone())?;
        }
    }
    Ok(present.into())
}

/// An error that began in At comes back as it was.
fn from_jinja_error(error: minijinja::Error) -> Diagnostic {
    let causes = || std::iter::successors(error.source(), |&cause| cause.source());
    if let Some(ours) = causes().find_map(|cause| cause.downcast_ref::<Error>()) {
        return ours.first().clone();
    }
    let message = causes()
        .fold(format!("minijinja: {error}"), |message, cause| format!("{message}: {cause}"));
    Diagnostic::new(ErrorKind::Command, message).caused_by(error)
}

fn to_jinja_error(error: Error) -> minijinja::Error {
    minijinja::Error::new(minijinja::ErrorKind::InvalidOperation, error.to_short_string())
        .with_source(error)
}
