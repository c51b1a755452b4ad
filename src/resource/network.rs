//! Fetching over HTTP, from the hosts that the user allows and from no others.

use std::io::Read;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use ureq::Agent;
use ureq::http::Uri;

use super::url::join_remote;
use super::{Response, Url, charset_of};
use crate::cache::Cache;
use crate::limits::Limits;
use crate::options::Options;

const MOST_REDIRECTS: usize = 10;
/// What an entry of the cache costs besides its bytes.
const ENTRY_BYTES: usize = 256;
const BYTES_KEPT: usize = 64 << 20;

/// The bytes, of which there may be one more than the limit, or why there are none.
type Fetched = Result<Arc<Response>, String>;

/// Clones share their connections and downloads, so a batch fetches each URL once.
#[derive(Clone)]
pub struct Network(Arc<SharedNetwork>);

struct SharedNetwork {
    hosts: Vec<String>,
    limits: Limits,
    agent: OnceLock<Agent>,
    downloads: Cache<String, Arc<Response>>,
    /// Apart from the downloads, which would push them out.
    failures: Cache<String, String>,
}

impl Network {
    /// `None` if no host is allowed.
    pub fn new(options: &Options) -> Option<Network> {
        if options.allowed_hosts.is_empty() {
            return None;
        }
        let hosts = options.allowed_hosts.iter().map(|host| host.to_ascii_lowercase()).collect();
        Some(Network(Arc::new(SharedNetwork {
            hosts,
            limits: options.limits.clone(),
            agent: OnceLock::new(),
            downloads: Cache::new(BYTES_KEPT),
            failures: Cache::new(BYTES_KEPT),
        })))
    }

    /// A failure is remembered too, or every document would wait for a server that does not answer.
    pub fn fetch(&self, url: &str) -> Result<Response, String> {
        if let Some(cause) = self.0.failures.get(url) {
            return Err(cause);
        }
        let download = |url: &String| {
            self.follow(url).map(|response| {
                let cost = response.bytes.len() + url.len() + ENTRY_BYTES;
                (response, cost)
            })
        };
        match self.0.downloads.get_or_try(url.to_owned(), download) {
            Ok(response) => Ok(Response::clone(&response)),
            Err(cause) => Err(self.0.failures.get_or_make(url.to_owned(), |url| (cause, url.len() + ENTRY_BYTES))),
        }
    }

    /// Fetch §4.4. All redirects share one time limit.
    fn follow(&self, url: &str) -> Fetched {
        let started = Instant::now();
        let mut uri = self.admit(url)?;
        for redirects in 0..=MOST_REDIRECTS {
            let time_left = self.0.limits.fetch_time.saturating_sub(started.elapsed());
            match self.get(&uri, time_left).map_err(|cause| self.describe(&cause))? {
                Reply::Body(response) => {
                    let moved_to = (redirects > 0).then(|| Url::Remote(uri.to_string().into()));
                    return Ok(Arc::new(Response { moved_to, ..response }));
                }
                Reply::Status(status) => return Err(format!("the server answers {status}")),
                Reply::Redirect(to) => {
                    let next = join_remote(&uri.to_string(), &to);
                    uri = self.admit(&next).map_err(|cause| format!("it redirects to {next}, and {cause}"))?;
                }
            }
        }
        Err("it redirects too often".into())
    }

    fn describe(&self, cause: &ureq::Error) -> String {
        match cause {
            ureq::Error::Timeout(_) => {
                let limit = self.0.limits.fetch_time.as_secs_f64();
                format!("timeout: the fetch-time limit of {limit} is exceeded")
            }
            cause => cause.to_string(),
        }
    }

    /// The host that is checked is the one that is connected to, because both come from this one parse.
    fn admit(&self, url: &str) -> Result<Uri, String> {
        let normal = url::Url::parse(url).map_err(|cause| format!("the URL is malformed: {cause}"))?;
        let uri: Uri = normal[..url::Position::AfterQuery].parse().map_err(|_| "the URL is malformed")?;
        let default_port = match uri.scheme_str() {
            Some("http") => 80,
            Some("https") if has_tls() => 443,
            Some("https") => {
                return Err("HTTPS needs instructions that this processor lacks; save a copy instead".into());
            }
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

    fn get(&self, uri: &Uri, time_left: Duration) -> Result<Reply, ureq::Error> {
        let request = self.0.agent.get_or_init(agent).get(uri);
        let response = request.config().timeout_global(Some(time_left.max(Duration::from_millis(1)))).build().call()?;
        let status = response.status();
        let header = |name| response.headers().get(name).map(|value| String::from_utf8_lossy(value.as_bytes()));
        if status.is_redirection()
            && let Some(to) = header("location")
        {
            return Ok(Reply::Redirect(to.into()));
        }
        let encoding = header("content-type").and_then(|media_type| charset_of(&media_type.parse().ok()?));
        if !status.is_success() {
            return Ok(Reply::Status(status));
        }
        let mut bytes = Vec::new();
        response
            .into_body()
            .into_reader()
            .take((self.0.limits.input_size as u64).saturating_add(1))
            .read_to_end(&mut bytes)?;
        Ok(Reply::Body(Response { encoding, ..Response::of(bytes) }))
    }
}

enum Reply {
    Body(Response),
    Redirect(String),
    Status(ureq::http::StatusCode),
}

/// Whether the processor has the instructions without which `graviola` panics.
fn has_tls() -> bool {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        has!("aes") && has!("pclmulqdq") && has!("bmi1") && has!("bmi2") && has!("adx") && has!("avx") && has!("avx2")
    }
    #[cfg(target_arch = "aarch64")]
    {
        use std::arch::is_aarch64_feature_detected as has;
        has!("neon") && has!("aes") && has!("pmull") && has!("sha2")
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    false
}

/// It follows no redirect by itself, and uses no proxy, which would be one more host.
fn agent() -> Agent {
    let tls = ureq::tls::TlsConfig::builder();
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    let tls = tls.unversioned_rustls_crypto_provider(Arc::new(rustls_graviola::default_provider()));
    let config =
        Agent::config_builder().tls_config(tls.build()).max_redirects(0).proxy(None).http_status_as_error(false);
    config.user_agent(concat!("reglet/", env!("CARGO_PKG_VERSION"))).build().into()
}
