//! The grammar of random templates over the `Shop` of `tests/random/own.rs`, which they know as `d`.
//!
//! Most rules are ones that `Data` can follow. The others must be an error in the interpreter.

use crate::random::Rules;

#[rustfmt::skip]
pub const GRAMMAR: &[Rules] = &[
    ("Int", &["d.count", "0", "2", "150"], &[
        "<Money>.0", "<Item>.quantity", "<Item>.cost", "<Item>.size.width", "<Item>.len()", "<Items>.len()",
        "<Moneys>.len()", "<Versions>.len()", "d.basket.len()", "(<Int> + <Int>)", "(d.stock[<Text>] ?? 0)",
        "d.stock.len()", "<Text>.len()", "len(d.slug)", "d.tips.len()", "int(<Money>)",
    ]),
    ("Text", &["d.title", "\"tea\"", "\"<b>\"", "\"$1.50\""], &[
        "<Item>.name", "<Item>.label(<Text>)", "str(<Shown>)", "upper(<Printed>)", "(<Text> ++ <Printed>)",
        "json(<Serialized>)", "yaml(<Serialized>)", "kind(<Serialized>)", "<Moneys>.join(\"+\")", "<Versions>.join(<Text>)",
        "<Roles>.join(\"/\")", "fixed(<Decimal>, 1)", "thousands(<Money>)", "pad_start(<Printed>, 9)",
        "replace(<Text>, <Printed>, \"*\")", "printf(\"%s|%s\", <Printed>, <Printed>)", "urlencode(<Printed>)",
        "date(d.day, \"%d.%m\")", "(@{<Inline>})", "(if <Bool>: <Text> else: <Text> end)", "truncate(<Printed>, 4)",
    ]),
    ("Bool", &["d.flag", "(d.role == Role::Admin)", "(d.discount == none)"], &[
        "(<Money> < <Money>)", "(<Money> == <Money>)", "(<Money> >= <Int>)", "(<Version> < <Version>)",
        "(<Version> != <Version>)", "(<Version> == \"1.10\")", "(<Role> >= <Role>)", "(<Role> > Role::Guest)",
        "(<Role> == \"admin\")", "(<Decimal> < <Decimal>)", "(<Decimal> == <Decimal>)", "(<Item> == <Item>)",
        "(<Secret> == <Secret>)", "(<Secret> < <Secret>)", "(<Payment> == <Payment>)", "(<Payment> == Payment::Cash)",
        "(<Money> in <Moneys>)", "(<Version> in <Versions>)", "<Roles>.contains(<Role>)", "(<Decimal> in <Decimals>)",
        "(<Role> in [Role::Admin, Role::Member])", "(<Printed> in <Text>)", "contains(<Text>, <Printed>)",
        "(<Moneys> == <Moneys>)", "(<Decimals> == <Decimals>)", "(<Versions> < <Versions>)", "<Item>.is_for(<Role>)",
        "<Items>.any(|<i:Item>| <Bool>)", "(!<Any>)", "(<Any> && <Any>)", "(<Int> < <Int>)", "(<Text> == <Text>)",
        "(d.day < d.due)", "(d.status == 404)", "starts_with(<Printed>, \"1\")",
    ]),
    ("Money", &["d.price", "d.fee"], &[
        "<Item>.price", "<Item>.total()", "(d.discount ?? <Money>)", "(<Moneys>.max() ?? d.fee)", "min(<Money>, <Money>)",
        "(<Moneys>[1] ?? <Money>)", "(if <Bool>: <Money> else: <Money> end)", "(d.prices[<Text>] ?? d.fee)",
        "(d.tips.first() ?? d.fee)",
    ]),
    ("Version", &["d.old", "d.new"], &[
        "<Item>.version", "(<Versions>.min() ?? d.new)", "max(<Version>, <Version>)", "(<Versions>.last() ?? d.old)",
        "(if <Bool>: <Version> else: <Version> end)",
    ]),
    ("Role", &["d.role"], &["<Item>.role", "(<Roles>.max() ?? d.role)"]),
    ("Decimal", &["d.rate", "d.tax"], &["(<Decimals>.max() ?? d.rate)", "min(<Decimal>, <Decimal>)", "(<Decimals>.first() ?? d.tax)"]),
    ("Secret", &["d.key"], &["<Item>.code"]),
    ("Payment", &["d.payment"], &["<Item>.payment"]),
    ("Item", &["d.best"], &["(<Items>.first() ?? d.best)", "(<Items>[-1] ?? <Item>)", "(if <Bool>: <Item> else: <Item> end)"]),
    ("Items", &["d.items"], &[
        "<Items>.filter(|<i:Item>| <Any>)", "<Items>.sort_by(|<i:Item>| <Ordered>)", "<Items>.reverse()", "<Items>.unique()",
        "<Items>.sort_by(|<i:Item>| (<Role>, <Version>))", "[<Item>, <Item>]", "<Items>.skip(1)",
    ]),
    ("Moneys", &["d.payments"], &[
        "<Items>.map(|<i:Item>| <Money>)", "<Moneys>.sort()", "<Moneys>.unique()", "[<Money>, <Money>]", "d.prices.values()",
        "<Moneys>.filter(|<m:Money>| <Bool>)", "(<Moneys> ++ <Moneys>)", "<Moneys>[1..]",
    ]),
    ("Versions", &["d.versions"], &[
        "<Items>.map(|<i:Item>| <Version>)", "<Versions>.sort()", "<Versions>.unique()", "[<Version>, <Version>]",
        "<Versions>.take(2)", "(<Versions> ++ <Versions>)",
    ]),
    ("Roles", &["d.roles"], &["<Items>.map(|<i:Item>| <Role>)", "<Roles>.sort()", "<Roles>.unique()", "d.by_role.keys()"]),
    ("Decimals", &["d.rates"], &["<Decimals>.sort()", "<Decimals>.unique()", "<Decimals>.reverse()", "[<Decimal>, <Decimal>]"]),
    ("Ordered", &[], &["<Money>", "<Version>", "<Role>", "<Secret>", "<Text>"]),
    ("Printed", &["d.price", "d.day", "d.status"], &["<Money>", "<Version>", "<Role>", "<Decimal>", "<Secret>"]),
    ("Serialized", &["d.prices", "d.stock", "d.by_role", "d.day", "d.discount"], &[
        "<Printed>", "<Payment>", "<Item>", "<Items>", "<Moneys>", "<Versions>", "{m: <Money>, r: <Role>}",
    ]),
    ("Any", &["d.discount", "d.slug", "d.basket", "d.note", "d.stock", "d.tips"], &["<Bool>", "<Bool>", "<Bool>", "<Serialized>"]),
    ("Shown", &["d.discount", "d.slug"], &["<Printed>", "<Printed>", "<Printed>", "<Text>", "<Text>", "<Int>", "<Bool>", "<Bool>"]),
    ("Inline", &["a ", "@(<Shown>)", "@(<Shown>)", "@(<Shown>)"], &[
        "@(<Shown>)<Inline>", "<Inline> <Inline>", "@if(<Any>){<Inline>} else {<Inline>}",
        "@if(let Some(<m:Money>) = d.discount){<Inline>};", "@if(let Some(_) = d.note){noted};",
        "@for(<Loop>, sep: \", \"){<Inline>}", "@for(<Loop> if <Bool>){<Inline>;}",
        "@match(<Payment>){@case(Payment::Cash){cash}@case(Payment::Card { fee: <m:Money>, .. }){<Inline>}@case(_){}}",
        "@match(<Payment>){@case(Payment::Credit(<i:Item>)){<Inline>}@case(_){-}}",
        "@match(<Role>){@case(Role::Admin | Role::Member){in}@case(Role::Guest){<Inline>}}",
        "@twice{<Inline>};", "@wrap(<Shown>){<Inline>};", "@ifeq[@(<Printed>)][@(<Shown>)][same][other];",
        "@apply(<Moneys>, |<m:Money>| <Shown>);", "@(if <Bool>: <Money> else: <Version> end)",
        "@(d.discount ?? <Shown>)", "@for(x in <Items> ++ d.items){@x.price/@x.cost;}",
        "@for(x in [<Printed>, <Printed>]){@x;}", "@({k: <Printed>}.k)",
        "@{@var(v = [])@for(x in <Versions>){@set(v ++= [x])}@v.reverse().join(\" \")};",
        "@{@var(v = <Money>)@for(x in <Moneys>){@if(x < v){@set(v = x)}}@v};",
        "@{@var(v = <Item>)@if(<Bool>){@set(v = <Item>)}@(v.price) @(v.cost)};",
    ]),
    ("Loop", &["<i:Item> in d.items", "(<t:Text>, <m:Money>) in d.prices", "(<r:Role>, <n:Int>) in d.by_role", "<n:Int> in d.basket",
        "<m:Money> in d.tips"], &[
        "<Items>|<i:Item>", "<Moneys>|<m:Money>", "<Versions>|<v:Version>", "<Roles>|<r:Role>", "<Decimals>|<x:Decimal>",
        "<Moneys>.zip(<Versions>)|(<m:Money>, <v:Version>)", "<Items>.enumerate()|(<n:Int>, <i:Item>)",
        "<Items>.group_by(|<i:Item>| <Ordered>)|(<k:Shown>, <g:Items>)",
    ]),
    ("Lines", &["<Inline>"], &[
        "<Inline>\n<Lines>", "@for (<Loop>) {\n  <Lines>\n}", "@section(<Shown>){\n  <Lines>\n}", "<Let>\n<Lines>",
    ]),
    ("Let", &[], &["<Money>|<m:Money>", "<Version>|<v:Version>", "<Item>|<i:Item>", "<Items>|<g:Items>"]),
    ("Markup", &[], &[
        "<p title=\"<Inline>\"><Inline></p>", "<a href=\"/<Inline>?q=@(<Printed>)\">x</a>", "<div>\n  <Lines>\n</div>",
        "<script>f(@(<Serialized>), \"@(<Printed>)\")</script>", "<b onclick=\"f(@(<Serialized>))\" style=\"top: @(<Shown>)\">",
    ]),
];
