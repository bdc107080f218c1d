// SPDX-License-Identifier: Apache-2.0

//! The memory that each app may use (CDD 3.7).

use crate::facts::display::Layout;
use crate::rules::prelude::*;
use crate::rules::screen::geometry::{
    LAYOUTS, against_floors, describe, mode_density, possible_layouts,
};

pub(in crate::rules) const RULES: &[Rule] = &[Rule {
    name: "app-heap-size",
    title: "An app's heap limit suits the screen's size and density",
    cites: &[cite(V4_2..=V7_1, &["3.7"]), cite(V8_0..=LATEST, &["3.7/C-0-2"])],
    partial: true,
    cts: "android.app.cts.ActivityManagerMemoryClassTest#testGetMemoryClass",
    fix: "Raise dalvik.vm.heapgrowthlimit.",
    check: heap_size,
    ..Rule::BASE
}];

const GROWTH_LIMIT: &str = "dalvik.vm.heapgrowthlimit";
const HEAP_SIZE: &str = "dalvik.vm.heapsize";

/// One of the two properties, in MiB, as its two readers take it.
#[derive(Clone, Copy)]
struct Limit<'a> {
    text: &'a str,
    /// ActivityManager drops the last character and takes the rest for MiB, whatever the unit.
    told: u64,
    /// The runtime reads the unit, and takes bytes without one.
    applied: u64,
}

impl<'a> Limit<'a> {
    fn parse(text: &'a str) -> Result<Self, Stop> {
        let read = || {
            let (digits, unit) = text.split_at_checked(text.len().checked_sub(1)?)?;
            let told: u64 = digits.parse().ok()?;
            let applied = match unit {
                "k" | "K" => told >> 10,
                "m" | "M" => told,
                "g" | "G" => told.checked_mul(1024)?,
                _ => text.parse::<u64>().ok()? >> 20,
            };
            Some(Self { text, told, applied })
        };
        read().ok_or_else(|| unknown(format!("the heap limit {text} is no size")))
    }
}

/// An app's limit, and the large heap's if it is seen. Android's default of 16 MiB is never
/// assumed: apps and some shells cannot read `dalvik.vm.*`.
fn limits<'a>(device: &Device<'a>) -> Result<(Limit<'a>, Option<Limit<'a>>), Stop> {
    let (usual, large) = (device.property(GROWTH_LIMIT)?, device.visible_property(HEAP_SIZE));
    let usual = Limit::parse(usual.map_or_else(|| large.clone(), Ok)?)?;
    let large = large.ok().map(Limit::parse).transpose()?;
    // The runtime takes a growth limit of zero for none, and holds any other to the heap's size.
    let ceiling = large.map_or(usual.applied, |large| large.applied);
    let applied = if usual.told == 0 { ceiling } else { usual.applied.min(ceiling) };
    Ok((Limit { applied, ..usual }, large))
}

/// A density, and the MiB for a watch, a small or normal, a large and an extra large screen.
type Row = (u32, [u64; 4]);

const ANDROID_4: &[Row] = &[
    (120, [16, 16, 16, 16]),
    (160, [16, 16, 16, 32]),
    (213, [32, 32, 32, 64]),
    (240, [32, 32, 32, 64]),
    (320, [64, 64, 64, 128]),
    // From 4.4.
    (400, [96, 96, 96, 192]),
    (480, [128, 128, 128, 256]),
    (640, [256, 256, 256, 512]),
];
const ROWS_BEFORE_4_4: usize = 5;

const ANDROID_5_0: &[Row] = &[
    (120, [16, 16, 16, 16]),
    (160, [16, 16, 32, 64]),
    (213, [32, 32, 64, 96]),
    (240, [32, 32, 64, 96]),
    (320, [64, 64, 128, 192]),
    (400, [96, 96, 192, 288]),
    (480, [128, 128, 256, 384]),
    (560, [192, 192, 384, 576]),
    (640, [256, 256, 512, 768]),
];

/// The CDD's table, with CTS's rows for the densities that it leaves out.
const FROM_ANDROID_5_1: &[Row] = &[
    (120, [32, 32, 32, 48]),
    (140, [32, 32, 48, 80]),
    (160, [32, 32, 48, 80]),
    (180, [32, 48, 80, 96]),
    (200, [32, 48, 80, 96]),
    (213, [32, 48, 80, 96]),
    (220, [36, 48, 80, 96]),
    (240, [36, 48, 80, 96]),
    (250, [36, 48, 80, 144]),
    (260, [36, 48, 96, 144]),
    (280, [36, 48, 96, 144]),
    (300, [36, 48, 96, 144]),
    (320, [48, 80, 128, 192]),
    (340, [48, 80, 160, 192]),
    (360, [48, 80, 160, 240]),
    (390, [48, 80, 160, 240]),
    (400, [56, 96, 192, 288]),
    (420, [64, 112, 228, 336]),
    (440, [88, 128, 256, 384]),
    (450, [88, 128, 256, 384]),
    (480, [88, 128, 256, 384]),
    (520, [112, 192, 192, 576]),
    (560, [112, 192, 384, 576]),
    (600, [138, 228, 448, 672]),
    (640, [154, 256, 512, 768]),
];

