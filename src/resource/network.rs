//! Fetching over HTTP, from the hosts that the user allows and from no others.

use std::io::Read;
use std::sync::{Arc, OnceLock};

use ureq::Agent;
use ureq::http::Uri;

use super::url::join_remote;
use crate::cache::Cache;
use crate::limits::Limits;
use crate::options::Options;

const MOST_REDIRECTS: usize = 10;
const BYTES_KEPT: usize = 64 << 20;

/// The bytes, of which there may be one more than the limit, or why there are none.
type Fetched = Result<Arc<[u8]>, String>;

/// Clones share their connections and downloads, so a batch fetches each URL once.
#[derive(Clone)]
pub struct Network(Arc<Shared>);

struct Shared {
    hosts: Vec<String>,
    limits: Limits,
    agent: OnceLock<Agent>,
    downloads: Cache<String, Arc<[u8]>>,
}

impl Network {
    /// `None` if no host is allowed.
    pub fn new(options: &Options) -> Option<Network> {
        options.allowed_hosts.first()?;
        let hosts = options.allowed_hosts.iter().map(|host| host.to_ascii_lowercase()).collect();
        Some(Network(Arc::new(Shared {
            hosts,
            limits: options.limits.clone(),
            agent: OnceLock::new(),
            downloads: Cache::new(BYTES_KEPT),
        })))
    }

    /// A failure is not remembered, since the next document may have more luck.
    pub fn fetch(&self, url: &str) -> Fetched {
        self.0.downloads.get_or_try(url.to_owned(), |url| {
            let mut uri = self.admit(url)?;
            for _ in 0..=MOST_REDIRECTS {
                match self.get(&uri).map_err(|cause| cause.to_string())? {
                    Reply::Body(bytes) => return Ok((Arc::from(&*bytes), bytes.len() + url.len())),
                    Reply::Status(status) => return Err(format!("the server answers {status}")),
                    Reply::Redirect(to) => {
                        let next = join_remote(&uri.to_string(), &to);
                        uri = self.admit(&next).map_err(|cause| format!("it redirects to {next}, and {cause}"))?;
                    }
                }
            }
            Err("it redirects too often".into())
        })
    }

    /// The host that is checked is the one that is connected to, because both come from this one parse.
    fn admit(&self, url: &str) -> Result<Uri, String> {
        let normal = url::Url::parse(url).map_err(|cause| format!("the URL is malformed: {cause}"))?;
        let uri: Uri = normal[..url::Position::AfterQuery].parse().map_err(|_| "the URL is malformed")?;
        let default_port = match uri.scheme_str() {
            Some("http") => 80,
            Some("https") => 443,
            _ => return Err("only http and https URLs can be fetched".into()),
        };
        let host = uri.host().unwrap_or_default().to_ascii_lowercase();
        let with_port = format!("{host}:{}", uri.port_u16().unwrap_or(default_port));
        let covers = |allowed: &String| {
            [&host, &with_port]
                .iter()
                .any(|name| *name == allowed || allowed.starts_with("*.") && name.ends_with(&allowed[1..]))
        };
        if self.0.hosts.iter().any(covers) {
            Ok(uri)
        } else {
            Err(format!("nothing is fetched from {host} without --allow-host {host}"))
        }
    }

    fn get(&self, uri: &Uri) -> Result<Reply, ureq::Error> {
        let response = self.0.agent.get_or_init(|| agent(&self.0.limits)).get(uri).call()?;
        let (status, location) =
            (response.status(), response.headers().get("location").and_then(|to| to.to_str().ok()));
        if let Some(to) = location.filter(|_| status.is_redirection()) {
            return Ok(Reply::Redirect(to.into()));
        }
        if !status.is_success() {
            return Ok(Reply::Status(status));
        }
        let mut bytes = Vec::new();
        response
            .into_body()
            .into_reader()
            .take((self.0.limits.input_size as u64).saturating_add(1))
            .read_to_end(&mut bytes)?;
        Ok(Reply::Body(bytes))
    }
}

enum Reply {
    Body(Vec<u8>),
    Redirect(String),
    Status(ureq::http::StatusCode),
}

/// It follows no redirect by itself, and uses no proxy, which would be one more host.
fn agent(limits: &Limits) -> Agent {
    let tls = ureq::tls::TlsConfig::builder();
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    let tls = tls.unversioned_rustls_crypto_provider(Arc::new(rustls_graviola::default_provider()));
    let config =
        Agent::config_builder().tls_config(tls.build()).max_redirects(0).proxy(None).http_status_as_error(false);
    config
        .timeout_global(Some(limits.fetch_time))
        .user_agent(concat!("reglet/", env!("CARGO_PKG_VERSION")))
        .build()
        .into()
}
