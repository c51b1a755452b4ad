//! `zoom` and `image-resolution`.

use super::*;

#[test]
fn zoom_multiplies_lengths_and_leaves_percentages() {
    let set =
        set("<div style='zoom: 2'><p id=a style='width: 50%; height: 10px; margin: 1rem 0 0 3px; border-left: solid'>");
    assert_eq!(set.rect("a"), [6.0, 40.0, 126.0, 20.0]);
}

#[test]
fn zoom_multiplies_inherited_lengths_once() {
    let set = set("<div style='zoom: 2; text-indent: 5px'><p id=a style='zoom: 75%; width: 2em'>a");
    assert_eq!((set.rect("a"), set.at("a")), ([0.0, 0.0, 60.0, 30.0], (7.5, 24.0)));
}

#[test]
fn zoom_multiplies_the_natural_size_of_an_image() {
    assert_eq!(set("<img id=a style='display: block; zoom: 1.5'>").rect("a"), [0.0, 0.0, 60.0, 30.0]);
}

#[test]
fn the_zoom_of_the_root_leaves_the_page_alone() {
    let set = set("<style>html { zoom: 0.5 } @page { margin: 1em }</style><p id=a>a");
    assert_eq!(set.rect("a"), [20.0, 20.0, 200.0, 10.0]);
}

#[test]
fn image_resolution_sizes_raster_images_alone() {
    let one_pixel = "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7";
    let set = set(&format!("<p style='image-resolution: 12dpi'><embed id=a src='{one_pixel}'><img id=b>"));
    assert_eq!((set.rect("a")[2], set.rect("b")[2]), (8.0, 40.0));
}
