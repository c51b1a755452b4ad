//! What a document may not read. The secrets and the servers are the tests' own.

mod support;

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use support::Folder;

const SECRET_SHEET: &str = "p::after { content: 'SECRET' }";
const SECRET_IMAGE: &str =
    "<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'><rect width='9' height='9' fill='#5ec2e7'/></svg>";

/// Renders `page` from inside the root and then with the root widened, and gives both results.
fn confined_and_not(name: &str, page: &str, flags: &str) -> [String; 2] {
    let files =
        [("secret.css", SECRET_SHEET), ("secret.svg", SECRET_IMAGE), ("secret.txt", "SECRET"), ("a.csv", "id\n1")];
    let folder = Folder::with(&files);
    folder.write("root/outer.svg", "<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'><image href='../secret.svg' width='9' height='9'/></svg>");
    folder.write(&format!("root/{name}"), page.replace("TOP/", &folder.path("").display().to_string()));
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path("secret.css"), folder.path("root/link.css")).unwrap();
    [("root", "confined"), (".", "open")].map(|(root, out)| {
        let ran = folder.run(&format!("render root/{name} -o {out} -f json,svg --root {root}{flags}"));
        folder
            .contents(out)
            .values()
            .map(|bytes| String::from_utf8_lossy(bytes).into_owned())
            .chain([ran.err])
            .collect()
    })
}

fn shows_secret(output: &str) -> bool {
    output.contains("SECRET") || output.to_lowercase().contains("5ec2e7")
}

#[cfg(unix)]
#[test]
fn files_outside_the_root_are_refused() {
    let pages = [
        ("<link rel=stylesheet href=../secret.css><p>", ""),
        ("<link rel=stylesheet href=link.css><p>", ""),
        ("<link rel=stylesheet href='file://TOP/secret.css'><p>", ""),
        ("<base href=..><style>@import 'secret.css';</style><p>", ""),
        ("{% include '../secret.txt' %}", " --data a.csv"),
    ];
    for (page, flags) in pages {
        let [confined, open] = confined_and_not("a.html", page, flags);
        assert!(
            !shows_secret(&confined) && confined.contains("outside the root") && shows_secret(&open),
            "{page}: {confined}"
        );
    }
}

#[test]
fn svg_references_and_xml_entities_read_no_file() {
    let pages = [
        ("a.html", "<img src=outer.svg>"),
        ("a.html", "<svg width=9 height=9><image href='TOP/secret.svg' width=9 height=9 /></svg>"),
        ("a.xhtml", "<!DOCTYPE html [<!ENTITY s SYSTEM '../secret.txt'>]><html><body>&s;</body></html>"),
    ];
    for (name, page) in pages {
        let [confined, _] = confined_and_not(name, page, "");
        assert!(confined.contains("\"pages\"") && !shows_secret(&confined), "{page}");
    }
}

#[cfg(unix)]
#[test]
fn a_walk_does_not_follow_a_link_out_of_the_root() {
    let folder = Folder::with(&[("secret.txt", "SECRET"), ("root/a.txt", "a")]);
    std::os::unix::fs::symlink(folder.path("secret.txt"), folder.path("root/b.txt")).unwrap();
    std::os::unix::fs::symlink(folder.path("root"), folder.path("root/loop")).unwrap();
    folder.run("render root -o out --root root").exits(1).says("b.txt: error[read]");
    assert_eq!(folder.list("out"), ["a.pdf"]);
}

/// A server on a free local port, which notes the paths that it is asked for.
struct Server {
    host: String,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Server {
    /// `answer` gives what follows `HTTP/1.1`, or nothing to keep the client waiting.
    fn start(answer: impl Fn(&str) -> Option<Vec<u8>> + Send + 'static) -> Server {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Server { host: listener.local_addr().unwrap().to_string(), requests: Arc::default() };
        let requests = server.requests.clone();
        std::thread::spawn(move || {
            let mut waiting = Vec::new();
            for mut stream in listener.incoming().flatten() {
                let head: Vec<_> =
                    BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
                let path = head.first().and_then(|line| line.split(' ').nth(1)).unwrap_or_default();
                requests.lock().unwrap().push(path.into());
                match answer(path) {
                    Some(answer) => {
                        let (status, rest) = answer.split_at(answer.iter().position(|&byte| byte == b'\r').unwrap());
                        drop(stream.write_all(&[b"HTTP/1.1 ", status, b"\r\nConnection: close", rest].concat()))
                    }
                    None => waiting.push(stream),
                }
            }
        });
        server
    }

    fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }

