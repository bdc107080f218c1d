// SPDX-License-Identifier: Apache-2.0

//! Typed facts about a device. Each is known, with its origin, or unknown, with the reason.

pub mod apps;
pub mod cameras;
pub mod codecs;
pub mod contents;
pub mod display;
pub mod features;
pub mod files;
pub mod frames;
pub mod graphics;
pub mod hals;
pub mod input;
pub mod intents;
pub mod kernel;
mod listing;
pub mod manifest;
mod memory;
pub mod probes;
pub mod properties;
mod scan;
pub mod selinux;
pub mod sensors;
pub mod services;
pub mod storage;
pub mod vintf;
pub mod vulkan;

use std::collections::BTreeSet;

pub use listing::{Listing, Lookup};

use crate::evidence::{END_MARK, Evidence, Kind, refusal};
use crate::{Route, text};

/// One thing that the evidence shows, or does not.
#[derive(Clone, Debug, PartialEq)]
pub enum Fact<T> {
    /// The evidence shows it.
    Known {
        /// What it shows.
        value: T,
        /// Which evidence, in a reader's words.
        origin: String,
    },
    /// The evidence is missing, refused or unreadable.
    Unknown {
        /// Why, and what would supply it.
        reason: String,
    },
}

impl<T> Fact<T> {
    /// A fact that `origin` shows.
    pub fn known(value: T, origin: impl Into<String>) -> Self {
        Self::Known { value, origin: origin.into() }
    }

    /// A fact that is unknown for `reason`.
    pub fn unknown(reason: impl Into<String>) -> Self {
        Self::Unknown { reason: reason.into() }
    }

    /// The value, if known.
    pub fn value(&self) -> Option<&T> {
        match self {
            Self::Known { value, .. } => Some(value),
            Self::Unknown { .. } => None,
        }
    }

    /// This fact if known, else the other if known, else this one's reason.
    #[must_use]
    pub fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        if self.value().is_some() {
            return self;
        }
        Some(other()).filter(|other| other.value().is_some()).unwrap_or(self)
    }
}

/// All that the rules can know of a device.
///
/// A source without raw output, such as an image, starts from [`Facts::default`], in which
/// everything is unknown, and sets what it knows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Facts {
    /// Where they came from. None counts as a capture.
    pub routes: BTreeSet<Route>,
    /// System properties.
    pub properties: Fact<properties::Properties>,
    /// Declared features.
    pub features: Fact<features::Features>,
    /// The default display.
    pub display: Fact<display::Display>,
    /// The memory that the kernel and user space can use, in bytes.
    pub memory: Fact<u64>,
    /// The size of /data.
    pub data_size: Fact<storage::Size>,
    /// The size of the primary shared storage.
    pub shared_size: Fact<storage::Size>,
    /// The mounted file systems; perhaps not all.
    pub mounts: Fact<Vec<storage::Mount>>,
    /// The sensors that apps see.
    pub sensors: Fact<sensors::Sensors>,
    /// The timing of sensors that others were running.
    pub sensor_streams: Fact<sensors::Streams>,
    /// What the daemon's sensor probe measured. Set it with [`probes::SensorProbe::add_to`].
    pub sensor_probe: Fact<probes::SensorProbe>,
    /// What the daemon's storage probe measured.
    pub storage_probe: Fact<probes::StorageProbe>,
    /// How punctual the frames were.
    pub frames: Fact<frames::FrameTiming>,
    /// SELinux's global mode.
    pub selinux_mode: Fact<selinux::Mode>,
    /// The domains that the loaded policy marks permissive.
    pub permissive_domains: Fact<BTreeSet<String>>,
    /// What holding the policy against the neverallows showed.
    pub neverallows: Fact<selinux::Neverallows>,
    /// The domains whose denials the logs show with `permissive=1`.
    pub unenforced_denials: Fact<BTreeSet<String>>,
    /// The kernel's build options.
    pub kernel_config: Fact<kernel::KernelConfig>,
    /// The kernel's version.
    pub kernel_version: Fact<kernel::KernelVersion>,
    /// The processors.
    pub cpu: Fact<kernel::Cpu>,
    /// The cameras.
    pub cameras: Fact<cameras::Cameras>,
    /// The cameras' optional modes.
    pub camera_modes: Fact<cameras::CameraModes>,
    /// The touchscreens.
    pub input: Fact<input::InputDevices>,
    /// The media codecs.
    pub codecs: Fact<codecs::Codecs>,
    /// The codecs' optional features.
    pub codec_features: Fact<codecs::CodecFeatures>,
    /// The graphics driver.
    pub graphics: Fact<graphics::Graphics>,
    /// The Vulkan driver.
    pub vulkan: Fact<vulkan::Vulkan>,
    /// The HALs.
    pub hals: Fact<hals::Hals>,
    /// The VINTF target level and the versions of the HIDL HALs.
    pub manifest: Fact<manifest::Manifest>,
    /// The HIDL instances that are running.
    pub hidl_services: Fact<hals::HidlServices>,
    /// What the VINTF manifests declare. Set it with [`vintf::Vintf::add_to`].
    pub vintf: Fact<vintf::Vintf>,
    /// The declared HALs that the daemon has seen running. Set it with [`vintf::HalWatch`].
    pub served_hals: Fact<vintf::ServedHals>,
    /// An image's fingerprint where that depends on the SKU, with `*` for each part that does.
    pub fingerprint_pattern: Fact<String>,
    /// The Binder services.
    pub services: Fact<services::Services>,
    /// The files in some system folders.
    pub files: Fact<files::FileList>,
    /// Which intents have a handler.
    pub handlers: Fact<intents::Handlers>,
    /// The system's libraries that apps may load.
    pub public_libraries: Fact<contents::Names>,
    /// What the graphics loaders export.
    pub exports: Fact<Vec<contents::Exports>>,
    /// The ciphers for /data, of every fstab.
    pub ciphers: Fact<BTreeSet<contents::Ciphers>>,
    /// The files of the system's root certificates.
    pub root_certificates: Fact<contents::RootCertificates>,
    /// Those of the standard audio effects that are there.
    pub audio_effects: Fact<contents::Names>,
    /// The privileged apps.
    pub privileged_apps: Fact<apps::PrivilegedApps>,
    /// The power profiles.
    pub power_profiles: Fact<apps::PowerProfiles>,
}

