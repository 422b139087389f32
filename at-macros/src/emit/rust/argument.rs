//! The arguments of a Rust call, closures among them.

use at_core::program::{CallForm, Expr, ExprKind, Site};

use crate::emit::Emitter;
use crate::emit::state::Name;
use crate::emit::value::{Closure, Place, Returned, Rust, Source, Value};

/// Names the call `x.into()` as an argument, which waits for the parameter's type.
const INTO: &str = "#into";

#[derive(Clone, Copy)]
pub(super) enum Param {
    /// The variable that has the parameter's type.
    Typed(Name),
    /// The argument is a closure with so many parameters.
    Closure(usize),
}

impl Param {
    /// A statement that settles a parameter which nothing is passed to.
    pub fn unused(self) -> String {
        if let Param::Typed(name) = self { format!("{name}.typed(());") } else { String::new() }
    }
}

/// Some expression of each parameter's type, each with a comma.
pub(super) fn any_of(params: &[Param]) -> String {
    let any = |param: &Param| match param {
        Param::Typed(name) => format!("{name}.any(),"),
        Param::Closure(count) => format!("|{}| loop {{}},", "_,".repeat(*count)),
    };
    params.iter().map(any).collect()
}

impl Emitter<'_> {
    pub(super) fn rust_arguments(&mut self, args: &[Expr]) -> Vec<Value> {
        let value = |arg: &Expr| match &arg.kind {
            ExprKind::Host { name, args, form: CallForm::Method }
                if let ("into", [subject], true) = (&**name, &args[..], self.is_strict()) =>
            {
                let subject = self.expr(subject);
                let place = Place::Borrowed(self.rust(arg.site, &subject));
                Value::Returned(Returned { function: INTO.into(), site: arg.site, place })
            }
            _ => self.unused(arg, false),
        };
        args.iter().map(value).collect()
    }

    /// Names a `Parameter` for each argument. A closure has none: rustc has to see it in its place.
    pub(super) fn parameters(&mut self, args: &[Value]) -> Vec<Param> {
        let param = |arg: &Value| match arg {
            Value::Function(closure) => {
                Param::Closure(self.given.program.function(closure.function).params.len())
            }
            _ => Param::Typed(self.writer.define(None, "__at::Parameter::NEW".to_owned())),
        };
        args.iter().map(param).collect()
    }

    pub(super) fn call_rust(
        &mut self,
        site: Site,
        (name, callee): (&str, &str),
        first: usize,
        args: &[Value],
        params: &[Param],
    ) -> Value {
        let args = self.passed(site, (name, first), args, params);
        self.invoke(site, name, format!("{callee}({args})"))
    }

    /// Expressions for the arguments, each with a comma. The first has the number `first`.
    pub(super) fn passed(
        &mut self,
        site: Site,
        (function, first): (&str, usize),
        args: &[Value],
        params: &[Param],
    ) -> String {
        let pass = |(number, (arg, param)): (usize, (&Value, &Param))| match (arg, param) {
            (_, Param::Typed(param)) => self.argument(site, (function, number), arg, *param),
            (Value::Function(closure), _) => self.rust_closure(site, closure) + ",",
            _ => "(),".to_owned(),
        };
        (first..).zip(args.iter().zip(params)).map(pass).collect()
    }

    fn argument(
        &mut self,
        site: Site,
        (function, number): (&str, usize),
        arg: &Value,
        param: Name,
    ) -> String {
        let (offer, value) = match arg {
            Value::Returned(Returned { function, site, place: Place::Borrowed(value) })
                if &**function == INTO =>
            {
                let given = format!("{param}.given({}, {})", value.core(), value.declared());
                let converted = self.checked(*site, &format!("{given}.by_into()"));
                return format!("if false {{ {param}.any() }} else {{ {converted} }},");
            }
            // The parameter's type is known only in the call, so that is where it may take the value.
            Value::Returned(Returned { function, site, place: Place::Owned(result) }) => {
                let value = self.outcome(*site, function, *result);
                let kept = self.writer.slot().keeping("__at::probe(&__value).settle(__value)");
                let offer = format!(
                    "let __value = {param}.offered(&{value}).keep({value}); let __value = {kept};"
                );
                (offer, Rust::at("__value"))
            }
            other => (String::new(), self.rust(site, other)),
        };
        let is_strict = self.is_strict();
        let strictly = if is_strict && value.source == Source::User { ".strictly()" } else { "" };
        let about = format!(
            "__at::Argument({function:?}, {number}, {}, {is_strict})",
            self.sites.index(self.given.program, site)
        );
        let settled = match is_strict && value.source == Source::Computed {
            true => format!("{param}.with({}).for_number()", value.by_value()),
            false => param.to_string(),
        };
        let given = format!("{settled}.given({}, {}){strictly}", value.core(), value.declared());
        let prepared = self.writer.slot().keeping(&format!("{given}.prepare({about}, __out)?"));
        format!(
            "if false {{ {param}.any() }} else {{ {offer} let __passed = {prepared}.pass(__out)?; __passed }},"
        )
    }

    /// A function of the template's as a Rust closure.
    fn rust_closure(&mut self, site: Site, closure: &Closure) -> String {
        self.prelude.has_closures = true;
        let count = self.given.program.function(closure.function).params.len();
        let params: Vec<_> = (0..count).map(|_| self.writer.fresh().to_string()).collect();
        let result = self.writer.fresh();
        let (body, ()) = self.uncertain(|this| {
            this.contained(|this| {
                let args =
                    params.iter().map(|param| Some(Value::Rust(Rust::at(&format!("&{param}")))));
                let value = match this.call_for_value(site, closure, args.collect(), false) {
                    Value::Returned(Returned { place: Place::Owned(value), .. }) => {
                        this.hold(site, format!("{result}.offered(&{value}).keep_result({value})"))
                    }
                    other => this.rust(site, &other),
                };
                let converted = format!(
                    "{result}.given({}, {}).result(__closures)",
                    value.core(),
                    value.declared()
                );
                let converted = this.checked(site, &converted);
                this.push(site, format!("return __at::Some({result}.typed({converted}));"));
            })
        });
        let (params, body) = (params.join(", "), body.code(&self.line(site)));
        format!(
            "|{params}| {{ let {result} = __at::Parameter::NEW; if false {{ return {result}.any(); }} \
             match __closures.run(|__out| {{ {body} }}) {{ \
                 __at::Some(__result) => __result, \
                 __at::None => {result}.probe().after_failure(__closures), \
             }} }}"
        )
    }
}
