// SPDX-License-Identifier: Apache-2.0
//! Every live source: what it costs its host, what can change it, and which facts it gives.
//! docs/daemon.md has the locks behind each price.

use std::mem::swap;

use conformance_audit::evidence::Kind;
use conformance_audit::facts::Facts;

use super::query::{Query, Request};

pub struct Row {
    pub kind: Kind,
    pub from: Origin,
    pub price: Price,
    pub changes: Changes,
    /// Exchanges the facts that it gives, so that an audit that leaves it out keeps them.
    pub swap_facts: fn(&mut Facts, &mut Facts),
}

#[derive(Clone, Copy)]
pub enum Origin {
    Service(Query),
    ServiceList,
    File(&'static str),
    SystemFolders,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Price {
    /// Nobody waits for it, or only while a few KiB are formatted.
    Slight,
    /// It can hold up a frame, a camera or a player. A timed audit takes it only in the dark.
    Felt,
    /// As [`Self::Felt`], and our pipe reaches a HAL, which may die of it.
    ReachesHal,
    /// It can stall touch and keys for seconds. No timed audit takes it.
    StallsInput,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Changes {
    /// Only with a reboot.
    Never,
    /// When its service restarts.
    WithService,
    /// When a policy is loaded.
    WithPolicy,
    /// With its service, while the system settles, and seldom after that.
    Seldom,
    /// At any time.
    Always,
    /// With each frame. Only the windows of a timed audit read it.
    WithFrames,
}

macro_rules! rows {
    ($($kind:ident: $from:expr, $price:ident, $changes:ident => $($fact:ident),*;)*) => {
        /// In the order of reading. What is likeliest to hang comes last.
        pub const ROWS: &[Row] = &[$(Row {
            kind: Kind::$kind,
            from: $from,
            price: Price::$price,
            changes: Changes::$changes,
            swap_facts: |_one, _other| { $(swap(&mut _one.$fact, &mut _other.$fact);)* },
        }),*];
    };
}

const fn dump(service: &'static str, args: &'static [&'static str]) -> Origin {
    Origin::Service(Query { service, request: Request::Dump, args })
}

const fn command(service: &'static str, args: &'static [&'static str]) -> Origin {
    Origin::Service(Query { service, request: Request::Command, args })
}

// No argument here changes a service's state.
rows! {
    MemInfo: Origin::File("/proc/meminfo"), Slight, Seldom => memory;
    CpuInfo: Origin::File("/proc/cpuinfo"), Slight, Never => cpu;
    KernelVersion: Origin::File("/proc/version"), Slight, Never => kernel_version;
    KernelConfig: Origin::File("/proc/config.gz"), Slight, Never => kernel_config;
    MountInfo: Origin::File("/proc/self/mountinfo"), Slight, Always => mounts;
    Getenforce: Origin::File("/sys/fs/selinux/enforce"), Slight, Always => selinux_mode;
    SelinuxPolicy: Origin::File("/sys/fs/selinux/policy"), Slight, WithPolicy => permissive_domains;
    FileList: Origin::SystemFolders, Slight, Never => files;
    ServiceList: Origin::ServiceList, Slight, Always => services;
    // `package` refuses a dump to a uid that owns no package, but lists the features for anyone.
    Features: command("package", &["list", "features"]), Slight, Never => features;
    SensorService: dump("sensorservice", &[]), Slight, Always => sensors;
    Display: dump("display", &[]), Slight, Seldom => display;
    // The counters belong to statsd, so they are never enabled, cleared or disabled. No layers are
    // asked for, since those carry the names of apps.
    TimeStats: dump("SurfaceFlinger", &["--timestats", "-dump", "-maxlayers", "0"]),
        Slight, WithFrames => ;
    SurfaceFlinger: dump("SurfaceFlinger", &[]), Felt, WithService => graphics;
    MediaPlayer: dump("media.player", &[]), Felt, WithService => codecs;
    Camera: dump("media.camera", &[]), ReachesHal, Seldom => cameras;
    Input: dump("input", &[]), StallsInput, WithService => input;
}

impl Row {
    pub fn of(kind: Kind) -> Option<&'static Self> {
        ROWS.iter().find(|row| row.kind == kind)
    }

    pub fn service(&self) -> Option<&'static str> {
        match self.from {
            Origin::Service(query) => Some(query.service),
            _ => None,
        }
    }

    /// What reports call it: a path, or the shell command that prints the same.
    pub fn name(&self) -> String {
        match self.from {
            Origin::Service(query) => query.as_command(),
            Origin::ServiceList => "service list".into(),
            Origin::File(path) => path.into(),
            Origin::SystemFolders => "the folders of /system".into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_prices_every_call() {
        let manual =
            std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/daemon.md"));
        for row in ROWS.iter().filter(|row| row.service().is_some()) {
            let cell = format!("| `{}` |", row.name());
            assert!(manual.as_ref().unwrap().contains(&cell), "docs/daemon.md has no row {cell}");
        }
    }
}