/// The densities whose rows are CTS's alone.
const NOT_IN_THE_CDD: [u32; 9] = [250, 260, 300, 340, 390, 440, 450, 520, 600];

fn table(device: &Device) -> &'static [Row] {
    match device.release {
        V4_2 | V4_3 => &ANDROID_4[..ROWS_BEFORE_4_4],
        V4_4 => ANDROID_4,
        V5_0 => ANDROID_5_0,
        _ => FROM_ANDROID_5_1,
    }
}

fn column(device: &Device, layout: Layout) -> usize {
    match layout {
        _ if device.kind == Watch => 0,
        Layout::Small | Layout::Normal => 1,
        Layout::Large => 2,
        Layout::XLarge => 3,
    }
}

fn heap_size(device: &Device) -> Check {
    let (limit, large) = limits(device)?;
    // CTS asks for the memory class, and then allocates it.
    let mib = limit.told.min(limit.applied);

    let table = table(device);
    let density = mode_density(device).ok();
    let layouts = density.map_or(LAYOUTS.to_vec(), |density| possible_layouts(device, density));
    // Any row may be meant by an unknown density, and any up to the next by one that has no row.
    let last = density.and_then(|density| table.iter().position(|(dpi, _)| *dpi >= density));
    let own = last.filter(|index| Some(table[*index].0) == density);
    let rows = &table[own.unwrap_or(0)..=last.unwrap_or(table.len() - 1)];
    let floors = rows.iter().flat_map(|(_, row)| layouts.iter().map(|l| row[column(device, *l)]));

    let (met, floor) = against_floors(mib, &floors.collect::<Vec<_>>()).ok_or_else(|| {
        unknown(match (density, own) {
            (Some(density), None) => format!("the table has no row for {density} dpi"),
            _ => format!("whether {mib} MiB is enough depends on the screen (`dumpsys display`)"),
        })
    })?;
    if let Some(warning) = broken_promise(limit, large).filter(|_| met) {
        return Ok(warning);
    }
    // A device does not boot with so little, so only an image can show it.
    if met && device.is_prediction() && device.property(HEAP_SIZE) == Ok(None) {
        let observed =
            format!("no file sets {HEAP_SIZE}, and its default holds every app to 16 MiB");
        let fix = format!("Set {HEAP_SIZE}, unless your init's own code does.");
        return Ok(warn(observed, format!("at least {floor} MiB")).with_fix(fix));
    }
    let screen = match density {
        _ if device.kind == Watch => "this watch".to_owned(),
        Some(density) => describe(&layouts, density),
        None => "any screen".to_owned(),
    };
    let holder = large.filter(|large| large.applied == mib && mib < limit.told);
    let observed = match (holder, large) {
        (Some(large), _) if large.text != limit.text => {
            format!(
                "{mib} MiB: {HEAP_SIZE} {} holds the limit of {} to that",
                large.text, limit.text
            )
        }
        _ if limit.told < limit.applied => {
            format!("{mib} MiB, as ActivityManager reads {}: it takes any unit for m", limit.text)
        }
        (_, Some(large)) => format!("{mib} MiB, and {} MiB for a large heap", large.applied),
        (_, None) => format!("{mib} MiB, unless {HEAP_SIZE}, which is not seen, is smaller"),
    };
    let raise = match large {
        Some(large) if large.applied < floor && limit.told >= floor => HEAP_SIZE.to_owned(),
        Some(large) if large.applied < floor => format!("{GROWTH_LIMIT} and {HEAP_SIZE}"),
        _ => GROWTH_LIMIT.to_owned(),
    };
    let outcome = must(met, observed, format!("at least {floor} MiB on {screen}"))
        .with_fix(format!("Raise {raise} to {floor}m or more."));
    let is_in_cdd = |(dpi, _): &&Row| !NOT_IN_THE_CDD.contains(dpi);
    let by_cdd = own.and_then(|own| table[..=own].iter().rfind(is_in_cdd));
    let meets_cdd =
        by_cdd.is_some_and(|(_, row)| layouts.iter().any(|it| mib >= row[column(device, *it)]));
    Ok(if !met && meets_cdd { outcome.by(Cts) } else { outcome })
}

