use serde_json::{Value, json};

use super::server::{HttpRequest, respond};
use super::*;
use crate::{Engine, Input, Options};

fn session() -> Session<'static> {
    let options = Options { system_fonts: false, loader: Some(example_loader()), ..Options::default() };
    Session::new(Setup { options, viewing: Viewing::default(), find: Box::new(|| Ok(examples())), sources: Vec::new() })
}

fn ask(session: &Session, topic: &str, question: Value) -> Value {
    serde_json::from_str(&session.answer(topic, &serde_json::from_value(question).unwrap()).unwrap()).unwrap()
}

#[test]
fn every_example_opens_without_a_warning() {
    let session = session();
    for document in 0..examples().len() {
        assert_eq!(ask(&session, "summary", json!({ "edits": { "document": document } }))["warnings"], json!([]));
    }
}

#[test]
fn an_edit_is_laid_out() {
    let page = ask(&session(), "page", json!({ "edits": { "css": "* { line-height: 77px !important }" }, "page": 1 }));
    assert_eq!(page["lines"][0]["explanation"]["height"], 77);
}

#[test]
fn only_its_own_page_is_answered() {
    let session = session();
    let status = |method: &str, path: &str, host: &str, origin: Option<&str>| {
        let (host, origin) = (Some(host.into()), origin.map(String::from));
        respond(
            &HttpRequest { method: method.into(), path: path.into(), host, origin, body: "{}".into() },
            8000,
            &session,
        )
        .status
    };
    assert_eq!(status("GET", "/", "127.0.0.1:8000", None), "200 OK");
    assert_eq!(status("POST", "/summary", "localhost:8000", Some("http://localhost:8000")), "200 OK");
    assert_eq!(status("GET", "/", "other.example:8000", None), "403 Forbidden");
    assert_eq!(status("POST", "/summary", "127.0.0.1:8000", Some("http://other.example")), "403 Forbidden");
    assert_eq!(status("POST", "/summary", "127.0.0.1:8000", Some("http://127.0.0.1:8001")), "403 Forbidden");
    assert_eq!(status("GET", "/Cargo.toml", "127.0.0.1:8000", None), "404 Not Found");
}

#[test]
fn a_document_s_text_cannot_end_a_script() {
    let engine = Engine::new(Options { system_fonts: false, ..Options::default() }).unwrap();
    let document = engine.lay_out(&Input::html("<p style='font-family: \"</script><b>\"'>a")).unwrap();
    assert!(!standalone_page("</script><b>", &document, Vec::new(), &Viewing::default()).contains("</script><b>"));
}
