//! List builtins on items that cannot be converted to values, which shows that they are not.

use at_template::at;

struct Person {
    name: &'static str,
    age: u8,
    pets: Vec<String>,
}

impl Person {
    fn initial(&self) -> String {
        self.name[..1].to_owned()
    }

    fn twin(&self) -> Person {
        Person { name: self.name, age: self.age + 1, pets: Vec::new() }
    }
}

fn people() -> Vec<Person> {
    let person = |name, age, pets: &[&str]| Person {
        name,
        age,
        pets: pets.iter().map(|pet| (*pet).to_owned()).collect(),
    };
    vec![person("Al", 40, &["cat"]), person("Bo", 10, &[]), person("Cy", 30, &["dog", "eel"])]
}

#[test]
fn builtins_that_take_a_function() {
    let all = people();
    assert_eq!(
        at!("@all.filter(|p| p.age > 20).sort_by(|p| p.age).map(|p| p.name).join(\",\")"),
        "Cy,Al"
    );
    assert_eq!(
        at!("@all.any(|p| !p.pets) @all.all(|p| p.pets) @all.map(|p| p.age + 1).max()"),
        "true false 41"
    );
    assert_eq!(
        at!("@for((old, group) in all.group_by(|p| p.age > 20)){@old=@group.last().name }"),
        "true=Cy false=Bo "
    );
    assert_eq!(
        at!("@all.map(|p| p.pets.map(|pet| pet.upper()).join(\"+\")).join(\"/\")"),
        "CAT//DOG+EEL"
    );
    assert_eq!(at!("@for((n, p) in all.map(|p| (p.age / 10, p))){@n@p.name}"), "4Al1Bo3Cy");
}

#[test]
fn builtins_that_only_count() {
    let all = people();
    assert_eq!(
        at!("@all.len() @all.is_empty() @all.first().name @all.reverse().first().name"),
        "3 false Al Cy"
    );
    assert_eq!(at!("@for((i, p) in all.skip(1).take(5).enumerate()){@i@p.name}"), "0Bo1Cy");
    assert_eq!(
        at!("@for(row in all.chunks(2)){@row.len()}@for((p, n) in all.zip(7..9)){@p.name@n}"),
        "21Al7Bo8"
    );
    let from = 1;
    assert_eq!(
        at!("@(all[-1].name) @for(p in all[from..3]){@p.name} @(all.get(5)?.name ?? \"-\")"),
        "Cy BoCy -"
    );
}

#[test]
fn an_empty_list_takes_any_type() {
    let (all, absent) = (people(), None::<Vec<Person>>);
    assert_eq!(at!("@for(p in absent ?? []){@p.name}@((if absent: [] else: all end).len())"), "3");
    assert_eq!(
        at!("@((absent ?? []) == none) @json(all[1].pets ?? []) @json(all[5]?.age ?? [])"),
        "false [] []"
    );
}

#[test]
fn methods_of_what_builtins_give() {
    let all = people();
    assert_eq!(
        at!("@all.last().initial()@for(p in all.sort_by(|p| p.initial())){@p.initial()}"),
        "CABC"
    );
    assert_eq!(
        at!("@all.map(|p| p.twin()).filter(|p| p.age > 30).map(|p| p.age).join(\" \")"),
        "41 31"
    );
    assert_eq!(at!("@(if all: all.first().twin() else: all.last() end.age)"), "41");
}
