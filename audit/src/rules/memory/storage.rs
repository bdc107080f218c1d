// SPDX-License-Identifier: Apache-2.0

//! The size of /data and of the shared storage (CDD 7.6.1, 7.6.2).

use super::ram::{LOW_RAM_MIB, ram_mib};
use crate::facts::storage::Size;
use crate::rules::prelude::*;

const WITH_LOW_RAM: &str = "7.6.1/H-9-2";
const WITH_MORE_RAM: [&str; 2] = ["7.6.1/H-0-1", "7.6.1/H-10-1"];

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "data-partition-size",
        title: "/data is large enough",
        cites: &[
            cite(V4_2..=V7_1, &["7.6.1"]),
            cite(V8_0..=LATEST, &["7.6.1/T-0-1", "7.6.1/W-0-1", "7.6.1/A-0-1"]),
            cite(V8_0..=V8_0, &[WITH_MORE_RAM[0]]),
            cite(V9..=LATEST, &[WITH_MORE_RAM[0]]),
            cite(V8_1..=LATEST, &[WITH_LOW_RAM, WITH_MORE_RAM[1]]),
        ],
        partial: false,
        cts: "android.hardware.cts.LowRamDeviceTest#testMinimumMemory",
        fix: "Enlarge the userdata partition (BOARD_USERDATAIMAGE_PARTITION_SIZE).",
        check: data_size,
        ..Rule::BASE
    },
    Rule {
        name: "shared-storage-size",
        title: "The shared storage holds at least 1 GB",
        cites: &[cite(V4_2..=V7_1, &["7.6.2"]), cite(V8_0..=LATEST, &["7.6.2/H-0-1"])],
        partial: false,
        cts: "android.hardware.cts.LowRamDeviceTest",
        fix: "Enlarge the partition that holds the shared storage.",
        check: shared_size,
        ..Rule::BASE
    },
];

const MB: u64 = 1_000_000;
/// From 8.0, CTS wants more than a whole number of GiB.
const OVER_1_GIB: u64 = (1 << 30) + 1;
const OVER_4_GIB: u64 = (4 << 30) + 1;

fn at_least(size: Size, floor: u64) -> Check {
    let met = size.at_least >= floor;
    if !met && size.at_most >= floor {
        return Err(unknown("`df` rounded the size too coarsely; use `df -k`"));
    }
    let shown = if met { size.at_least } else { size.at_most };
    Ok(must(
        met,
        format!("{} MiB", shown >> 20),
        format!("at least {} MiB", floor.div_ceil(1 << 20)),
    ))
}

fn data_size(device: &Device) -> Check {
    let size = *device.fact(&device.facts.data_size)?;
    let floor = match (device.release, device.kind) {
        (V4_2, _) => 350 * MB,
        (V4_3, _) => 512 * MB,
        (V4_4, _) => 1000 * MB,
        (V5_0 | V5_1 | V6_0, Television) => 5000 * MB,
        (V5_0 | V5_1 | V6_0, _) => 1500 * MB,
        (V7_0 | V7_1, Television) => 4000 * MB,
        (V7_0 | V7_1, _) => 3000 * MB,
        (_, Watch) => 1000 * MB,
        (V8_0, _) | (_, Television | Automotive) => OVER_4_GIB,
        _ => return handheld_data_size(device, size),
    };
    let is_small = device.release >= V8_1 && ram_mib(device).is_ok_and(|mib| mib <= LOW_RAM_MIB);
    Ok(at_least(size, floor)?
        .warn_if(is_small && size.at_least >= OVER_1_GIB, "CTS accepts this with little memory"))
}

fn handheld_data_size(device: &Device, size: Size) -> Check {
    match ram_mib(device) {
        Ok(..=LOW_RAM_MIB) => Ok(at_least(size, 1100 * MB)?
            .warn_if(size.at_least >= OVER_1_GIB, "CTS accepts this")
            .citing(&[WITH_LOW_RAM])),
        Err(stop) if size.at_least < OVER_4_GIB && size.at_most >= OVER_1_GIB => Err(stop),
        Err(_) if size.at_most < OVER_1_GIB => at_least(size, OVER_1_GIB),
        _ => Ok(at_least(size, OVER_4_GIB)?.citing(&WITH_MORE_RAM)),
    }
}

