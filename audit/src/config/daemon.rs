// SPDX-License-Identifier: Apache-2.0

//! The tables of the configuration that only the daemon acts on.

use std::time::Duration;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

/// The `[schedule]` table.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Schedule {
    /// Awake time between timed audits.
    #[serde(rename = "interval_seconds", deserialize_with = "seconds::<_, 1, 604_800>")]
    pub interval: Duration,
    /// How many windows of frames and sensor events a timed audit samples.
    #[serde(deserialize_with = "within::<_, 0, 600>")]
    pub windows: u32,
    /// The length of a window.
    #[serde(rename = "window_ms", deserialize_with = "millis::<_, 1000, 10_000>")]
    pub window: Duration,
    /// How long a service has to answer.
    #[serde(rename = "call_timeout_ms", deserialize_with = "millis::<_, 100, 60_000>")]
    pub call_timeout: Duration,
    /// How long services and HALs may take to come up, after a boot or a restart.
    #[serde(rename = "settling_seconds", deserialize_with = "seconds::<_, 0, 3600>")]
    pub settling: Duration,
}

impl Default for Schedule {
    fn default() -> Self {
        Self {
            interval: Duration::from_secs(1800),
            windows: 10,
            window: Duration::from_secs(1),
            call_timeout: Duration::from_secs(5),
            settling: Duration::from_secs(120),
        }
    }
}

/// The `[probes]` table.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Probes {
    /// Whether sensors are probed, once per build and on request.
    pub sensors: bool,
    /// Whether storage is probed on request.
    pub storage: bool,
}

impl Default for Probes {
    fn default() -> Self {
        Self { sensors: true, storage: true }
    }
}

/// The `[access]` table, for vendor processes, which can hold no permission.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Access {
    /// The uids that may read results and ask for an audit.
    pub read_uids: Vec<u32>,
    /// The uids that may start a probe.
    pub probe_uids: Vec<u32>,
}

fn within<'de, D: Deserializer<'de>, const MIN: u32, const MAX: u32>(
    input: D,
) -> Result<u32, D::Error> {
    let number = i64::deserialize(input).ok().and_then(|number| u32::try_from(number).ok());
    number
        .filter(|number| (MIN..=MAX).contains(number))
        .ok_or_else(|| Error::custom(format!("expected a whole number from {MIN} to {MAX}")))
}

fn seconds<'de, D: Deserializer<'de>, const MIN: u32, const MAX: u32>(
    input: D,
) -> Result<Duration, D::Error> {
    within::<D, MIN, MAX>(input).map(|count| Duration::from_secs(count.into()))
}

fn millis<'de, D: Deserializer<'de>, const MIN: u32, const MAX: u32>(
    input: D,
) -> Result<Duration, D::Error> {
    within::<D, MIN, MAX>(input).map(|count| Duration::from_millis(count.into()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Config;

    #[test]
    fn what_a_table_leaves_out_keeps_its_default() {
        let text = "[schedule]\ninterval_seconds = 604800\nwindows = 0\n\
                    [probes]\nstorage = false\n[access]\nread_uids = [2901]\n";
        let config = Config::parse(text).unwrap();
        let interval = Duration::from_secs(604_800);
        assert_eq!(config.schedule, Schedule { interval, windows: 0, ..Schedule::default() });
        assert_eq!(config.probes, Probes { sensors: true, storage: false });
        assert_eq!(config.access, Access { read_uids: vec![2901], probe_uids: vec![] });
        assert_eq!(Config::parse(""), Ok(Config::default()));
    }

    #[test]
    fn a_bad_value_is_refused_with_its_line() {
        for (table, entry, words) in [
            ("schedule", "interval_seconds = 0", "from 1 to 604800"),
            ("schedule", "interval_seconds = 604801", "from 1 to 604800"),
            ("schedule", "settling_seconds = 3601", "from 0 to 3600"),
            ("schedule", "interval_seconds = \"1h\"", "whole number"),
            ("schedule", "window_ms = -1", "from 1000"),
            ("schedule", "interval = 60", "interval_seconds"),
            ("probes", "sensors = \"off\"", "boolean"),
            ("access", "probe_uids = [-1]", "-1"),
        ] {
            let error = Config::parse(format!("[{table}]\n\n{entry}\n")).unwrap_err();
            assert!(error.line == 3 && error.message.contains(words), "{entry}: {error}");
        }
    }
}
