//! The committed figures are what Reglet draws today. `REGLET_UPDATE=1 cargo test --test gallery` draws them again.

mod support;

use std::path::Path;
use std::{env, fs};

use support::{Folder, Ran};

/// The figures of the docs that need more than the usual layers, with the example, the command and the flags for each.
const FIGURES: [(&str, &str, &str); 18] = [
    ("inline-model/anchor-128pt.html", "render", "--annotate=usual,inline-boxes,labels"),
    ("leading/half-leading.html", "render", "--annotate=usual,labels"),
    ("leading/negative-leading.html", "render", "--annotate=usual,labels"),
    ("leading/strut.html", "render", "--annotate=line-boxes,baselines,struts,labels"),
    ("leading/vertical-align.html", "render", "--annotate=line-boxes,baselines,content-areas"),
    ("leading/image-gap.html", "render", "--annotate=line-boxes,baselines,struts,labels"),
    ("leading/inline-borders.html", "render", "--annotate=line-boxes,content-areas,labels"),
    ("leading/mixed-fonts.html", "render", "--annotate=line-boxes,baselines,inline-boxes,labels"),
    ("leading/number-or-length.html", "render", "--annotate=line-boxes,bleed,labels"),
    ("leading/fallback-font.html", "render", "--annotate=usual,labels"),
    ("leading/baseline-grid.html", "render", "--annotate=grid,baselines"),
    ("leading/trimming.html", "render", "--annotate=line-boxes,baselines,labels"),
    ("leading/vertical-line.html", "render", "--annotate=usual,labels"),
    ("emacs/height-total.eld", "render", "--annotate=usual,labels"),
    ("emacs/spacing-property.eld", "render", "--annotate=usual,labels"),
    ("leading/mixed-fonts.html", "explain", "--line 2"),
    ("leading/vertical-line.html", "explain", "--line 3"),
    ("leading/mixed-fonts.html", "typescale", "--quiet"),
];

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Runs the program in the project's root, with its output going to `output` in the scratch folder.
fn run(scratch: &Folder, arguments: &str, output: &str) {
    let mut command = scratch.command(arguments);
    Ran::of(command.args(["--no-system-fonts", "--strict", "-o"]).arg(scratch.path(output)).current_dir(project()))
        .exits(0);
}

/// Holds the SVG files below `name` against the project's.
fn assert_current(scratch: &Folder, name: &str) {
    let (drawn, folder) = (scratch.contents(name), project().join(name));
    for (file, bytes) in &drawn {
        let path = folder.join(file);
        if env::var_os("REGLET_UPDATE").is_some() {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, bytes).unwrap();
        }
        let committed = fs::read_to_string(&path).unwrap_or_default().replace("\r\n", "\n");
        assert!(
            committed.as_bytes() == bytes,
            "{name}/{file} is out of date; run REGLET_UPDATE=1 cargo test --test gallery"
        );
    }
    let committed = walkdir::WalkDir::new(&folder).into_iter().flatten().map(|entry| entry.into_path());
    for path in committed.filter(|path| path.extension().is_some_and(|extension| extension == "svg")) {
        let file = path.strip_prefix(&folder).unwrap().to_string_lossy().replace('\\', "/");
        assert!(drawn.contains_key(&file), "nothing draws {name}/{file} any more");
    }
}

#[test]
fn the_gallery_is_current() {
    let scratch = Folder::with(&[]);
    for folder in ["inline-model", "leading", "emacs"] {
        run(&scratch, &format!("render examples/{folder} -f svg --annotate"), &format!("output/{folder}"));
        assert_current(&scratch, &format!("output/{folder}"));
    }
}

#[test]
fn the_examples_match_their_snapshots() {
    let update = if env::var_os("REGLET_UPDATE").is_some() { " --update" } else { "" };
    let call = format!("check examples --snapshots tests/snapshots{update}");
    Ran::of(Folder::with(&[]).command(&call).current_dir(project())).exits(0);
}

#[test]
fn the_figures_of_the_docs_are_current() {
    let scratch = Folder::with(&[]);
    for (example, command, flags) in FIGURES {
        let stem = example.split(['/', '.']).nth(1).unwrap();
        let name = if command == "render" { stem.into() } else { format!("{command}-{stem}") };
        run(&scratch, &format!("{command} examples/{example} {flags}"), &format!("docs/figures/{name}.svg"));
    }
    assert_current(&scratch, "docs/figures");
}

/// With an ascent of 0.781em, a descent of 0.219em and a line-height of 12pt, the strut reaches 9.372pt above the
/// baseline and 2.628pt below it, and the inline box of a word of size S reaches 0.281 S + 6pt above it.
#[test]
fn the_worked_examples_have_the_line_boxes_and_the_bleed_of_the_model() {
    let scratch = Folder::with(&[]);
    run(&scratch, "render examples/inline-model -f json", "model");
    let expected = [
        ("anchor-128pt", [44.596, 58.0, 25.404]),
        ("anchor-36pt", [18.744, 12.0, 5.256]),
        ("image-120pt", [138.628, 0.0, 0.0]),
        ("image-30pt", [44.628, 0.0, 0.0]),
        ("bordered-72pt", [70.628, 0.0, 13.14]),
        ("bordered-36pt", [36.628, 0.0, 5.256]),
    ];
    for (name, figures) in expected {
        let line = &scratch.json(&format!("model/{name}.json"))["pages"][0]["lines"][0];
        for (key, pt) in ["height", "bleed_above", "bleed_below"].into_iter().zip(figures) {
            let found = line[key].as_f64().unwrap() * 0.75;
            assert!((found - pt).abs() < 0.001, "{name}: {key} is {found}pt, not {pt}pt");
        }
    }
}

#[test]
fn every_baseline_of_the_paper_is_on_its_grid() {
    let lint = |flags: &str| {
        let scratch = Folder::with(&[]);
        let call = format!("lint examples/print/paper.html --no-system-fonts {flags}");
        Ran::of(scratch.command(&call).current_dir(project()))
    };
    lint("--grid 12pt").exits(0);
    lint("--grid 13pt").exits(1);
}