impl Facts {
    /// Parses the evidence. What cannot be parsed is unknown; nothing is an error.
    pub fn from_evidence(evidence: &Evidence) -> Self {
        let mut facts = Self::from_single_kinds(evidence);
        let properties = facts.properties.value();
        match parse(evidence, Kind::Vintf, |output| vintf::Vintf::parse(output, properties)) {
            Fact::Known { value, origin } => value.add_to(&mut facts, &origin),
            unknown => facts.vintf = unknown,
        }
        facts
    }

    fn from_single_kinds(evidence: &Evidence) -> Self {
        let properties = parse(evidence, Kind::Properties, properties::parse);
        let sdk = match properties.value().map(|it| it.get("ro.build.version.sdk")) {
            Some(Lookup::Present(sdk)) => sdk.parse().ok(),
            _ => None,
        };
        Self {
            routes: BTreeSet::new(),
            properties,
            features: parse(evidence, Kind::Features, features::parse_list)
                .or_else(|| parse(evidence, Kind::PackageFeatures, features::parse_dump)),
            display: parse(evidence, Kind::Display, display::parse).or_else(|| wm(evidence)),
            memory: parse(evidence, Kind::MemInfo, memory::parse),
            data_size: parse(evidence, Kind::Df, storage::parse_data_size),
            shared_size: parse(evidence, Kind::Df, storage::parse_shared_size),
            mounts: parse(evidence, Kind::MountInfo, storage::parse_mounts)
                .or_else(|| parse(evidence, Kind::Mount, storage::parse_mounts)),
            sensors: sensors::from_evidence(evidence),
            sensor_probe: probes::not_run("sensors"),
            storage_probe: probes::not_run("storage"),
            sensor_streams: parse(evidence, Kind::SensorService, sensors::parse_streams),
            frames: frames::from_evidence(evidence),
            selinux_mode: parse(evidence, Kind::Getenforce, selinux::parse_mode),
            permissive_domains: selinux::permissive_domains(evidence),
            neverallows: selinux::Neverallows::from_evidence(evidence, sdk),
            unenforced_denials: parse(evidence, Kind::SelinuxDenials, selinux::parse_denials),
            kernel_config: parse(evidence, Kind::KernelConfig, kernel::parse_config),
            kernel_version: parse(evidence, Kind::KernelVersion, kernel::parse_version)
                .or_else(|| parse(evidence, Kind::KernelConfig, kernel::parse_version)),
            cpu: parse(evidence, Kind::CpuInfo, kernel::parse_cpu),
            cameras: parse(evidence, Kind::Camera, cameras::Cameras::parse),
            camera_modes: parse(evidence, Kind::Camera, cameras::CameraModes::parse),
            input: parse(evidence, Kind::Input, input::InputDevices::parse),
            codecs: parse(evidence, Kind::MediaPlayer, codecs::Codecs::parse),
            codec_features: parse(evidence, Kind::MediaPlayer, codecs::CodecFeatures::parse),
            graphics: parse(evidence, Kind::SurfaceFlinger, graphics::Graphics::parse),
            vulkan: parse(evidence, Kind::Vulkan, vulkan::Vulkan::parse),
            hals: parse(evidence, Kind::Lshal, hals::Hals::parse),
            manifest: parse(evidence, Kind::Lshal, manifest::Manifest::parse),
            hidl_services: parse(evidence, Kind::Lshal, hals::HidlServices::parse),
            vintf: missing(evidence, Kind::Vintf),
            served_hals: Fact::unknown("needs the daemon, which watches the HALs over time"),
            fingerprint_pattern: Fact::unknown("only an image has one"),
            services: parse(evidence, Kind::ServiceList, services::Services::parse),
            files: parse(evidence, Kind::FileList, files::FileList::parse),
            handlers: parse(evidence, Kind::IntentHandlers, intents::Handlers::parse),
            public_libraries: parse(evidence, Kind::PublicLibraries, contents::public_libraries),
            ciphers: parse(evidence, Kind::Fstab, contents::ciphers),
            root_certificates: parse(evidence, Kind::RootCertificates, contents::root_certificates),
            audio_effects: parse(evidence, Kind::AudioFlinger, contents::audio_effects),
            exports: Fact::unknown(apps::NEEDS_IMAGE),
            privileged_apps: Fact::unknown(apps::NEEDS_IMAGE),
            power_profiles: Fact::unknown(apps::NEEDS_IMAGE),
        }
    }

