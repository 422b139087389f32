use std::fs;

use at_template::{Engine, ErrorKind, context};

use crate::{assert_says, engine_with};

#[test]
fn files_and_commands_may_be_added_in_any_order() {
    let mut engine = engine_with("page", "@extends(\"base\")@block(b){@shout[1]@shout(\"a\")}");
    assert_says(&engine.check("page").unwrap_err(), &["page:1:2", "no template `base`"]);
    engine.add_template("base", "<@block(b){}>").unwrap();
    assert_says(&engine.render("page", ()).unwrap_err(), &["no command `shout`"]);
    engine.add_command("shout", |text: &str| text.to_uppercase());
    assert_eq!(engine.render("page", ()).unwrap(), "<1A>");
    engine.add_template("base", "[@block(b){}]").unwrap();
    assert_eq!(engine.render("page", ()).unwrap(), "[1A]");
    assert_eq!(engine.render_block("page", "b", ()).unwrap(), "1A");
}

#[test]
fn a_bad_template_is_refused_when_added_and_changes_nothing() {
    let mut engine = engine_with("t.html", "good");
    assert_eq!(engine.add_template("t.html", "@if(").unwrap_err().kind(), ErrorKind::Syntax);
    assert_eq!(
        engine.add_template("t.html", "<p class=@later(x)>").unwrap_err().kind(),
        ErrorKind::Escaping
    );
    assert_eq!(engine.render("t.html", ()).unwrap(), "good");
    assert_says(&engine.render("t.htm", ()).unwrap_err(), &["no template `t.htm`", "`t.html`"]);
}

#[test]
fn nothing_outside_the_folder_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let (root, secret) = (folder.path().join("root"), folder.path().join("secret"));
    fs::create_dir_all(root.join("parts")).unwrap();
    fs::write(&secret, "secret").unwrap();
    fs::write(root.join("parts/a.at"), "@include(\"../b.at\")").unwrap();
    fs::write(root.join("b.at"), "b").unwrap();
    let mut outside = vec!["../secret", "parts/../../secret", secret.to_str().unwrap()];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&secret, root.join("link")).unwrap();
        std::os::unix::fs::symlink(folder.path(), root.join("up")).unwrap();
        outside.extend(["link", "up/secret"]);
    }
    let engine = Engine::from_dir(&root).unwrap();
    assert_eq!(engine.render("parts/a.at", ()).unwrap(), "b");
    for name in outside {
        assert_says(&engine.render(name, ()).unwrap_err(), &["outside the template root"]);
    }
    assert_says(&engine.render("parts", ()).unwrap_err(), &["not a file"]);
    assert_says(&Engine::from_dir(&secret).unwrap_err(), &["cannot open the template folder"]);
}

#[test]
fn auto_reload_follows_every_file() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, text| fs::write(folder.path().join(name), text).unwrap();
    write("page.at", "<@include(\"part.at\")>");
    write("part.at", "1");
    let settled = Engine::from_dir(folder.path()).unwrap();
    let mut reloading = settled.clone();
    reloading.set_auto_reload(true);
    let render = |engine: &Engine| engine.render("page.at", context! { n => 3 });
    assert_eq!(
        (render(&settled).unwrap(), render(&reloading).unwrap()),
        ("<1>".into(), "<1>".into())
    );

    write("part.at", "2");
    assert_eq!(
        (render(&settled).unwrap(), render(&reloading).unwrap()),
        ("<1>".into(), "<2>".into())
    );
    write("part.at", "@if(");
    assert_says(&render(&reloading).unwrap_err(), &["part.at:1:"]);
    write("part.at", "@n");
    assert_eq!(render(&reloading).unwrap(), "<3>");
}

#[test]
#[cfg(unix)]
fn auto_reload_follows_a_root_link_that_is_swapped() {
    let folder = tempfile::tempdir().unwrap();
    let current = folder.path().join("current");
    let release = |name: &str| {
        let (files, link) = (folder.path().join(name), folder.path().join("link"));
        fs::create_dir(&files).unwrap();
        fs::write(files.join("a.at"), name).unwrap();
        fs::write(files.join("b.at"), name).unwrap();
        std::os::unix::fs::symlink(files, &link).unwrap();
        fs::rename(link, &current).unwrap();
    };
    release("old");
    let settled = Engine::from_dir(&current).unwrap();
    let mut reloading = settled.clone();
    reloading.set_auto_reload(true);
    assert_eq!(reloading.render("a.at", ()).unwrap(), "old");
    assert_eq!(settled.render("a.at", ()).unwrap(), "old");

    release("new");
    assert_eq!(reloading.render("a.at", ()).unwrap(), "new");
    // Without it, an engine never mixes two releases.
    assert_eq!(settled.render("b.at", ()).unwrap(), "old");
}

#[test]
#[cfg(unix)]
fn links_out_of_the_root_are_read_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("root");
    std::fs::create_dir(&root).unwrap();
    std::fs::write(folder.path().join("stored"), "x").unwrap();
    std::os::unix::fs::symlink("../stored", root.join("page")).unwrap();
    let mut engine = Engine::from_dir(root).unwrap();
    for follows in [false, true, false] {
        engine.set_follow_links(follows);
        match engine.render("page", ()) {
            Ok(page) => assert!(follows && page == "x"),
            Err(error) => assert!(!follows && error.to_string().contains("set_follow_links")),
        }
        assert!(engine.render("../stored", ()).is_err());
    }
}
