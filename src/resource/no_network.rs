//! What stands for the network in a build without the feature `network`.

use super::Response;
use crate::options::Options;

#[derive(Clone)]
pub struct Network;

impl Network {
    pub fn new(options: &Options) -> Option<Network> {
        options.allowed_hosts.first().map(|_| Network)
    }

    pub fn fetch(&self, _url: &str) -> Result<Response, String> {
        Err("this build of Reglet lacks the feature `network`".into())
    }
}
