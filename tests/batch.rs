//! Batches at scale: manifests, shards, lists, resuming and watching.

mod support;

use std::process::Stdio;

use serde_json::Value;
use support::{Folder, Running, eventually};

fn statuses(folder: &Folder, call: &str) -> Vec<String> {
    let result = folder.run(&format!("{call} --json")).exits(0).json();
    result["documents"].as_array().unwrap().iter().map(|document| document["status"].as_str().unwrap().into()).collect()
}

fn merge_of(rows: usize) -> Folder {
    let data: String = (0..rows).map(|row| format!("{row}\n")).collect();
    Folder::with(&[("t.html", "<p>Row {{ id }}"), ("rows.csv", &format!("id\n{data}"))])
}

#[test]
fn the_manifest_has_a_line_for_each_document() {
    use sha2::Digest;
    let folder = Folder::with(&[("in/a.html", "<img src=absent.png>"), ("in/b.html", "%PDF-1.7")]);
    folder.run("render in -o out --manifest run.jsonl").exits(1);
    let lines: Vec<Value> = folder.read("run.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let hash: String =
        sha2::Sha256::digest(&folder.contents("out")["a.pdf"]).iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(
        (&lines[0]["status"], &lines[0]["pages"], &lines[0]["hash"]),
        (&"written".into(), &1.into(), &hash.into())
    );
    assert_eq!(lines[0]["warnings"][0]["code"], "missing-image");
    assert_eq!((&lines[1]["status"], &lines[1]["error"]["code"]), (&"failed".into(), &"read".into()));
}

#[test]
fn shards_make_up_the_whole() {
    let folder = merge_of(7);
    folder.run("render t.html --data rows.csv -o whole").exits(0);
    for (shard, documents) in [(1, 3), (2, 2), (3, 2)] {
        assert_eq!(
            statuses(&folder, &format!("render t.html --data rows.csv -o parts --shard {shard}/3")).len(),
            documents
        );
    }
    assert!(folder.contents("parts") == folder.contents("whole"));
}

#[test]
fn listed_files_keep_their_folders() {
    let folder = Folder::with(&[
        ("a/x.html", "a"),
        ("b/x.html", "b"),
        ("list", "\u{FEFF}./a/x.html\r\n\r\nb/x.html\r\na/x.html"),
    ]);
    folder.run("render --files-from list -o out").exits(0);
    assert_eq!(folder.list("out"), ["a/x.pdf", "b/x.pdf"]);
}

#[test]
fn incremental_redoes_exactly_what_changed() {
    let folder = Folder::with(&[
        ("in/a.html", "<link rel=stylesheet href=a.css>a"),
        ("in/a.css", "@import 'later.css';"),
        ("in/b.html", "b"),
        ("s.css", ""),
    ]);
    let run = |flags: &str| statuses(&folder, &format!("render in -o out --incremental -s s.css{flags}")).join(" ");
    assert_eq!([run(""), run("")], ["written written", "skipped skipped"]);
    let changes = [
        ("in/later.css", "a {}", "written skipped"),
        ("in/b.html", "c", "skipped written"),
        ("in/b.html", "c", "skipped skipped"),
        ("out/a.pdf", "damaged", "written skipped"),
        ("s.css", "b {}", "written written"),
        ("out/.reglet/1-of-1.jsonl", "{\"key\": 1, \"sour", "written written"),
    ];
    for (file, text, expected) in changes {
        folder.write(file, text);
        assert_eq!(run(""), expected, "{file}");
    }
    assert_eq!([run(""), run(" --annotate")], ["skipped skipped", "written written"]);
}

#[test]
fn a_killed_run_resumes_to_the_same_files() {
    let folder = merge_of(60);
    folder.run("render t.html --data rows.csv -o whole").exits(0);
    let call = "render t.html --data rows.csv -o out --incremental --quiet";
    let running = Running(folder.command(&format!("{call} -j 1")).spawn().unwrap());
    eventually(|| folder.path("out/t-5.pdf").exists());
    drop(running);
    assert_eq!(statuses(&folder, call)[..4], ["skipped"; 4]);
    std::fs::remove_dir_all(folder.path("out/.reglet")).unwrap();
    assert!(folder.contents("out") == folder.contents("whole"));
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_the_old_output_and_nothing_else() {
    let folder = Folder::with(&[("a.html", &"<p style='break-after: page'>a".repeat(5000)), ("out/a.png", "old")]);
    let mut running = Running(folder.command("render a.html -o out/a.png").spawn().unwrap());
    eventually(|| folder.path("out").read_dir().unwrap().count() > 2);
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", running.0.id())]).status().unwrap();
    assert_eq!(running.0.wait().unwrap().code(), Some(130));
    assert_eq!((folder.list("out").len(), folder.read("out/a.png")), (1, "old".into()));
}

#[test]
fn watching_follows_sheets_and_new_files() {
    let folder = Folder::with(&[("in/a.html", "<link rel=stylesheet href=a.css><p>a"), ("in/a.css", "")]);
    let _running = Running(folder.command("render in -o out -f json --watch").stderr(Stdio::null()).spawn().unwrap());
    eventually(|| folder.path("out/a.json").exists());
    folder.write("in/a.css", "p::after { content: '!' }");
    eventually(|| folder.lines("out/a.json") == ["a!"]);
    folder.write("in/b.md", "b");
    eventually(|| folder.path("out/b.json").exists());
}

#[cfg(unix)]
#[test]
fn incremental_sees_a_file_take_the_place_of_a_refused_link() {
    let folder = Folder::with(&[("in/a.html", "<link rel=stylesheet href=a.css><p>a"), ("outside.css", "")]);
    std::os::unix::fs::symlink(folder.path("outside.css"), folder.path("in/a.css")).unwrap();
    let render = || folder.run("render in -o out --root in --incremental").exits(0);
    render().says("outside the root");
    render().says("1 unchanged");
    std::fs::remove_file(folder.path("in/a.css")).unwrap();
    folder.write("in/a.css", "");
    render().says("Rendered 1 document");
}
