// SPDX-License-Identifier: Apache-2.0

//! Parses `pm list features` and the features in `dumpsys package`.

pub(crate) mod names;

use super::listing::{Extent, HashOrder, Listing};
use super::scan::filtered;
use super::{Output, Parsed};

/// Declared features with their versions, which are 0 where none is given.
pub type Features = Listing<u32>;

/// The entry that holds the OpenGL ES version, as `0x30002` for 3.2.
pub const GLES_VERSION: &str = "reqGlEsVersion";

pub(super) fn parse_list(output: Output) -> Parsed<Features> {
    let lines = output.text.split_inclusive('\n');
    let lines = lines.filter_map(|line| line.trim_start().strip_prefix("feature:"));
    // The command prints this entry first, so a list without it may have lost its start.
    collect(
        lines,
        output.whole,
        output.text.contains(GLES_VERSION),
        filtered(output.text, "features"),
    )
}

pub(super) fn parse_dump(output: Output) -> Parsed<Features> {
    let lines = output.text.split_inclusive('\n').filter(|line| !line.trim().is_empty());
    let mut lines = lines.skip_while(|line| line.trim() != "Features:").skip(1).peekable();
    let listed: Vec<&str> =
        std::iter::from_fn(|| lines.next_if(|line| entry(line).is_some())).collect();
    let next_section_follows = lines.next().is_some_and(|line| line.trim_end().ends_with(':'));
    collect(listed.into_iter(), output.whole || next_section_follows, true, None)
}

/// Reads `name`, `name=N` or `name version=N`.
fn entry(line: &str) -> Option<(&str, u32)> {
    let line = line.trim();
    let (name, version) = line.split_once('=').unwrap_or((line, "0"));
    let name = name.trim_end_matches(" version");
    let version = match version.strip_prefix("0x") {
        Some(hex) => u32::from_str_radix(hex, 16).ok()?,
        None => version.parse::<i64>().ok()?.try_into().unwrap_or(0),
    };
    let is_name = !name.is_empty() && !name.contains([' ', '\t']) && !name.ends_with(':');
    is_name.then_some((name, version))
}

fn collect<'a>(
    lines: impl Iterator<Item = &'a str>,
    whole: bool,
    has_start: bool,
    filtered: Option<Extent>,
) -> Parsed<Features> {
    let mut entries = Vec::new();
    let (mut is_cut, mut last_is_doubtful) = (false, false);
    for line in lines {
        let is_sure = |name: &str| whole || line.ends_with('\n') || is_finished(line, name);
        match entry(line) {
            Some((name, version)) if is_sure(name) => {
                last_is_doubtful = !line.ends_with('\n') && is_vendor_name(name);
                entries.push((name.to_owned(), version));
            }
            _ => is_cut |= !line.ends_with('\n'),
        }
    }
    if entries.is_empty() {
        return Err("lists no feature");
    }
    let names: Vec<&str> = entries
        .iter()
        .map(|(name, _)| name.as_str())
        .filter(|name| *name != GLES_VERSION)
        .collect();
    let extent = match filtered.or_else(|| extent_by_order(&names, has_start, last_is_doubtful)) {
        _ if whole => Extent::Whole,
        Some(extent) => extent,
        None if is_cut => Extent::Partial("the list of features is cut off".to_owned()),
        None => Extent::Whole,
    };
    Ok(Listing::new(entries, extent))
}

/// Whether a last line without a line end can be trusted: editors drop the line end, but a cut can
/// leave the start of a longer name, or of a version.
fn is_finished(line: &str, name: &str) -> bool {
    is_vendor_name(name) || (!line.contains('=') && names::is_unmistakable(name))
}

fn is_vendor_name(name: &str) -> bool {
    name.contains('.') && !name.starts_with("android.")
}

