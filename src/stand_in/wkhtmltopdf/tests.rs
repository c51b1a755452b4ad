use super::*;
use crate::geom::Px;

fn call(words: &str) -> Result<(WkhtmltopdfJob, Vec<Diagnostic>), String> {
    match parse(&words.split(' ').map(String::from).collect::<Vec<_>>())? {
        Call::Convert(job, warnings) => Ok((*job, warnings)),
        _ => Err("no conversion".into()),
    }
}

#[test]
fn options_before_the_first_object_hold_for_all_but_a_cover_s_bands() {
    let (job, _) = call("-qO Landscape --footer-left x cover c.html toc a.html --footer-left y out.pdf").unwrap();
    let footers: Vec<_> = job.objects.iter().map(|object| &*object.page.footer.texts[0]).collect();
    assert_eq!((footers, job.output.to_str(), job.is_quiet), (vec!["", "x", "y"], Some("out.pdf"), true));
    assert_eq!(job.paper().width.to_pt().round(), 842.0);
}

#[test]
fn lengths_are_in_mm_unless_they_say_otherwise() {
    let (job, _) = call("-T 25.4 -B 1in -L 2.54cm -s A5 a b").unwrap();
    assert_eq!([job.margin.top, job.margin.bottom, job.margin.left], [Some(Px::whole(96)); 3]);
    assert_eq!([job.paper().width, job.paper().height].map(|side| side.to_pt().round()), [420.0, 595.0]);
}

#[test]
fn an_unsupported_option_warns_once_and_an_unknown_one_is_an_error() {
    assert_eq!(call("--cookie a b --cookie c d --lowquality --dpi 300 a b").unwrap().1.len(), 1);
    for words in ["--colour a b", "-s A99 a b", "a", "a toc", "--title"] {
        assert!(call(words).is_err(), "{words}");
    }
}
