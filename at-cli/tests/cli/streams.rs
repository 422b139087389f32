//! Output files, closed pipes and full disks.

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use crate::{ATX, Outcome, Scratch};

#[test]
fn a_failed_render_leaves_the_output_file() {
    let folder = Scratch::with(&[("out", "old")]);
    assert!(folder.atx(&["render", "-e", "new @nope", "-o", "out"]).fails_with("nope"));
    assert!(folder.atx(&["render", "-e", "new", "-o", "out/below"]).fails_with("cannot write"));
    assert_eq!(folder.read("out"), "old");
    assert_eq!(folder.path("").read_dir().unwrap().count(), 1);
}

#[test]
fn the_output_file_is_replaced_whole_behind_its_link_and_keeps_its_mode() {
    let folder = Scratch::with(&[("real/out", "old"), ("usual", "")]);
    fs::set_permissions(folder.path("real/out"), Permissions::from_mode(0o750)).unwrap();
    symlink("real/out", folder.path("link")).unwrap();
    let mut earlier_reader = File::open(folder.path("real/out")).unwrap();
    assert!(folder.atx(&["render", "-e", "new", "-o", "link"]).prints(""));
    assert_eq!(std::io::read_to_string(&mut earlier_reader).unwrap(), "old");
    assert_eq!(folder.read("real/out"), "new");

    assert!(folder.atx(&["render", "-e", "new", "-o", "fresh"]).prints(""));
    let mode = |name| folder.path(name).metadata().unwrap().mode() & 0o777;
    assert_eq!((mode("real/out"), mode("fresh")), (0o750, mode("usual")));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let nodes = "@a ".repeat(100_000);
    let folder = Scratch::with(&[("a.ats", "loop: print(\"more\")"), ("a.vex", &nodes)]);
    for args in
        [&["render", "-e", "@repeat(\"x\", 1_000_000)"][..], &["run", "a.ats"], &["parse", "a.vex"]]
    {
        let mut child = folder.command(ATX, args).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let done = child.wait_with_output().unwrap();
        assert!(done.status.success() && done.stderr.is_empty(), "{args:?}: {done:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Scratch::with(&[("a.ats", "print(1)")]);
    for args in [&["render", "-e", "x"][..], &["run", "a.ats"], &["parse", "a.ats"], &["man"]] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let outcome = Outcome::of(folder.command(ATX, args).stdout(full), "");
        assert!(outcome.fails_with("No space left"), "{args:?}: {outcome:?}");
    }
}

#[test]
fn a_write_that_fails_halfway_leaves_the_output_file() {
    let folder = Scratch::with(&[("out", "old")]);
    let limited = "trap '' XFSZ; ulimit -f 8; exec \"$0\" \"$@\"";
    let args = ["-c", limited, ATX, "render", "-e", "@repeat(\"x\", 100_000)", "-o", "out"];
    let outcome = Outcome::of(&mut folder.command("sh", &args), "");
    assert!(outcome.fails_with("cannot write `out`"), "{outcome:?}");
    assert_eq!(folder.read("out"), "old");
    assert_eq!(folder.path("").read_dir().unwrap().count(), 1);
}
