// SPDX-License-Identifier: Apache-2.0
//! Checks the loaded SELinux policy in a short-lived child, so that the daemon never holds the
//! policy or the tens of MiB that its neverallows take.

mod inspect;

use std::env;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use conformance_audit::evidence::{Evidence, Kind};
use conformance_audit::facts::{Fact, Facts};

use self::inspect::{Answer, inspect};
use crate::own_child;
use crate::state_file::StateFile;

pub use inspect::LOADED;

const FLAG: &str = "--policy-child";
const FILE_NAME: &str = "policy.json";
/// A check takes about a second, on a slow core and in the background many times that.
const DEADLINE: Duration = Duration::from_secs(40);

/// What the child has to be told.
pub struct Checker {
    state: PathBuf,
    fingerprint: String,
    sdk: String,
}

impl Checker {
    /// `state` is the daemon's folder.
    pub fn new(state: &Path, fingerprint: String, sdk: Option<String>) -> Self {
        Self { state: state.into(), fingerprint, sdk: sdk.unwrap_or_default() }
    }

    /// Runs the child, and returns its answer.
    pub fn check(&self) -> Result<Vec<u8>, String> {
        let mut command = own_child::command(FLAG);
        command.arg(&self.state).args([&self.fingerprint, &self.sdk]);
        let output = crate::child::run(command, DEADLINE).map_err(|error| error.to_string())?;
        own_child::parse_answer::<Answer>(&output).map(|_| output)
    }
}

/// Sets the facts that the policy gives, where the evidence has the answer of [`Checker::check`] in the
/// policy's place.
pub fn fill(evidence: &Evidence, facts: &mut Facts) {
    let answer = evidence.get(Kind::SelinuxPolicy).map(|it| own_child::parse_answer(it.bytes()));
    let Some(Ok(Answer { permissive, review })) = answer else {
        let reason = evidence.missing_reason(Kind::SelinuxPolicy);
        facts.neverallows = Fact::unknown(reason.unwrap_or("the policy has not been checked"));
        return;
    };
    facts.permissive_domains = Fact::known(permissive.into_iter().collect(), LOADED);
    facts.neverallows = match review {
        Ok(review) => Fact::known(review.into(), format!("{LOADED} and the device's CIL files")),
        Err(reason) => Fact::unknown(reason),
    };
}

/// Checks the policy if this process was started to. Call it before anything else in `main`.
pub fn run_if_child() -> Option<ExitCode> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let [flag, state, fingerprint, sdk] = &arguments[..] else { return None };
    if flag != FLAG {
        return None;
    }
    own_child::become_expendable(c"policy-child", DEADLINE);
    let memory = StateFile::new(Path::new(state), FILE_NAME, &fingerprint.to_string_lossy());
    let sdk = sdk.to_str().and_then(|sdk| sdk.parse().ok());
    let written = own_child::answer(inspect(Path::new("/"), sdk, &memory));
    Some(ExitCode::from(u8::from(written.is_err())))
}
