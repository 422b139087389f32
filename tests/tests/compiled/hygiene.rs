//! Generated code neither sees nor disturbs what surrounds it.
#![forbid(unsafe_code)]
#![deny(warnings, clippy::pedantic, clippy::nursery)]

#[test]
fn common_variable_names_are_free() {
    let (out, f, buffer, item, text, index) = (1, 2, 3, [4], 5, 6);
    let rendered = at_template::at!("@out@f@buffer@for(x in item){@x@loop.index}@text@index");
    assert_eq!(rendered, "1234156");
}

#[test]
fn inside_macro_rules() {
    macro_rules! greet {
        ($template:literal, $value:expr) => {{
            let own = "own";
            (at_template::at!($template, given = $value), at_template::at!("@own"))
        }};
    }
    macro_rules! page {
        ($name:ident, $source:literal, $field:ident) => {
            #[derive(at_template::Template)]
            #[template(name = "t", source = $source)]
            struct $name {
                $field: u8,
            }
        };
    }
    page!(Page, "@(count + 1)", count);
    let own = "outer";
    assert_eq!(greet!("@own @given", 1 + 1), ("outer 2".to_owned(), "own".to_owned()));
    assert_eq!(Page { count: 1 }.to_string(), "2");
}

#[expect(dead_code, non_camel_case_types)]
mod without_the_prelude {
    #![no_implicit_prelude]

    use ::at_template as renamed;

    struct Result;
    struct Option;
    struct String;
    struct Vec;
    struct Ok;
    struct Some;
    struct None;
    struct usize;
    mod core {}
    mod std {}
    mod at_template {}

    #[derive(renamed::Template)]
    #[template(
        crate = renamed,
        name = "t.html",
        source = "@define f(s){@if(s){@head(s).@f(tail(s))}}@f(word)\
                  @for(n in numbers.filter(|n| n > 1).map(|n| n.pow(2))){@match(n){@case(4){four}@case(_){@n}}}"
    )]
    struct Page {
        word: &'static str,
        numbers: [u8; 3],
    }

    #[test]
    fn it_still_works() {
        let page = Page { word: "ab", numbers: [1, 2, 3] };
        ::std::assert_eq!(renamed::html!("<p>@page</p>").as_str(), "<p>a.b.four9</p>");
    }
}
