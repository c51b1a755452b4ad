//! Latin Modern Math has 1000 units to the em, so at 100px a unit is a tenth of a px. Its digits are 500 wide, and
//! its 2 reaches from the baseline to 666.

use super::*;

fn formula(attributes: &str, content: &str) -> Set {
    set(&format!(
        "<style>@page {{ size: 2000px }}</style><math id=m style='font-size: 100px' {attributes}>{content}</math>"
    ))
}

fn baseline(set: &Set, text: &str) -> f64 {
    set.at(text).1
}

#[track_caller]
fn assert_near(found: f64, wanted: f64) {
    assert!((found - wanted).abs() < 0.11, "{found} is not {wanted}");
}

#[test]
fn a_superscript_is_smaller_and_raised() {
    // ScriptPercentScaleDown is 70, SuperscriptShiftUp 363 and SpaceAfterScript 56.
    let set = formula("", "<msup><mi>x</mi><mn id=a>2</mn></msup>");
    assert_near(set.rect("a")[2], 35.0);
    assert_near(baseline(&set, "x") - baseline(&set, "2"), 36.3);
    assert_near(set.rect("m")[2] - set.at("2").0, 35.0 + 5.6);
}

#[test]
fn a_fraction_is_stacked_by_its_style() {
    // The shifts are 394 and 345 in a line, and 677 and 686 in a display.
    let content = "<mfrac><mn>2</mn><mn>1</mn></mfrac>";
    for (attributes, distance) in [("", 73.9), ("display=block", 136.3)] {
        let set = formula(attributes, content);
        assert_near(baseline(&set, "1") - baseline(&set, "2"), distance);
        assert_eq!(set.at("1").0, set.at("2").0);
    }
}

#[test]
fn an_operator_is_spaced_by_its_form() {
    // The minus sign is 778 wide, and has 4/18 em on each side where it is infix.
    assert_near(formula("", "<mn>1</mn><mo>−</mo><mn>2</mn>").rect("m")[2], 100.0 + 77.8 + 44.4);
    assert_near(formula("", "<mo>−</mo><mn>2</mn>").rect("m")[2], 50.0 + 77.8);
}

#[test]
fn fences_cover_their_content_on_both_sides_of_the_axis() {
    // The axis is at 250, so the content reaches 275px below it.
    let set = formula("", "<mfenced><mspace id=s height=100px depth=250px /></mfenced>");
    let ([_, top, _, height], inner) = (set.rect("m"), set.rect("s"));
    assert_near(height, 550.0);
    assert_near(top + height, inner[1] + inner[3]);
    assert_eq!(set.pages(), ["( )"]);
}

#[test]
fn limits_move_beside_a_sum_in_a_line() {
    let content = "<munder><mo id=o>∑</mo><mn id=l>2</mn></munder>";
    let set = formula("", content);
    assert!(set.rect("l")[0] > set.rect("o")[0] + set.rect("o")[2] - 1.0);
    let set = formula("display=block", content);
    let (sum, limit) = (set.rect("o"), set.rect("l"));
    assert_near(limit[0] + limit[2] / 2.0, sum[0] + sum[2] / 2.0);
    assert_near(sum[3], 140.0);
}

#[test]
fn a_table_is_centred_on_the_axis_and_aligns_its_columns() {
    let set = formula(
        "",
        "<mrow><mrow><mn>2</mn><mtable id=t columnalign=right><mtr><mtd><mn>1</mn></mtd></mtr>\
         <mtr><mtd><mn>345</mn></mtd></mtr></mtable></mrow></mrow>",
    );
    let [_, top, _, height] = set.rect("t");
    assert_near(baseline(&set, "2") - (top + height / 2.0), 25.0);
    assert_near(set.at("1").0 - set.at("345").0, 100.0);
}

#[test]
fn letters_are_copied_as_they_were_written_and_variants_as_what_they_mean() {
    let set = formula(
        "",
        "<semantics><mrow><mi>x</mi><mi mathvariant=double-struck>R</mi></mrow><annotation>no</annotation></semantics>",
    );
    assert_eq!(set.pages(), ["x ℝ"]);
    // The italic x is 572 wide, and the upright one 528.
    assert_near(set.texts()[0].1.advance.to_f64(), 57.2);
}

#[test]
fn a_tall_formula_makes_its_line_taller() {
    assert_eq!(set("a<math><mspace height=30px depth=10px /></math>").line(), (40.0, 30.0));
}

#[test]
fn what_cannot_be_set_as_meant_gets_a_warning() {
    for content in
        ["<mfrac><mn>1</mn></mfrac>", "<mstack><mn>1</mn></mstack>", "<menclose notation=phasorangle></menclose>"]
    {
        assert_eq!(set_with_warnings(&format!("<math>{content}</math>")).warnings(), ["unsupported-element"]);
    }
    assert_eq!(
        set_with_warnings("<div style='width: 50px'><math><mspace width=60px /></math></div>").warnings(),
        ["overflow"]
    );
}
