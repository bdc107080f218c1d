// SPDX-License-Identifier: Apache-2.0

//! Parses `getprop`.

use super::listing::{Extent, Listing};
use super::scan::filtered;
use super::{Output, Parsed};

/// System properties by name.
pub type Properties = Listing<String>;

const SEPARATOR: &str = "]: [";

/// Entries are found by their separator, not by line: real files have values over several lines,
/// hard wraps, and several entries on a line.
pub(super) fn parse(output: Output) -> Parsed<Properties> {
    let unwrapped = unwrap_hard_wraps(output.text);
    let text = unwrapped.as_deref().unwrap_or(output.text);
    let heads: Vec<Head> = memchr::memmem::find_iter(text.as_bytes(), SEPARATOR)
        .filter_map(|separator| Head::before(text, separator))
        .collect();
    let mut entries = Vec::with_capacity(heads.len());
    let mut unclosed = Vec::new();
    for (index, head) in heads.iter().enumerate() {
        let end = heads.get(index + 1).map_or(text.len(), |next| next.start);
        match text.get(head.value_start..end).and_then(value_in) {
            Some(value) => entries.push((head.name.to_owned(), value.to_owned())),
            None => unclosed.push(head.name),
        }
    }
    let (Some((first, _)), Some((last, _))) = (entries.first(), entries.last()) else {
        return Err("lists no property");
    };
    let extent = if output.whole {
        Extent::Whole
    } else if let Some(extent) = filtered(text, "getprop") {
        extent
    } else if is_sorted(&entries) {
        Extent::Names { first: first.clone(), last: last.clone() }
    } else if heads.last().is_some_and(|head| unclosed.last() == Some(&head.name)) {
        Extent::Partial("the list of properties is cut off".to_owned())
    } else {
        Extent::Whole
    };
    let mut properties = Listing::new(entries, extent);
    for name in unclosed {
        properties.leave_undecided(name, "its value is cut off");
    }
    Ok(properties)
}

/// Whether the output ends inside an entry.
pub fn is_cut_off(text: &str) -> bool {
    let last = text.trim_end().rsplit('\n').next().unwrap_or_default();
    last.starts_with('[') && !last.contains("]$") && !last.contains("]#") && !last.ends_with(']')
}

/// The `[name]: [` of an entry.
struct Head<'a> {
    start: usize,
    name: &'a str,
    value_start: usize,
}

impl<'a> Head<'a> {
    fn before(text: &'a str, separator: usize) -> Option<Self> {
        let in_name = |byte: &&u8| byte.is_ascii_graphic() && !b"[]".contains(byte);
        let length = text.as_bytes()[..separator].iter().rev().take_while(in_name).count();
        let name_start = separator - length;
        let start = name_start - usize::from(text[..name_start].ends_with('['));
        let name = &text[name_start..separator];
        (length > 0).then_some(Self { start, name, value_start: separator + SEPARATOR.len() })
    }
}

/// A value ends at the first `]` that ends a line, so that a prompt after the list stays out.
fn value_in(rest: &str) -> Option<&str> {
    let mut offset = 0;
    for line in rest.split_inclusive('\n') {
        if let Some(value) = line.trim_end().strip_suffix(']') {
            return Some(&rest[..offset + value.len()]);
        }
        offset += line.len();
    }
    None
}

/// The narrowest terminal whose wraps are undone.
const MIN_WRAP_COLUMNS: usize = 40;

/// A terminal breaks lines at its width: then no line is longer, and those that long go on.
fn unwrap_hard_wraps(text: &str) -> Option<String> {
    let is_open = |line: &str| !line.trim_end().ends_with(']');
    let columns = |line: &str| line.chars().count();
    let separator = memchr::memmem::Finder::new(SEPARATOR);
    let is_split = |line: &str| separator.find(line.as_bytes()).is_none();
    let open_entries = crate::text::lines(text)
        .filter(|line| line.starts_with('[') && (is_open(line) || is_split(line)));
    let width = open_entries.map(columns).max().filter(|width| *width >= MIN_WRAP_COLUMNS)?;
    if text.lines().any(|line| line.starts_with('[') && columns(line) > width) {
        return None;
    }
    let mut joined = String::with_capacity(text.len());
    let mut lines = text.lines().peekable();
    while let Some(line) = lines.next() {
        joined.push_str(line);
        let goes_on = is_open(line) || lines.peek().is_some_and(|next| next.starts_with(':'));
        if !(goes_on && columns(line) == width) {
            joined.push('\n');
        }
    }
    Some(joined)
}

