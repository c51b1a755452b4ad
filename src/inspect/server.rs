//! The live inspector's HTTP: its page, and answers to that page alone.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::Session;

const LONGEST_REQUEST: usize = 1 << 20;
const MOST_CONNECTIONS: usize = 64;
/// A browser opens connections before it needs them.
const PATIENCE: Duration = Duration::from_secs(20);

pub struct Server {
    listener: TcpListener,
    port: u16,
}

#[derive(Default)]
pub(super) struct HttpRequest {
    pub method: String,
    pub path: String,
    pub host: Option<String>,
    pub origin: Option<String>,
    pub body: Vec<u8>,
}

pub(super) struct HttpResponse {
    pub status: &'static str,
    kind: &'static str,
    pub body: String,
}

impl HttpResponse {
    fn refusal(status: &'static str) -> HttpResponse {
        HttpResponse { status, kind: "text/plain", body: format!("{status}\n") }
    }
}

impl Server {
    /// Port 0 is any free one.
    pub fn listen(port: u16) -> io::Result<Server> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        Ok(Server { port: listener.local_addr()?.port(), listener })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// It ends with the process.
    pub fn serve(&self, session: &Session) {
        let open = &AtomicUsize::new(0);
        std::thread::scope(|scope| {
            for stream in self.listener.incoming().flatten() {
                if open.load(Ordering::Relaxed) >= MOST_CONNECTIONS {
                    continue;
                }
                // A connection that fails is the browser's to try again.
                let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                    open.fetch_add(1, Ordering::Relaxed);
                    let _ = self.converse(stream, session);
                    open.fetch_sub(1, Ordering::Relaxed);
                });
            }
        });
    }

    fn converse(&self, mut stream: TcpStream, session: &Session) -> io::Result<()> {
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        let HttpResponse { status, kind, body } = match read_request(&mut stream)? {
            Some(request) => respond(&request, self.port, session),
            None => HttpResponse::refusal("400 Bad Request"),
        };
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\nContent-Length: {}\r\nConnection: close\r\n\
             Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\n\
             Cross-Origin-Resource-Policy: same-origin\r\n\r\n",
            body.len()
        );
        stream.write_all((head + &body).as_bytes())
    }
}

/// None if it is malformed or too long.
fn read_request(stream: &mut impl Read) -> io::Result<Option<HttpRequest>> {
    let mut bytes = Vec::new();
    let mut chunk = [0; 16 << 10];
    while bytes.len() <= LONGEST_REQUEST {
        match stream.read(&mut chunk)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => bytes.extend(&chunk[..count]),
        }
        let mut headers = [httparse::EMPTY_HEADER; 64];
        let mut head = httparse::Request::new(&mut headers);
        let body_start = match head.parse(&bytes) {
            Ok(httparse::Status::Complete(length)) => length,
            Ok(httparse::Status::Partial) => continue,
            Err(_) => break,
        };
        let header = |name: &str| {
            let found = head.headers.iter().find(|header| header.name.eq_ignore_ascii_case(name))?;
            Some(String::from_utf8_lossy(found.value).into_owned())
        };
        let length = header("content-length").map_or(Some(0), |length| length.trim().parse().ok());
        let Some(length) = length.filter(|&length: &usize| length <= LONGEST_REQUEST) else { break };
        if let Some(body) = bytes.get(body_start..body_start + length) {
            return Ok(Some(HttpRequest {
                method: head.method.unwrap_or_default().into(),
                path: head.path.unwrap_or_default().into(),
                host: header("host"),
                origin: header("origin"),
                body: body.into(),
            }));
        }
    }
    Ok(None)
}

pub(super) fn respond(request: &HttpRequest, port: u16, session: &Session) -> HttpResponse {
    // Another site can point its own name at 127.0.0.1, or post here from its page. Its name is then in a header.
    let is_this_server = |host: &str| {
        let (name, stated_port) = host.split_once(':').unwrap_or((host, "80"));
        ["127.0.0.1", "localhost"].contains(&name) && stated_port == port.to_string()
    };
    let is_own_page = |origin: &str| origin.strip_prefix("http://").is_some_and(is_this_server);
    if !request.host.as_deref().is_some_and(is_this_server) || !request.origin.as_deref().is_none_or(is_own_page) {
        return HttpResponse::refusal("403 Forbidden");
    }
    let path = request.path.split('?').next().unwrap_or_default();
    match (&*request.method, path.strip_prefix('/')) {
        ("GET", Some("")) => HttpResponse { status: "200 OK", kind: "text/html", body: session.page() },
        ("POST", Some(topic)) => match serde_json::from_slice(&request.body).map(|asked| session.answer(topic, &asked))
        {
            Ok(Some(body)) => HttpResponse { status: "200 OK", kind: "application/json", body },
            Ok(None) => HttpResponse::refusal("404 Not Found"),
            Err(_) => HttpResponse::refusal("400 Bad Request"),
        },
        _ => HttpResponse::refusal("404 Not Found"),
    }
}