    fn page(&self, path: &str) -> String {
        format!("<link rel=stylesheet href='http://{}{path}'><p>a", self.host)
    }
}

fn found(body: &str) -> Option<Vec<u8>> {
    Some(format!("200 OK\r\n\r\n{body}").into())
}

fn moved(to: &str) -> Option<Vec<u8>> {
    Some(format!("302 Found\r\nLocation: {to}\r\nContent-Length: 0\r\n\r\n").into())
}

#[test]
fn a_host_is_asked_only_if_allowed_and_once_for_a_batch() {
    let server = Server::start(|path| match path {
        "/old/a%20b.css" => moved("../new.css"),
        _ => found(SECRET_SHEET),
    });
    let folder = Folder::with(&[("a.html", &server.page("/old/a b.css")), ("b.html", &server.page("/old/a b.css"))]);
    folder.run("render . -o out -f json").exits(0).says("--allow-host");
    assert!(server.requests().is_empty());
    folder.run(&format!("render . -o out -f json -j 1 --allow-host {}", server.host)).exits(0);
    assert_eq!(folder.lines("out/b.json"), ["aSECRET"]);
    assert_eq!(server.requests(), ["/old/a%20b.css", "/new.css"]);
}

#[test]
fn each_redirect_is_checked_again() {
    let other = Server::start(|_| found(SECRET_SHEET));
    let elsewhere = format!("http://{}/", other.host);
    let server = Server::start(move |path| moved(if path == "/loop" { "/loop" } else { &elsewhere }));
    let disguised = format!("<link rel=stylesheet href='http://{}@{}/'>", server.host, other.host);
    let folder =
        Folder::with(&[("a.html", &server.page("/")), ("b.html", &server.page("/loop")), ("c.html", &disguised)]);
    folder
        .run(&format!("render . -o out --allow-host {}", server.host))
        .exits(0)
        .says("it redirects to")
        .says("too often");
    assert!(other.requests().is_empty());
}

#[test]
fn time_and_size_are_capped() {
    let server = Server::start(|path| if path == "/large" { found(&" ".repeat(5000)) } else { None });
    let folder = Folder::with(&[("a.html", &server.page("/large")), ("b.html", &server.page("/slow"))]);
    folder
        .run(&format!("render a.html -o out --limit input-size=1k --allow-host {}", server.host))
        .exits(1)
        .says("input-size limit");
    folder
        .run(&format!("render b.html -o out --limit fetch-time=0.2 --allow-host {}", server.host))
        .exits(0)
        .says("timeout");
}

#[test]
fn a_sheet_is_read_where_and_as_it_was_served() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(b"p::after { content: '\xe4\xe0' }").unwrap();
    let head = b"200 OK\r\nContent-Type: text/css; charset=windows-1251\r\nContent-Encoding: gzip\r\n\r\n";
    let packed = [&head[..], &packed.finish().unwrap()].concat();
    let server = Server::start(move |path| match path {
        "/a.css" => moved("/né/a.css"),
        "/n%C3%A9/a.css" => found("@import 'b.css';"),
        "/n%C3%A9/b.css" => Some(packed.clone()),
        _ => None,
    });
    let folder = Folder::with(&[("a.html", &server.page("/a.css"))]);
    folder.run(&format!("render a.html -o a.json --strict --allow-host {}", server.host)).exits(0);
    assert_eq!(folder.lines("a.json"), ["aда"]);
}

#[test]
fn redirects_share_one_deadline_and_a_failure_is_remembered() {
    let server = Server::start(|_| {
        std::thread::sleep(std::time::Duration::from_millis(200));
        moved("/again")
    });
    let folder = Folder::with(&[("a.html", &server.page("/first")), ("b.html", &server.page("/first"))]);
    folder.run(&format!("render . -o out -j 1 --limit fetch-time=1 --allow-host {}", server.host)).says("timeout");
    assert_eq!(server.requests().iter().filter(|path| *path == "/first").count(), 1);
}
