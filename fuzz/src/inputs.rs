// SPDX-License-Identifier: Apache-2.0

//! The targets for what an audit reads. Whatever is read is also judged and written out, so that a
//! value which no device could have reaches the rules' arithmetic.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use conformance::InputOptions;
use conformance_audit::config::Config;
use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::Facts;
use conformance_audit::report::text;
use conformance_audit::{Date, Options, Report, audit, capture};

use crate::bundle;

/// The sample device. Rules look at a dump only where the rest of the device makes them apply.
static SAMPLE: LazyLock<Evidence> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../demo/sample");
    capture::read(&folder).expect("the sample is readable")
});

/// A configuration file, applied to a device.
pub fn config(bytes: &[u8]) {
    static FACTS: LazyLock<Facts> = LazyLock::new(|| Facts::from_evidence(&SAMPLE));
    if let Ok(config) = Config::parse(bytes)
        && !config.waivers.is_empty()
    {
        judge(&FACTS, &config.options(Date::from_unix_seconds(1_700_000_000)));
    }
}

/// Any command's output, on a device with the sample's properties and features. The first line
/// chooses the kind: by its file's name in a capture, or else by its first byte.
pub fn dumps(bytes: &[u8]) {
    let Some(end) = bytes.iter().position(|byte| *byte == b'\n') else { return };
    let named = str::from_utf8(&bytes[..end]).ok().and_then(Kind::from_file_name);
    let kind = named.unwrap_or(Kind::ALL[usize::from(bytes[0]) % Kind::ALL.len()]);
    let mut evidence = Evidence::default();
    for kind in [Kind::Properties, Kind::Features] {
        evidence.insert(kind, SAMPLE.get(kind).expect("the sample has it").clone());
    }
    evidence.insert(kind, Item::new("fuzz", &bytes[end + 1..]));
    judge(&Facts::from_evidence(&evidence), &Options::default());
}

/// One file given to `conformance audit`: a bug report, a CTS result, a zip or a pasted output.
pub fn file(bytes: &[u8]) {
    let file = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    fs::write(&file, bytes).expect("there is room");
    load(file.path());
}

/// A folder given to `conformance audit`, as a [`bundle`].
pub fn image(bytes: &[u8]) {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    for (path, content) in bundle::files(bytes) {
        let path = folder.path().join(path);
        // A name that the file system refuses is one file fewer.
        let _ = path.parent().map(fs::create_dir_all);
        let _ = fs::write(path, content);
    }
    load(folder.path());
}

pub fn load(path: &Path) {
    if let Ok((facts, _)) = conformance::load(path, &InputOptions::default()) {
        judge(&facts, &Options::default());
    }
}

fn judge(facts: &Facts, options: &Options) {
    let Ok(report) = audit(facts, options) else { return };
    std::hint::black_box(text::render(&report, &text::TextOptions { all: true, colour: false }));
    let json = serde_json::to_string(&report).expect("a report can be written");
    serde_json::from_str::<Report>(&json).expect("a report can be read back");
}
