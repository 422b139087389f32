//! The macros that stand where an expression does.

use at_core::diagnostic::Error;
use at_core::lower::Unknown;
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::LitStr;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};

use crate::expansion::{ALLOWED_LINTS, Expansion, dependencies, tokens};
use crate::names::Names;
use crate::project::Project;
use crate::source::Request;
use crate::{compile_errors, fold};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Macro {
    At,
    Html,
    Const,
    Include,
}

struct Input {
    notation: Option<Ident>,
    literal: LitStr,
    arguments: Vec<(Ident, TokenStream)>,
}

/// The input starts with the path of `at-template`, as one token.
pub fn expand(which: Macro, input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let library = tokens.next();
    let text = match parse.parse2(tokens.collect()).and_then(|input| check(which, input)) {
        Ok(input) => text(which, &input),
        Err(error) => stub(which, &error.into_compile_error()),
    };
    let result = if which == Macro::Html { quote!(__at::Html::trusted(#text)) } else { text };
    quote!({
        #[allow(unused_imports)]
        use #library::compiled as __at;
        #result
    })
}

/// Errors, with a value of the right type so that they cause no more.
fn stub(which: Macro, errors: &TokenStream) -> TokenStream {
    let value = if which == Macro::Const { quote!("") } else { quote!(__at::String::new()) };
    quote!({ #errors #value })
}

fn parse(input: ParseStream<'_>) -> syn::Result<Input> {
    let is_notation = input.peek(syn::Ident) && input.peek2(LitStr);
    let notation = is_notation.then(|| input.parse()).transpose()?;
    let literal = input.parse().map_err(|error| {
        let message = "expected a string literal; `Engine` renders text that is made while running";
        syn::Error::new(error.span(), message)
    })?;
    let mut arguments = Vec::new();
    while !input.is_empty() {
        input.parse::<syn::Token![,]>()?;
        if input.is_empty() {
            break;
        }
        if !starts_argument(input) {
            return Err(input.error("expected `name = value`; variables in scope need no argument"));
        }
        let name = input.call(Ident::parse_any)?;
        input.parse::<syn::Token![=]>()?;
        // A comma can stand in generics or a closure's parameters, so only a new name ends a value.
        let mut value = TokenStream::new();
        while !input.is_empty() && !ends_argument(input) {
            value.extend([input.parse::<TokenTree>()?]);
        }
        if value.is_empty() {
            return Err(syn::Error::new(name.span(), format!("`{name}` needs a value")));
        }
        arguments.push((name, value));
    }
    Ok(Input { notation, literal, arguments })
}

fn starts_argument(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    ahead.call(Ident::parse_any).is_ok()
        && ahead.peek(syn::Token![=])
        && !ahead.peek(syn::Token![==])
}

fn ends_argument(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    ahead.parse::<syn::Token![,]>().is_ok() && (ahead.is_empty() || starts_argument(&ahead))
}

fn check(which: Macro, input: Input) -> syn::Result<Input> {
    let fail = |at: &Ident, message: &str| Err(syn::Error::new(at.span(), message));
    match &input.notation {
        Some(word) if which == Macro::Include => {
            return fail(word, "the file's name picks its notation");
        }
        Some(word) if word != "fbld" && word != "vex" && word != "at" => {
            return fail(word, "expected `fbld`, `vex`, or nothing for the template notation");
        }
        _ => {}
    }
    for (index, (name, _)) in input.arguments.iter().enumerate() {
        if which == Macro::Const {
            return fail(name, "`at_const!` takes no data; use `@let` in the template, or `at!`");
        }
        if input.arguments[..index].iter().any(|(earlier, _)| earlier == name) {
            return fail(name, &format!("`{name}` is given twice"));
        }
    }
    Ok(input)
}

fn text(which: Macro, input: &Input) -> TokenStream {
    let failed = |error: Error| stub(which, &compile_errors(&error, input.literal.span()));
    let request = match Project::current() {
        Ok(project) if which == Macro::Include => {
            Request::new(project, input.literal.value(), None, None)
        }
        Ok(project) => {
            let escaping = if which == Macro::Html { ".html" } else { "" };
            let notation =
                input.notation.as_ref().map(|word| format!(".{word}")).unwrap_or_default();
            Request::new(
                project,
                format!("inline{escaping}{notation}"),
                Some(input.literal.value()),
                None,
            )
        }
        Err(error) => return failed(error.into()),
    };
    let code = match which {
        Macro::Const => constant(&request).unwrap_or_else(failed),
        _ => match rendering(&request, input) {
            Ok(code) => return code,
            Err(error) => failed(error),
        },
    };
    let dependencies = tokens(&dependencies(&request, &[]));
    quote!({ #dependencies #code })
}

fn constant(request: &Request) -> Result<TokenStream, Error> {
    let text = fold::required(&request.lower_with(Unknown::Error, &())?)?;
    Ok(quote!(#text))
}

fn rendering(request: &Request, input: &Input) -> Result<TokenStream, Error> {
    let span = input.literal.span();
    let mut names = Names { literal: Some(span), ..Names::default() };
    let (mut locals, mut values) = (Vec::new(), Vec::new());
    for (index, (name, value)) in input.arguments.iter().enumerate() {
        let local = format_ident!("__argument{index}");
        let (value, reference) = match is_call(value) {
            true => {
                (quote!(match #value { __v => __at::probe(&__v).settle(__v) }), format!("&{local}"))
            }
            false => (quote!(&(#value)), local.to_string()),
        };
        names.given.push((name.unraw().to_string(), reference));
        locals.push(local);
        values.push(value);
    }
    let expansion = Expansion::of(request, &names, None)?;
    let (items, declarations) =
        (tokens(&expansion.items(Some(request))), tokens(&expansion.emitted.items));
    let (lints, statements) =
        (tokens(ALLOWED_LINTS), seeing_locals(tokens(&expansion.emitted.statements), span));
    // In a `match`, the temporaries of the values last until the text is made.
    Ok(quote!({
        #[allow(unused_parens, clippy::all, clippy::pedantic)]
        let __text = match (#(#values,)*) {
            #lints
            (#(#locals,)*) => {
                #items
                __at::string(&__ABOUT, |__out| { #declarations { #statements } __at::Some(()) })
            }
        };
        __text
    }))
}

/// Lets the user's names in generated code mean what they do at the literal.
fn seeing_locals(code: TokenStream, literal: Span) -> TokenStream {
    let respan = |mut token: TokenTree| {
        match &token {
            TokenTree::Group(group) => {
                return Group::new(group.delimiter(), seeing_locals(group.stream(), literal))
                    .into();
            }
            TokenTree::Ident(name) if name.to_string().starts_with("__") => {}
            // `format!` finds names through its string.
            TokenTree::Ident(_) | TokenTree::Literal(_) => token.set_span(literal),
            TokenTree::Punct(_) => {}
        }
        token
    };
    code.into_iter().map(respan).collect()
}

/// Whether an expression ends in a call, and so is no place that taking it would move from.
fn is_call(value: &TokenStream) -> bool {
    let tokens: Vec<_> = value.clone().into_iter().collect();
    match &tokens[..] {
        [TokenTree::Group(inner)] if inner.delimiter() == Delimiter::None => {
            is_call(&inner.stream())
        }
        [TokenTree::Punct(first), ..] if first.spacing() == Spacing::Alone => false,
        [.., TokenTree::Ident(_), TokenTree::Group(last)] => {
            last.delimiter() == Delimiter::Parenthesis
        }
        _ => false,
    }
}
