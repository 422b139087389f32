use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, LinkedList, VecDeque};
use std::marker::PhantomData;
use std::ops::Range;
use std::rc::Rc;

use at_template::{Data, Value, context};

use super::{Cents, assert_prints, assert_refuses};

#[test]
fn containers_keep_the_types_in_them() {
    type Prices = Vec<Cents>;
    #[derive(Data, PartialEq, Eq, PartialOrd, Ord)]
    enum Size {
        Small,
        Large,
    }
    #[derive(Data)]
    struct Shop<'a> {
        alias: Prices,
        slice: &'a [Cents],
        deep: Option<Rc<VecDeque<Box<Cents>>>>,
        linked: LinkedList<Cents>,
        pairs: Vec<(Cow<'a, str>, Cents)>,
        by_name: HashMap<&'a str, [Cents; 2]>,
        by_size: BTreeMap<Size, Cents>,
        set: BTreeSet<u8>,
        pages: Range<u8>,
        json: serde_json::Value,
        value: Value,
        twice: Option<Option<u8>>,
    }
    let both = [Cents(1000), Cents(950)];
    let shop = Shop {
        alias: both.into(),
        slice: &both,
        deep: Some(Rc::new(both.map(Box::new).into())),
        linked: both.into(),
        pairs: vec![("a".into(), both[0]), ("b".into(), both[1])],
        by_name: [("a", both)].into(),
        by_size: [(Size::Large, both[0]), (Size::Small, both[1])].into(),
        set: [3, 1].into(),
        pages: 1..3,
        json: serde_json::json!({"xs": [1, 2], "text": "a"}),
        value: context! { n => 1 },
        twice: Some(None),
    };
    for list in
        ["alias", "slice", "deep", "linked", "by_name.a", "by_size.values()", "pairs.map(|_, p| p)"]
    {
        let template = format!(
            "@let(xs = {list})@xs.sort().join(\" \") @xs.max() @xs.len() @(xs[0] in xs) @((xs ++ xs).unique().len())"
        );
        assert_prints(&shop, &[(&template, "$9.50 $10.00 $10.00 2 true 2")]);
    }
    assert_prints(
        &shop,
        &[
            (
                "@for((size, price) in by_size){@size=@price }@(by_size[Size::Large])",
                "Small=$9.50 Large=$10.00 $10.00",
            ),
            (
                r#"@("a" in by_name) @(by_name.b ?? 0) @by_name.get("b", 1) @by_name.len() @by_name.keys().join()"#,
                "true 0 1 1 a",
            ),
            (
                "@json(by_size) @json(by_name) @json(slice[1..2])",
                r#"{"Small":"950","Large":"1000"} {"a":["1000","950"]} ["950"]"#,
            ),
            ("@set.join() @(3 in set) @for(page in pages){@page}", "13 true 12"),
            (r#"@json.xs.len() @json.text @json.get("ys", 5) @value.n"#, "2 a 5 1"),
        ],
    );
    assert_refuses(
        &shop,
        &[
            ("@by_name.b", "no field `b`"),
            ("@slice", "cannot print a list"),
            ("@(twice ?? 1)", "`Some(None)`"),
            ("@slice.sum()", "can use `sum`"),
        ],
    );
}

#[test]
fn generic_types_need_data_only_where_it_is_read() {
    struct Database;
    #[derive(Data)]
    struct Listing<'a, T, M, D, const N: usize>
    where
        D: std::fmt::Display,
    {
        items: &'a [T; N],
        title: D,
        marker: PhantomData<M>,
        #[data(skip)]
        _source: M,
    }
    #[derive(Data)]
    struct Tree {
        name: char,
        below: Vec<Tree>,
    }
    #[derive(Data, PartialEq)]
    struct Wrapper<T>(T);
    #[derive(Data)]
    enum Never {}
    let tree = Tree { name: 'a', below: vec![Tree { name: 'b', below: Vec::new() }] };
    let listing =
        Listing { items: &[tree], title: Cents(1), marker: PhantomData, _source: Database };
    let walk = "@define walk(t) {@t.name(@for(b in t.below){@walk(b)})}@title @walk(items[0])"
        .replace("@t.name(", "@(t.name)(");
    assert_prints(&listing, &[(&walk, "$0.01 a(b())")]);

    let wrapped = BTreeMap::from([("a", (Wrapper(1), None::<Never>))]);
    assert_prints(&wrapped, &[("@((a[0]).0) @(b ?? 2)", "1 2")]);
    assert_refuses(&wrapped, &[("@(a[0] == a[0])", "since it is generic")]);
}