fn shared_size(device: &Device) -> Check {
    let facts = device.facts;
    let is_emulated = facts.mounts.value().is_some_and(|mounts| {
        mounts.iter().any(|mount| mount.path == "/storage/emulated" && mount.file_system != "tmpfs")
    });
    let size = match device.fact(&facts.shared_size) {
        // Emulated storage is a view of /data.
        Err(_) if is_emulated => device.fact(&facts.mounts).and(device.fact(&facts.data_size))?,
        size => size?,
    };
    let shares_a_fail = facts.data_size.value() == Some(size)
        && data_size(device).is_ok_and(|outcome| outcome.verdict == crate::Verdict::Fail);
    Ok(at_least(*size, if device.release < V8_0 { 1000 * MB } else { OVER_1_GIB })?
        .warn_if(shares_a_fail, "it lies on /data; see data-partition-size"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::{self, *};
    use crate::evidence::Kind;
    use crate::facts::Fact;
    use crate::testing::Sample;

    fn with_data(sample: &Sample, bytes: u64) -> Verdict {
        let sized = sample
            .clone()
            .edit(move |facts| facts.data_size = Fact::known(Size::exact(bytes), "statfs"));
        sized.verdict("data-partition-size")
    }

    #[test]
    fn each_release_and_type_has_its_floor() {
        for (sample, floor) in [
            (Sample::of(V4_2), 350 * MB),
            (Sample::of(V6_0), 1500 * MB),
            (Sample::of(V6_0).kind(Television), 5000 * MB),
            (Sample::of(V7_1), 3000 * MB),
            (Sample::of(V11).kind(Watch), 1000 * MB),
            (Sample::of(V11).kind(Automotive), OVER_4_GIB),
            (Sample::of(V11).ram(1025), OVER_4_GIB),
        ] {
            assert_eq!(
                [with_data(&sample, floor), with_data(&sample, floor - 1)],
                [Pass, Fail],
                "{floor}"
            );
        }
    }

    #[test]
    fn little_memory_lowers_the_floor_and_unknown_memory_may() {
        assert_eq!(with_data(&Sample::of(V9).kind(Television).ram(1024), OVER_1_GIB), Warn);
        let sizes = [1 << 30, OVER_1_GIB, 1100 * MB, OVER_4_GIB];
        assert_eq!(
            sizes.map(|size| with_data(&Sample::of(V9).ram(1024), size)),
            [Fail, Warn, Pass, Pass]
        );
        assert_eq!(
            sizes.map(|size| with_data(&Sample::of(V9), size)),
            [Fail, Unknown, Unknown, Pass]
        );
    }

    #[test]
    fn a_rounded_size_at_the_floor_proves_nothing() {
        let df = |size| {
            Sample::of(V4_4)
                .output(Kind::Df, format!("/data {size} 1M 1M 4096\n"))
                .verdict("data-partition-size")
        };
        assert_eq!(["900M", "1G", "2G"].map(df), [Fail, Unknown, Pass]);
    }

    #[test]
    fn small_shared_storage_fails_unless_data_already_does() {
        let shared = |data_kib: u64, kib: u64| {
            let df = format!(
                "/dev/a {data_kib} 1 1 1% /data\n/dev/fuse {kib} 1 1 1% /storage/emulated\n"
            );
            Sample::of(V9).output(Kind::Df, df).verdict("shared-storage-size")
        };
        assert_eq!(
            [shared(9 << 20, (1 << 20) + 1), shared(9 << 20, 1 << 20), shared(9, 9)],
            [Pass, Fail, Warn]
        );
    }

    #[test]
    fn emulated_storage_has_the_size_of_data() {
        let sample = Sample::of(V12).output(Kind::Df, "/dev/a 9000000 1 1 1% /data\n");
        assert_eq!(sample.verdict("shared-storage-size"), Unknown);
        let mounted = sample.output(Kind::Mount, "/dev/fuse on /storage/emulated type fuse (rw)\n");
        assert_eq!(mounted.verdict("shared-storage-size"), Pass);
    }
}
