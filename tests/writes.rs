//! Files are written whole or not at all.

#![cfg(unix)]

mod common;

use std::os::unix::fs::{MetadataExt, symlink};

use common::Folder;

const NO_ROOM: &str = "ulimit -f 0";
const EXPORT: [&str; 5] = ["export", "sum", "-o", "a.svg", "--force"];

fn names(folder: &Folder) -> Vec<String> {
    let entries = folder.path("").read_dir().unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn a_full_disk_leaves_no_part_of_a_new_file() {
    let folder = Folder::new();
    let accept = ["ambiguities", "sum", "--rounds", "1", "--baseline", "new.toml", "--accept"];
    folder.run_after(NO_ROOM, &accept).gives(2, &["cannot write new.toml"]);
    folder.run_after(NO_ROOM, &EXPORT).gives(2, &["cannot write a.svg"]);
    assert_eq!(names(&folder), [""; 0]);
}

#[test]
fn a_full_disk_keeps_the_old_picture() {
    let folder = Folder::new().with("a.svg", "old");
    folder.run_after(NO_ROOM, &EXPORT).gives(2, &["cannot write a.svg", "nothing was written"]);
    assert_eq!(folder.read("a.svg"), "old");
    assert_eq!(names(&folder), ["a.svg"]);
}

#[test]
fn a_picture_has_the_usual_permissions_and_goes_through_links() {
    let folder = Folder::new();
    symlink("real.svg", folder.path("a.svg")).unwrap();
    // The first run makes the file, and the second replaces it.
    for setup in ["umask 027", "umask 077"] {
        folder.run_after(setup, &EXPORT).gives(0, &[]);
        assert!(folder.path("a.svg").is_symlink());
        assert!(folder.read("real.svg").contains("<svg"));
        assert_eq!(folder.path("real.svg").metadata().unwrap().mode() & 0o777, 0o640);
    }
}

#[test]
fn a_picture_can_go_to_a_pipe() {
    let arguments = ["export", "sum", "-o", "/dev/stdout", "--format", "svg", "--force"];
    Folder::new().run(&arguments).gives(0, &["<svg"]);
}

#[test]
fn a_fix_for_two_files_changes_neither_if_one_cannot_be_written() {
    let sums = "module A\nimports z/B\ncontext-free start-symbols E\ncontext-free syntax\n  E.X = \"x\"\n  E.Add = <<E>+<E>>\n";
    let products = "module z/B\ncontext-free syntax\n  E.Mul = <<E>*<E>>\n";
    let folder = Folder::new().with("A.sdf3", sums).with("z/B.sdf3", products);
    let apply = ["why", "A.sdf3", "-e", "x+x+x*x*x", "--apply", "1"];
    folder.set_mode("A.sdf3", 0o666);
    folder.set_mode("z", 0o777);
    // It does not look read-only, but only its group may write to it.
    folder.set_mode("z/B.sdf3", 0o464);
    folder.run_unprivileged(&apply).gives(2, &["cannot write z/B.sdf3", "nothing was written"]);
    assert_eq!([folder.read("A.sdf3"), folder.read("z/B.sdf3")], [sums, products]);

    folder.set_mode("z/B.sdf3", 0o666);
    folder.run_unprivileged(&apply).gives(0, &[]);
    assert!(folder.read("A.sdf3") != sums && folder.read("z/B.sdf3") != products);
}
