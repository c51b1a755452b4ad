//! The same input gives the same bytes. Hash tables are seeded anew in each process, so each run has its own.

mod support;

use support::{Folder, Ran};

const RUNS: usize = 20;

fn assert_one_set_of_bytes(flags: &str) {
    let run = || {
        let folder = Folder::with(&[]);
        let mut command = folder.command(&format!("render examples --no-system-fonts {flags} -o"));
        Ran::of(command.arg(folder.path("out")).current_dir(env!("CARGO_MANIFEST_DIR"))).exits(0);
        folder.contents("out")
    };
    let first = run();
    assert!(first.contains_key("print/report.pdf"));
    for _ in 1..RUNS {
        let again = run();
        assert!(again.keys().eq(first.keys()));
        first.iter().for_each(|(name, bytes)| assert!(again[name] == *bytes, "{name} differs from run to run"));
    }
}

#[test]
fn every_example_comes_out_the_same_in_twenty_processes() {
    assert_one_set_of_bytes("-f pdf,svg");
}

#[test]
fn and_so_does_its_annotation() {
    assert_one_set_of_bytes("-f pdf,svg --annotate=all");
}
