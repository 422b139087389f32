//! Definitions that call themselves on run-time data.

use at_template::{ErrorKind, Template, at, html};

struct Node {
    name: &'static str,
    children: Vec<Node>,
    next: Option<Box<Node>>,
}

fn node(name: &'static str, children: Vec<Node>) -> Node {
    Node { name, children, next: None }
}

fn tree() -> Node {
    node("a", vec![node("b", vec![node("<", vec![])]), node("d", vec![])])
}

/// Runs on the smallest stack that a thread gets by default.
fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn over_a_tree_of_the_users_type() {
    let root = tree();
    let menu = html!(
        "@define menu(nodes, depth){@if(nodes){<ul>@for(n in nodes){<li>@depth@n.name\
         @menu(n.children, depth + 1)</li>}</ul>}}@menu(root.children, 1)"
    );
    assert_eq!(menu.as_str(), "<ul><li>1b<ul><li>2&lt;</li></ul></li><li>1d</li></ul>");
    let chain = Node { next: Some(Box::new(tree())), ..node("z", vec![]) };
    assert_eq!(at!("@define walk(n){@if(n){@n.name@walk(n.next)}}@walk(chain)"), "za");
}

#[test]
fn with_a_function_as_an_argument() {
    let root = tree();
    let text = at!("@define each(n, show){@show(n)@for(c in n.children){@each(c, show)}}\
         @each(root, |n| @{(@each(n, |m| m.name))})");
    assert_eq!(text, "(ab<d)(b<)(<)(d)");
}

#[test]
fn through_a_definition_inside_it() {
    let root = tree();
    let text = at!(
        "@define outer(n){@define inner(c){@n.name>@outer(c)}@n.name;@for(c in n.children){@inner(c)}}@outer(root)"
    );
    assert_eq!(text, "a;a>b;b><;a>d;");
}

#[test]
fn a_walk_over_a_megabyte_takes_no_stack() {
    on_a_small_stack(|| {
        let text = "aé".repeat(350_000);
        let doubled =
            at!("@define[walk][s][@ifeq[@s][][][@head[@s]@head[@s]@walk[@tail[@s]]]]@walk[@text]");
        assert!(doubled == "aaéé".repeat(350_000));
        let reversed = at!(
            "@define[back][s done][@ifeq[@s][][@done][@back[@tail[@s]][@head[@s]@done]]]@back[@text][]"
        );
        assert!(reversed == "éa".repeat(350_000));
    });
}

#[test]
fn deep_recursion_is_an_error() {
    #[derive(Template)]
    #[template(name = "t", source = "@define down(n){@if(n > 0){@down(n - 1).}}@down(depth)")]
    struct Down {
        depth: u32,
    }
    on_a_small_stack(|| {
        let error = Down { depth: 1_000_000 }.render().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("depth limit"));
        assert_eq!(Down { depth: 256 }.to_string(), ".".repeat(256));
    });
}

#[test]
fn templates_nested_too_deeply_are_an_error() {
    #[derive(Template)]
    #[template(name = "t.html", source = "(@inner)")]
    struct Nest<'a> {
        inner: Option<&'a Nest<'a>>,
    }
    on_a_small_stack(|| {
        let nested = |depth| {
            (0..depth).fold(&Nest { inner: None }, |inner, _| {
                Box::leak(Box::new(Nest { inner: Some(inner) }))
            })
        };
        assert_eq!(nested(2).to_string(), "((()))");
        assert_eq!(nested(100_000).render().unwrap_err().kind(), ErrorKind::Limit);
    });
}
