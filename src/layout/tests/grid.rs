//! Grid containers.

use super::*;

#[test]
fn grid_items_take_their_areas() {
    let set = set(
        "<div style=\"display: grid; grid-template: 'x y' 30px 'z y' auto / 1fr 2fr\"><p id=a style='grid-area: y'><p id=b style='grid-area: z'>b",
    );
    assert_eq!((set.rect("a"), set.rect("b")), ([80.0, 0.0, 160.0, 50.0], [0.0, 30.0, 80.0, 20.0]));
}

#[test]
fn rows_of_items_move_whole_and_keep_their_gaps() {
    let set = set(&format!(
        "<div style='display: grid; grid-template-columns: 1fr 1fr; gap: 5px'>{}<p id=a>z",
        "<p>x<br>y".repeat(6)
    ));
    assert_eq!(set.fragments("a"), [(2, [0.0, 45.0, 117.5, 20.0])]);
}

#[test]
fn a_gap_is_dropped_at_a_break() {
    let set = set(&format!("<div style='display: grid; gap: 10px'><p>{}<p id=a>a", numbered(1..=5)));
    assert_eq!(set.fragments("a"), [(2, [0.0, 0.0, 240.0, 20.0])]);
}

#[test]
fn math_functions_of_a_grid_item_refer_to_its_area() {
    let set =
        set("<div style='display: grid; grid-template-columns: 100px 1fr'><p id=a style='width: calc(50% - 10px)'>");
    assert_eq!(set.rect("a")[2], 40.0);
}

fn grid(style: &str, items: &str) -> Set {
    set_tall(&format!("<div id=grid style='display: grid; {style}'>{items}"))
}

#[test]
fn a_flexible_track_is_no_smaller_than_its_content() {
    let set = grid("grid-template-columns: 1fr 1fr 2fr", "<p>aaaaaaaaaa<p id=a><p>");
    assert_eq!(set.rect("a"), [120.0, 0.0, 40.0, 20.0]);
}

#[test]
fn a_spanning_item_grows_its_tracks_equally() {
    // 24px and 0, and 96px more between them.
    let set = grid(
        "grid-template-columns: min-content min-content",
        "<p style='grid-column: span 2'>aaaaaaaaaa<p id=a>bb<p>",
    );
    assert_eq!(set.rect("a")[2], 72.0);
}

#[test]
fn fit_content_stops_at_its_argument() {
    assert_eq!(grid("grid-template-columns: fit-content(50px)", "<p id=a>a b c d").rect("a")[2..], [50.0, 40.0]);
}

#[test]
fn auto_fit_collapses_empty_tracks_with_their_gaps() {
    let width = |kind| {
        grid(&format!("grid-template-columns: repeat({kind}, minmax(50px, 1fr)); gap: 8px"), "<p id=a><p>").rect("a")[2]
    };
    assert_eq!(["auto-fill", "auto-fit"].map(width), [54.0, 116.0]);
}

#[test]
fn dense_packing_goes_back_to_holes() {
    let items = "<p>a<p style='grid-column: span 2'>b<p id=a>c";
    assert_eq!(grid("grid: auto-flow / 1fr 1fr", items).rect("a")[..2], [0.0, 40.0]);
    assert_eq!(grid("grid: auto-flow dense / 1fr 1fr", items).rect("a")[..2], [120.0, 0.0]);
}

#[test]
fn implicit_lines_have_every_name() {
    let style = "grid-template-columns: [x] 10px [x] 20px; grid-auto-columns: 3px 4px";
    assert_eq!(grid(style, "<p id=a style='grid-column: 2 x / span 2 x'>").rect("a"), [10.0, 0.0, 27.0, 0.0]);
    // Tracks before the explicit grid take the automatic sizes backward.
    assert_eq!(grid(style, "<p id=a style='grid-column: -4'>").rect("a")[2], 4.0);
}

#[test]
fn percentage_rows_refer_to_the_height_that_their_content_gave() {
    let set = grid("grid-template-rows: 50% auto", "<p id=a>a<br>b<p id=b>c");
    assert_eq!((set.rect("grid")[3], set.rect("a")[3], set.rect("b")[1]), (60.0, 30.0, 30.0));
}

#[test]
fn a_row_that_gives_an_image_its_width_sizes_the_column_again() {
    let set = grid("grid-template-columns: auto 1fr; height: 50px", "<img style='height: 100%'><p id=a>");
    assert_eq!(set.rect("a")[0], 100.0);
}

#[test]
fn baseline_alignment_makes_a_row_taller() {
    let set = grid("grid-auto-flow: column; align-items: baseline", "<p style='padding-top: 10px'>a<p>b<br>c");
    assert_eq!((set.rect("grid")[3], set.at("b").1), (50.0, 26.0));
}

#[test]
fn the_items_of_a_subgrid_size_the_parents_tracks() {
    let subgrid = "<div style='display: grid; grid-template-columns: subgrid; grid-column: span 2; padding-left: 5px'><p>aaa<p id=a>b</div>";
    let set = grid("grid-template-columns: auto 1fr; gap: 10px", &format!("{subgrid}<p id=b>c"));
    assert_eq!((set.rect("a")[0], set.rect("b")[2]), (51.0, 41.0));
}

#[test]
fn a_subgrids_gap_is_centred_on_its_parents() {
    let subgrid = "<div style='display: grid; grid-template-columns: subgrid; grid-column: 1 / 3; gap: 0'><p id=a><p>";
    assert_eq!(grid("grid-template-columns: 50px 50px; gap: 20px", subgrid).rect("a")[2], 60.0);
}

#[test]
fn subgrids_share_rows_and_line_names() {
    let card =
        |inner| format!("<div style='display: grid; grid-template-rows: subgrid; grid-row: span 2'>{inner}</div>");
    let items = card("<p>a<br>b<p>c") + &card("<p id=a style='grid-row: foot'>d");
    assert_eq!(grid("grid-template: auto [foot] auto / 1fr 1fr", &items).rect("a")[..2], [120.0, 40.0]);
}

#[test]
fn a_grid_area_contains_a_positioned_descendant() {
    let style = "position: relative; grid-template: 20px 30px / 40px 50px; padding: 5px";
    let set = grid(style, "<div><p id=a style='position: absolute; inset: 0; grid-area: 2 / 2 / 3 / auto'>");
    assert_eq!(set.rect("a"), [45.0, 25.0, 195.0, 30.0]);
}

#[test]
fn an_orthogonal_item_is_as_wide_as_the_lines_that_its_row_allows() {
    let set = grid("grid-template: 30px / auto 1fr", "<p id=a style='writing-mode: vertical-rl'>aa bb cc");
    assert_eq!(set.rect("a")[2..], [60.0, 30.0]);
}

#[test]
fn a_row_moves_whole_with_the_space_around_its_items() {
    let set = set("<div style='display: grid; grid-auto-rows: 80px; align-items: center'><p>a<p id=a>b");
    assert_eq!(set.fragments("a"), [(2, [0.0, 30.0, 240.0, 20.0])]);
}

#[test]
fn a_forced_break_passes_an_empty_row_and_a_spanning_item() {
    let set = set("<div style='display: grid; grid-template-columns: 1fr 1fr'><p style='grid-row: 1 / 4'>a<p>b\
        <p style='grid-row: 3; break-before: page'>c");
    assert_eq!(set.pages(), ["a b", "c"]);
}
