// SPDX-License-Identifier: Apache-2.0
//! Every live source: what it costs its host, and what can change it.
//! docs/daemon.md has the locks behind each price.

use conformance_audit::evidence::Kind;

use super::query::{Query, Request};

pub const PACKAGE: &str = "package";

pub struct Row {
    pub kind: Kind,
    pub from: Origin,
    pub price: Price,
    pub changes: Changes,
}

#[derive(Clone, Copy)]
pub enum Origin {
    Service(Query<'static>),
    /// A query of the package manager for each intent.
    Intents,
    ServiceList,
    File(&'static str),
    RootStores,
    Fstabs,
    /// The answer of the child that checks the loaded policy.
    Policy,
    SystemFolders,
    Manifests,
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
    /// With each frame. It is read only to sample them.
    WithFrames,
}

macro_rules! rows {
    ($($kind:ident: $from:expr, $price:ident, $changes:ident;)*) => {
        /// In the order of reading. What is likeliest to hang comes last.
        pub const ROWS: &[Row] = &[$(Row {
            kind: Kind::$kind,
            from: $from,
            price: Price::$price,
            changes: Changes::$changes,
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
    MemInfo: Origin::File("/proc/meminfo"), Slight, Seldom;
    CpuInfo: Origin::File("/proc/cpuinfo"), Slight, Never;
    KernelVersion: Origin::File("/proc/version"), Slight, Never;
    KernelConfig: Origin::File("/proc/config.gz"), Slight, Never;
    MountInfo: Origin::File("/proc/self/mountinfo"), Slight, Always;
    Getenforce: Origin::File("/sys/fs/selinux/enforce"), Slight, Always;
    SelinuxPolicy: Origin::Policy, Slight, WithPolicy;
    FileList: Origin::SystemFolders, Slight, Never;
    Vintf: Origin::Manifests, Slight, Never;
    PublicLibraries: Origin::File("/system/etc/public.libraries.txt"), Slight, Never;
    RootCertificates: Origin::RootStores, Slight, Never;
    Fstab: Origin::Fstabs, Slight, Never;
    ServiceList: Origin::ServiceList, Slight, Always;
    // `package` refuses a dump to a uid that owns no package, but lists the features for anyone.
    Features: command(PACKAGE, &["list", "features"]), Slight, Never;
    // The queries take disabled and removed apps too, so the user cannot take a handler away.
    IntentHandlers: Origin::Intents, Slight, Never;
    SensorService: dump("sensorservice", &[]), Slight, Always;
    Display: dump("display", &[]), Slight, Seldom;
    // The counters belong to statsd, so they are never enabled, cleared or disabled. No layers are
    // asked for, since those carry the names of apps.
    TimeStats: dump("SurfaceFlinger", &["--timestats", "-dump", "-maxlayers", "0"]),
        Slight, WithFrames;
    FrameTimeline: dump("SurfaceFlinger", &["--frametimeline", "-all"]), Slight, WithFrames;
    // The text lacks each sensor's range and resolution.
    SensorProto: dump("sensorservice", &["--proto"]), Felt, WithService;
    SurfaceFlinger: dump("SurfaceFlinger", &[]), Felt, WithService;
    Vulkan: command("gpu", &["vkjson"]), Felt, Never;
    MediaPlayer: dump("media.player", &[]), Felt, WithService;
    Camera: dump("media.camera", &[]), ReachesHal, Seldom;
    Input: dump("input", &[]), StallsInput, WithService;
}

impl Row {
    pub fn of(kind: Kind) -> Option<&'static Self> {
        ROWS.iter().find(|row| row.kind == kind)
    }

    /// Whether a release's service can be trusted with the call.
    pub fn is_safe_on(&self, sdk: u32) -> bool {
        // Until 14 QPR3, gpuservice closes the descriptor twice, and may hit another thread's.
        self.kind != Kind::Vulkan || sdk >= 35
    }

    pub fn service(&self) -> Option<&'static str> {
        match self.from {
            Origin::Service(query) => Some(query.service),
            Origin::Intents => Some(PACKAGE),
            _ => None,
        }
    }

    /// What reports call it: a path, or the shell command that prints the same.
    pub fn name(&self) -> String {
        match self.from {
            Origin::Service(query) => query.as_command(),
            Origin::ServiceList => "service list".into(),
            Origin::Intents => self.kind.command().into(),
            Origin::File(path) => path.into(),
            Origin::RootStores => "the stores of root certificates".into(),
            Origin::Fstabs => "/vendor/etc/fstab.*".into(),
            Origin::Policy => crate::policy::LOADED.into(),
            Origin::SystemFolders => "the folders of /system".into(),
            Origin::Manifests => "the VINTF manifests".into(),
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
