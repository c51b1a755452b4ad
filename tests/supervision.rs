//! A batch outlives any document, and the process that works on it.

#![cfg(target_os = "linux")]

mod support;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;
use support::{Folder, Running, eventually};

fn letters(count: usize) -> Folder {
    let folder = Folder::with(&[]);
    for number in 0..count {
        folder.write(&format!("in/{number:03}.html"), format!("<p style='colr: red'>Letter {number}"));
    }
    folder
}

fn kill_worker(supervisor: &Running) {
    let id = supervisor.0.id();
    let worker = fs::read_to_string(format!("/proc/{id}/task/{id}/children")).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -KILL {}", worker.trim())]).status().unwrap().success());
}

fn manifest(folder: &Folder) -> Vec<Value> {
    folder.read("run.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_batch_goes_on_after_its_worker_is_killed() {
    let folder = letters(200);
    folder.run("render in -o out -j 2 --no-system-fonts --manifest run.jsonl").exits(0);
    let unbroken = (folder.contents("out"), folder.read("run.jsonl"));
    fs::remove_dir_all(folder.path("out")).unwrap();

    let messages = fs::File::create(folder.path("messages")).unwrap();
    let mut command = folder.command("render in -o out -j 2 --no-system-fonts --manifest run.jsonl");
    let mut running = Running(command.stderr(messages).spawn().unwrap());
    eventually(|| folder.path("out/030.pdf").exists());
    kill_worker(&running);
    assert!(running.0.wait().unwrap().success());
    assert!((folder.contents("out"), folder.read("run.jsonl")) == unbroken);
    assert_eq!(folder.read("messages").matches("warning[").count(), 1);
    assert!(folder.read("messages").contains("Rendered 200 documents"));
}

#[test]
fn rows_from_standard_input_outlive_the_worker_that_read_them() {
    let rows: String = (0..200).map(|number| format!("{{\"n\": {number}}}\n")).collect();
    let folder = Folder::with(&[("letter.html", "<p>Letter {{ n }}")]);
    let mut command = folder.command("render letter.html --data - -o out --no-system-fonts --quiet");
    let mut running = Running(command.stdin(Stdio::piped()).spawn().unwrap());
    running.0.stdin.take().unwrap().write_all(rows.as_bytes()).unwrap();
    eventually(|| folder.path("out/letter-9.pdf").exists());
    kill_worker(&running);
    assert!(running.0.wait().unwrap().success());
    assert_eq!(folder.list("out").len(), 200);
}

/// Renders 20 letters with and without `in/010-bad.html`, which `spoil` makes.
fn assert_only_it_fails(limit: &str, output: &str, spoil: impl Fn(&Folder)) {
    let folder = letters(20);
    let mut inputs: Vec<_> = folder.list("in").iter().map(|name| format!("in/{name}")).collect();
    let render = |inputs: &[String]| {
        folder.run(&format!(
            "render {} {output} -j 2 --no-system-fonts --manifest run.jsonl --limit {limit}",
            inputs.join(" ")
        ))
    };
    render(&inputs).exits(0);
    let unbroken = folder.contents("out");
    fs::remove_dir_all(folder.path("out")).unwrap();

    spoil(&folder);
    inputs.insert(10, "in/010-bad.html".into());
    let name = limit.split('=').next().unwrap();
    render(&inputs).exits(1).says("in/010-bad.html").says(&format!("the {name} limit"));
    assert!(folder.contents("out") == unbroken);
    let failed: Vec<_> = manifest(&folder).iter().map(|line| line["status"] == "failed").collect();
    assert_eq!(failed, (0..21).map(|index| index == 10).collect::<Vec<_>>());
}

#[test]
fn a_document_that_hangs_fails_alone() {
    let never_written_to = |folder: &Folder| {
        assert!(Command::new("mkfifo").arg(folder.path("in/010-bad.html")).status().unwrap().success());
    };
    assert_only_it_fails("time=5", "-o out", never_written_to);
}

#[test]
fn a_document_that_takes_too_much_memory_fails_alone() {
    let huge = |folder: &Folder| folder.write("in/010-bad.html", vec![b'a'; 120 << 20]);
    assert_only_it_fails("memory=150M", "-o out", huge);
    assert_only_it_fails("memory=150M", "--combine -o out/all.pdf", huge);
}

#[test]
fn a_worker_ends_with_its_supervisor() {
    let folder = Folder::with(&[("a.html", "<p>a")]);
    let mut running = Running(folder.command("render a.html -o a.pdf --watch").stderr(Stdio::piped()).spawn().unwrap());
    eventually(|| folder.path("a.pdf").exists());
    running.0.kill().unwrap();
    // The pipe ends when the last process that has it does.
    assert!(std::io::read_to_string(running.0.stderr.take().unwrap()).is_ok());
}