/// Android prints features in one of three orders. A list in none was written by hand.
fn extent_by_order(names: &[&str], has_start: bool, last_is_doubtful: bool) -> Option<Extent> {
    let last = names.iter().max().copied().unwrap_or_default();
    let first = names.first().copied().filter(|_| !has_start).unwrap_or_default();
    let by_name = Extent::Names { first: first.to_owned(), last: last.to_owned() };
    // A cut name sorts before the whole one, and can be out of place in any order.
    let sure = &names[..names.len().saturating_sub(last_is_doubtful.into())];
    let by_hash = std::iter::once(HashOrder::ArrayMap)
        .chain([32, 64, 128].map(HashOrder::HashMap))
        .filter(|order| sure.is_sorted_by_key(|name| order.rank(name)))
        .map(|order| Extent::Hashes {
            order,
            last: sure.last().map_or(i64::MIN, |name| order.rank(name)),
        });
    let fitting: Vec<_> = sure.is_sorted().then_some(by_name).into_iter().chain(by_hash).collect();
    (!fitting.is_empty()).then_some(Extent::Shared(fitting))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::facts::Lookup;
    use crate::testing::{saved, seeded};

    #[test]
    fn both_version_forms_are_read() {
        let list = "feature:reqGlEsVersion=0x30002\nfeature:android.hardware.vulkan.level=1\n";
        let features = parse_list(saved(list)).unwrap();
        assert_eq!(features.get(GLES_VERSION), Lookup::Present(&0x30002));
        assert_eq!(features.get("android.hardware.vulkan.level"), Lookup::Present(&1));
        let dump = "Features:\n  android.hardware.vulkan.level version=1\n\nPermissions:\n  a.b\n";
        let features = parse_dump(saved(dump)).unwrap();
        assert_eq!(features.iter().collect::<Vec<_>>(), [("android.hardware.vulkan.level", &1)]);
        assert!(features.is_whole());
    }

    #[test]
    fn a_last_line_without_its_end_counts_only_if_no_cut_explains_it() {
        let last = |name: &str| {
            let features = parse_list(saved(&format!("feature:a.b\nfeature:{name}"))).unwrap();
            features.get(name) == Lookup::Present(&0)
        };
        assert!(last("android.software.webview"));
        assert!(!last("android.hardware.camera"));
        assert!(!last("android.software.webv"));
    }

    #[test]
    fn a_list_that_lost_its_start_or_was_filtered_proves_less() {
        let rest = "feature:android.hardware.camera\nfeature:android.hardware.nfc\nfeature:android.hardware.wifi\n\
                    feature:android.software.backup\nfeature:android.software.print\n";
        let absent = |start: &str| {
            let features = parse_list(saved(&format!("{start}\n{rest}"))).unwrap();
            ["android.hardware.bluetooth", "android.hardware.location"]
                .map(|name| features.get(name) == Lookup::Absent)
        };
        assert_eq!(absent("feature:reqGlEsVersion=0x30002"), [true, true]);
        assert_eq!(absent(""), [false, true]);
        assert_eq!(absent("$ adb shell pm list features | grep ware"), [false, false]);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_cut_list_never_proves_absence(
            mut all in prop::sample::subsequence(names::PLATFORM_FEATURES, 8..40),
            order in prop::option::of(prop::sample::select(&[
                HashOrder::ArrayMap, HashOrder::HashMap(32), HashOrder::HashMap(64),
            ][..])),
            cut: prop::sample::Index,
        ) {
            all.extend(["com.acme.feature.ONE", "com.acme.feature.TWO", "org.acme.three"]);
            all.sort_by_key(|name| (order.map(|order| order.rank(name)), *name));
            let text = format!("Features:\n  {}\n", all.join("\n  "));
            if let Ok(features) = parse_dump(saved(&text[..cut.index(text.len())])) {
                prop_assert!(all.iter().all(|name| features.get(name) != Lookup::Absent));
                prop_assert!(features.iter().all(|(name, _)| all.contains(&name) || is_vendor_name(name)));
            }
        }
    }
}