/// An app that sizes its caches by what it is told then runs out of memory, or starves itself. The
/// CDD sets no figure for the large heap, so this only warns.
fn broken_promise(usual: Limit, large: Option<Limit>) -> Option<Outcome> {
    let mut limits =
        large.map(|large| ("a large heap", large)).into_iter().chain([("an app", usual)]);
    let (who, Limit { text, told, applied }) = limits.find(|(_, it)| it.told != it.applied)?;
    let fix = "Give dalvik.vm.heapsize and heapgrowthlimit in MiB, as in 512m, the first no \
               smaller than the second.";
    let observed = format!("{text} promises {who} {told} MiB, and it gets {applied}");
    Some(warn(observed, "each heap as large as ActivityManager says").with_fix(fix))
}

#[cfg(test)]
mod tests {
    use crate::DeviceType::Watch;
    use crate::Release::{self, *};
    use crate::Verdict::{self, *};
    use crate::testing::Sample;

    fn with(sample: Sample, mib: u32) -> Verdict {
        sample.property("dalvik.vm.heapgrowthlimit", &format!("{mib}m")).verdict("app-heap-size")
    }

    #[test]
    fn each_release_and_size_class_has_its_floor() {
        let cases: [(Release, u32, u32, u32, u32); 8] = [
            (V4_2, 600, 1024, 160, 16),
            (V4_2, 800, 1280, 160, 32),
            (V4_4, 1080, 1920, 480, 128),
            (V5_0, 720, 1280, 320, 64),
            (V5_1, 720, 1280, 320, 80),
            (V11, 1200, 1920, 320, 128),
            (V11, 1600, 2560, 320, 192),
            (V14, 1080, 2400, 440, 128),
        ];
        for (release, width, height, density, floor) in cases {
            let sample = Sample::of(release).screen(width, height, density);
            assert_eq!(
                [with(sample.clone(), floor), with(sample, floor - 1)],
                [Pass, Fail],
                "{release}"
            );
        }
        let watch = Sample::of(V9).kind(Watch).screen(400, 400, 320);
        assert_eq!([with(watch.clone(), 48), with(watch, 47)], [Pass, Fail]);
    }

    #[test]
    fn without_a_screen_only_the_extremes_are_decided() {
        assert_eq!(
            [31, 32, 767, 768].map(|mib| with(Sample::of(V11), mib)),
            [Fail, Unknown, Unknown, Pass]
        );
    }

    #[test]
    fn system_bars_of_unknown_height_may_lower_the_class() {
        let sample = Sample::of(V11).screen(720, 1280, 160);
        assert_eq!([47, 48, 80].map(|mib| with(sample.clone(), mib)), [Fail, Unknown, Pass]);
    }

    #[test]
    fn the_heap_size_stands_in_for_the_limit_but_no_default_does() {
        let sample = Sample::of(V11).screen(1080, 1920, 480);
        assert_eq!(sample.verdict("app-heap-size"), Unknown);
        assert_eq!(
            sample.clone().property("dalvik.vm.heapsize", "128m").verdict("app-heap-size"),
            Pass
        );
        assert_eq!(sample.property("dalvik.vm.heapsize", "1g").verdict("app-heap-size"), Fail);
    }

    #[test]
    fn the_runtime_holds_the_limit_to_the_heap_size_and_reads_the_units() {
        let phone = |usual, large| {
            (Sample::of(V14).screen(1080, 1920, 480))
                .property("dalvik.vm.heapgrowthlimit", usual)
                .property("dalvik.vm.heapsize", large)
        };
        for (usual, large, expected) in [
            ("256m", "512m", Pass),
            ("128M", "128m", Pass),
            ("256m", "128m", Warn),
            ("256m", "127m", Fail),
            ("256m", "1g", Warn),
            ("131072k", "512m", Warn),
            ("65536k", "512m", Fail),
            ("67108864", "512m", Fail),
            ("256m", "512mb", Unknown),
            ("256m", "", Pass),
        ] {
            assert_eq!(phone(usual, large).verdict("app-heap-size"), expected, "{usual} {large}");
        }
        let held = phone("256m", "64m").finding("app-heap-size");
        assert_eq!(held.fix, "Raise dalvik.vm.heapsize to 128m or more.");
        assert!(held.observed.starts_with("64 MiB: dalvik.vm.heapsize"), "{held:?}");
    }

    #[test]
    fn a_row_that_only_cts_has_fails_on_its_word() {
        let authority = |limit| {
            let sample = Sample::of(V14).screen(1080, 2400, 440);
            sample.property("dalvik.vm.heapgrowthlimit", limit).finding("app-heap-size").authority
        };
        assert_eq!(["112m", "111m"].map(authority), [crate::Authority::Cts, crate::Authority::Cdd]);
    }

    #[test]
    fn an_image_that_sets_no_heap_size_gets_the_default() {
        let image = (Sample::of(V14).screen(1080, 1920, 480)).predicted();
        let sized = image.clone().property("dalvik.vm.heapsize", "512m");
        assert_eq!([with(image, 256), with(sized, 256)], [Warn, Pass]);
    }
}
