// SPDX-License-Identifier: Apache-2.0

//! What to run on a device of each release.

use conformance_audit::evidence::{END_MARK, Kind};
use conformance_audit::facts::files::DIRECTORIES;

/// The commands after `getprop`. None changes the device's state.
pub fn plan(sdk: u32) -> Vec<(Kind, String)> {
    Kind::ALL.iter().filter_map(|kind| Some((*kind, command(*kind, sdk)?))).collect()
}

fn command(kind: Kind, sdk: u32) -> Option<String> {
    let command = match kind {
        // `pm list features` gives the same list.
        Kind::Properties | Kind::PackageFeatures => return None,
        // These need a layer or an app that is in motion, which only the user can arrange.
        Kind::Latency | Kind::FrameStats => return None,
        // An older SurfaceFlinger takes an unknown argument as a request for its whole dump.
        Kind::TimeStats if sdk < 28 => return None,
        Kind::Lshal if sdk < 26 => return None,
        Kind::WmSize | Kind::WmDensity if sdk < 18 => return None,
        // The kernel has marked denials as permissive only since the time of Android 5.0.
        Kind::SelinuxDenials if sdk < 21 => return None,
        Kind::SelinuxDenials if sdk < 24 => "logcat -d -b main -b events",
        // Not every device has zcat.
        Kind::KernelConfig => "cat /proc/config.gz",
        Kind::FileList => {
            let patterns = DIRECTORIES.map(|folder| format!("{folder}/*")).join(" ");
            return Some(format!("for f in {patterns}; do echo \"$f\"; done; echo '{END_MARK}'"));
        }
        _ => kind.command(),
    };
    Some(command.to_owned())
}

/// Drops what is no evidence and could be private.
pub fn trim(kind: Kind, output: String) -> String {
    if kind != Kind::SelinuxDenials {
        return output;
    }
    let mut denials = crate::input::denials::Denials::new();
    output.lines().for_each(|line| denials.read(line.as_bytes()));
    denials.into_text()
}