/// `getprop` sorts by name, or up to Android 7.1 by whole line. Vendors' tools and editors move
/// the odd entry, so one in a hundred may be out of place.
fn is_sorted(entries: &[(String, String)]) -> bool {
    let pairs = entries.iter().zip(entries.iter().skip(1));
    let misplaced = pairs.filter(|((a, _), (b, _))| a > b && !a.starts_with(b.as_str())).count();
    misplaced * 100 <= entries.len()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::facts::Lookup;
    use crate::testing::{saved, seeded};

    fn value(text: &str, name: &str) -> Option<String> {
        match parse(saved(text)).unwrap().get(name) {
            Lookup::Present(value) => Some(value.clone()),
            _ => None,
        }
    }

    #[test]
    fn odd_layouts_give_the_clean_value() {
        for text in [
            "note\n$ getprop\n[a.b]: [x [1] y]\n[c]: []\n[me@host ~]\n",
            "[a]: [1][a.b]: [x [1] y][c]: [2]",
            "[a]: [1] [a.b]: [x [1] y]     \n",
            "]a.b]: [x [1] y]\n",
        ] {
            assert_eq!(value(text, "a.b").as_deref(), Some("x [1] y"), "{text}");
        }
        assert_eq!(value("[log]: [one\ntwo]\n[m]: [3]\n", "log").as_deref(), Some("one\ntwo"));
    }

    #[test]
    fn hard_wraps_are_undone_at_any_width() {
        let name = "ro.vendor.a.rather.long.name.for.a.property.x";
        let fingerprint = "acme/one/one:12/SP1A.210812.016/7671067:user/release-keys";
        let line = format!("[{name}]: [{fingerprint}]");
        for width in MIN_WRAP_COLUMNS..line.len() {
            let pieces: Vec<_> =
                line.as_bytes().chunks(width).map(String::from_utf8_lossy).collect();
            let text = format!("[a]: [1]\n{}\n[z]: [2]\n", pieces.join("\n"));
            assert_eq!(value(&text, name).as_deref(), Some(fingerprint), "{width}");
        }
    }

    #[test]
    fn absence_is_proven_only_between_listed_names() {
        let properties = parse(saved("[ro.a]: [1]\n[ro.c]: [3]\n")).unwrap();
        assert_eq!(properties.get("ro.b"), Lookup::Absent);
        assert!(matches!(properties.get("dalvik.x"), Lookup::Unknown(_)));
        assert!(matches!(properties.get("ro.d"), Lookup::Unknown(_)));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_cut_list_never_contradicts_the_whole_one(
            all in prop::collection::btree_map("[a-c.]{1,5}", "[a-z ]{0,6}", 1..12),
            by_line: bool,
            cut: prop::sample::Index,
        ) {
            let mut lines: Vec<_> = all.iter().map(|(k, v)| format!("[{k}]: [{v}]\n")).collect();
            if by_line {
                lines.sort();
            }
            let text = lines.concat();
            if let Ok(properties) = parse(saved(&text[..cut.index(text.len())])) {
                for (name, value) in &all {
                    match properties.get(name) {
                        Lookup::Present(read) => prop_assert_eq!(read, value),
                        lookup => prop_assert_ne!(lookup, Lookup::Absent),
                    }
                }
            }
        }
    }

    #[test]
    fn a_filtered_list_proves_no_absence() {
        let list = "[ro.a.model]: [1]\n[ro.z.model]: [2]\n";
        let proves = |prompt| {
            parse(saved(&format!("{prompt}\n{list}"))).unwrap().get("ro.soc") == Lookup::Absent
        };
        assert_eq!(
            ["$ getprop", "$ getprop | tee a", "$ getprop | grep model"].map(proves),
            [true, true, false]
        );
    }
}
