// SPDX-License-Identifier: Apache-2.0

//! Recognises the kinds of evidence in a file by their content.

use crate::evidence::{Evidence, Item, Kind};
use crate::text;

/// The little-endian magic number that opens a binary SELinux policy.
const POLICY_MAGIC: [u8; 4] = 0xf97c_ff8c_u32.to_le_bytes();

/// How a line starts that only one kind prints.
const LINE_STARTS: &[(&str, Kind)] = &[
    ("feature:", Kind::Features),
    ("Sensor List:", Kind::SensorService),
    ("Sensor Device:", Kind::SensorService),
    ("No Sensors on the device", Kind::SensorService),
    ("DISPLAY MANAGER", Kind::Display),
    ("INPUT MANAGER", Kind::Input),
    ("Event Hub State:", Kind::Input),
    ("Number of camera devices:", Kind::Camera),
    ("Camera module HAL API version:", Kind::Camera),
    ("Decoder infos by media types", Kind::MediaPlayer),
    ("Encoder infos by media types", Kind::MediaPlayer),
    ("Build configuration: [sf", Kind::SurfaceFlinger),
    ("SurfaceFlinger global state:", Kind::SurfaceFlinger),
    ("SurfaceFlinger TimeStats:", Kind::TimeStats),
    ("displayRefreshRate =", Kind::TimeStats),
    ("statsStart =", Kind::TimeStats),
    ("Number of display frames :", Kind::FrameTimeline),
    ("Present delta % refreshrate:", Kind::FrameTimeline),
    ("Applications Graphics Acceleration Info:", Kind::GfxInfo),
    ("** Graphics info for pid", Kind::GfxInfo),
    ("Flags,IntendedVsync,", Kind::FrameStats),
    ("Flags,FrameTimelineVsyncId,", Kind::FrameStats),
    ("All binderized services", Kind::Lshal),
    ("| All HIDL binderized services", Kind::Lshal),
    ("| All binderized services", Kind::Lshal),
    ("==> /vendor/etc/vintf/", Kind::Vintf),
    ("Filesystem  ", Kind::Df),
    ("MemTotal:", Kind::MemInfo),
    ("processor\t:", Kind::CpuInfo),
    ("Processor\t:", Kind::CpuInfo),
    ("Linux version ", Kind::KernelVersion),
    ("CONFIG_", Kind::KernelConfig),
    ("Physical size:", Kind::WmSize),
    ("Physical density:", Kind::WmDensity),
];

/// Each kind that `bytes` holds.
pub(super) fn recognise(bytes: &[u8]) -> Evidence {
    let mut evidence = Evidence::default();
    add_recognised(bytes, &mut evidence);
    evidence
}

/// Whether `bytes` holds any kind. Most files show theirs in the first line.
pub(super) fn is_recognised(bytes: &[u8]) -> bool {
    text::decode(bytes).lines().any(|line| kind_of_line("", line.trim()).is_some())
        || !recognise(bytes).is_empty()
}

fn add_recognised(bytes: &[u8], evidence: &mut Evidence) {
    let mut add = |kind: Kind, bytes: &[u8]| {
        if evidence.get(kind).is_none() {
            evidence.insert(kind, Item::new(kind.command(), bytes));
        }
    };
    if bytes.starts_with(&POLICY_MAGIC) {
        return add(Kind::SelinuxPolicy, bytes);
    }
    let text = text::decode(bytes);
    let mut services = text.split("DUMP OF SERVICE ").skip(1).peekable();
    if services.peek().is_none() {
        // Every parser skips the lines of other formats, so each is given the whole text.
        return kinds_in(&text).into_iter().for_each(|kind| add(kind, text.as_bytes()));
    }
    for section in services {
        let (heading, dump) = section.split_once('\n').unwrap_or((section, ""));
        let name = heading.trim_end().trim_end_matches(':').rsplit(' ').next().unwrap_or("");
        if let Some(kind) = Kind::from_service(name) {
            add(kind, dump.as_bytes());
        }
    }
}

fn kinds_in(text: &str) -> Vec<Kind> {
    let mut kinds = Vec::new();
    let mut previous = "";
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        if let Some(kind) = kind_of_line(previous, line).filter(|kind| !kinds.contains(kind)) {
            kinds.push(kind);
        }
        previous = line;
    }
    // With no layer, `--latency` prints only the refresh period in nanoseconds.
    let is_prompt =
        |line: &&str| line.contains("dumpsys") || line.trim_end().ends_with(['$', '#', '>']);
    let mut output = text.lines().filter(|line| !line.trim().is_empty() && !is_prompt(line));
    if kinds.is_empty()
        && output.next().is_some_and(|line| is_refresh_period(line.trim()))
        && output.next().is_none()
    {
        kinds.push(Kind::Latency);
    }
    kinds
}

fn kind_of_line(previous: &str, line: &str) -> Option<Kind> {
    if let Some((_, kind)) = LINE_STARTS.iter().find(|(start, _)| line.starts_with(start)) {
        return Some(*kind);
    }
    let words: Vec<&str> = line.split_ascii_whitespace().take(6).collect();
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    Some(match words[..] {
        [name, value, ..]
            if name.starts_with('[')
                && name.ends_with("]:")
                && value.starts_with('[')
                && line.contains('.') =>
        {
            Kind::Properties
        }
        ["Enforcing" | "Permissive" | "Disabled"] => Kind::Getenforce,
        [name, ..] if previous == "Features:" && name.contains('.') => Kind::PackageFeatures,
        ["Found", count, "services:"] if is_number(count) => Kind::ServiceList,
        [a, b, c] if is_refresh_period(previous) && [a, b, c].into_iter().all(is_number) => {
            Kind::Latency
        }
        [_, "on", "/data", "type", ..] | [_, "/data", _, _, "0", "0"] => Kind::Mount,
        [id, parent, _, _, "/data", _] if is_number(id) && is_number(parent) => Kind::MountInfo,
        ["/data:", _, "total,", ..] | ["Filesystem", "1K-blocks" | "Size", ..] => Kind::Df,
        _ if line.contains("avc: ") && line.contains(" scontext=") => Kind::SelinuxDenials,
        _ => return None,
    })
}

fn is_refresh_period(line: &str) -> bool {
    line.parse::<u32>().is_ok_and(|nanoseconds| (1_000_000..=1_000_000_000).contains(&nanoseconds))
}