    /// Says where the facts came from.
    #[must_use]
    pub fn by_route(mut self, route: Route) -> Self {
        self.routes = BTreeSet::from([route]);
        self
    }

    /// A property's value, if it is known and not empty.
    pub fn property(&self, name: &str) -> Option<&str> {
        match self.properties.value()?.get(name) {
            Lookup::Present(value) if !value.is_empty() => Some(value),
            _ => None,
        }
    }
}

/// The methods that treat every fact alike.
macro_rules! every_fact {
    ($($fact:ident),*) => {
        impl Facts {
            /// Whether any fact is known.
            pub(crate) fn knows_anything(&self) -> bool {
                $(self.$fact.value().is_some())||*
            }

            /// Takes from `other` each fact that is unknown here for a reason that `is_open`
            /// accepts. An unknown one is taken too, for its reason, if the routes are the same.
            pub fn fill_from(&mut self, other: Self, is_open: impl Fn(&str) -> bool) {
                let Self { routes, $($fact),* } = other;
                let is_same_route = routes == self.routes;
                $(if matches!(&self.$fact, Fact::Unknown { reason } if is_open(reason))
                    && (is_same_route || $fact.value().is_some())
                {
                    self.$fact = $fact;
                })*
                self.routes.extend(routes);
            }
        }
    };
}

every_fact! {
    handlers, public_libraries, ciphers, root_certificates, audio_effects, exports,
    privileged_apps, power_profiles,
    properties, features, display, memory, data_size, shared_size,
    mounts, sensors, sensor_streams, sensor_probe, storage_probe, frames,
    neverallows,
    selinux_mode, permissive_domains, unenforced_denials, kernel_config, kernel_version, cpu,
    cameras, input, codecs, graphics, vulkan, hals, hidl_services, vintf, served_hals, fingerprint_pattern, services,
    files, camera_modes, codec_features, manifest
}

impl Default for Facts {
    fn default() -> Self {
        Self::from_evidence(&Evidence::default())
    }
}

/// Decoded output, as a parser gets it.
#[derive(Clone, Copy)]
pub(crate) struct Output<'a> {
    /// Text with `\n` line ends. It may hold notes, prompts and other commands' output.
    pub text: &'a str,
    /// Whether the source vouches that nothing was cut.
    pub whole: bool,
}

/// A parser's failure: a phrase that follows the command's name, such as "lists no feature".
pub(crate) type Parsed<T> = Result<T, &'static str>;

fn missing<T>(evidence: &Evidence, kind: Kind) -> Fact<T> {
    Fact::unknown(match evidence.missing_reason(kind) {
        Some(reason) => reason.to_owned(),
        None => format!("needs `{}` ({})", kind.command(), kind.file_name()),
    })
}

fn parse<T>(evidence: &Evidence, kind: Kind, parser: impl FnOnce(Output) -> Parsed<T>) -> Fact<T> {
    let Some(item) = evidence.get(kind) else { return missing(evidence, kind) };
    let text = text::decode(item.bytes());
    let marked = text.trim_end().strip_suffix(END_MARK);
    let output =
        Output { text: marked.unwrap_or(&text), whole: item.is_whole() || marked.is_some() };
    match parser(output) {
        Ok(value) => Fact::known(value, item.origin()),
        Err(what) => {
            Fact::unknown(format!("`{}` {}", item.origin(), refusal(&text).unwrap_or(what)))
        }
    }
}

fn wm(evidence: &Evidence) -> Fact<display::Display> {
    let [size, density] =
        [Kind::WmSize, Kind::WmDensity].map(|kind| parse(evidence, kind, display::parse_wm));
    match (size.value(), density.value()) {
        (Some(size), Some(density)) => {
            Fact::known(size.clone().with_density_of(density), "wm size, wm density")
        }
        _ => size.or_else(|| density),
    }
}

/// The value that a `share` of the values lies below; `None` of no values.
pub(crate) fn quantile(values: &[f64], share: f64) -> Option<f64> {
    let index = (values.len().checked_sub(1)? as f64 * share).round() as usize;
    Some(*values.to_vec().select_nth_unstable_by(index, f64::total_cmp).1)
}

#[cfg(test)]
mod tests;
