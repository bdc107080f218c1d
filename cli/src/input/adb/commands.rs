// SPDX-License-Identifier: Apache-2.0

//! What to run on a device of each release.

use conformance_audit::evidence::{END_MARK, Kind};
use conformance_audit::facts::contents::{SYSTEM_ROOTS, effect_lines};
use conformance_audit::facts::files::DIRECTORIES;
use conformance_audit::facts::vintf;
use conformance_policy::android;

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
        Kind::FrameTimeline if sdk < 31 => return None,
        Kind::SensorProto if sdk < 31 => return None,
        Kind::Lshal | Kind::Vintf | Kind::Vulkan if sdk < 26 => return None,
        Kind::Vintf => return Some(vintf::shell_command()),
        // Their rules start with Android 12.
        Kind::IntentHandlers | Kind::PublicLibraries | Kind::Fstab if sdk < 31 => return None,
        Kind::RootCertificates | Kind::AudioFlinger if sdk < 31 => return None,
        Kind::RootCertificates if sdk < 34 => return Some(format!("ls {SYSTEM_ROOTS}")),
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
        Kind::SelinuxFiles if sdk < 26 => return None,
        Kind::SelinuxFiles => return Some(policy_files()),
        _ => kind.command(),
    };
    Some(command.to_owned())
}

/// Prints each CIL file that init would compile, after a line that names it.
fn policy_files() -> String {
    let (version, paths) = (android::VENDOR_VERSION, android::cil_paths("$v").join(" "));
    format!(
        "v=$(head -n 1 {version}); for f in {version} {paths}; do \
         [ -e $f ] && echo \"{}$f\" && cat $f 2>&1 && echo; done; echo '{END_MARK}'",
        android::Files::HEADING
    )
}

/// Drops what is no evidence and could be private.
pub fn trim(kind: Kind, output: String) -> String {
    match kind {
        Kind::SelinuxDenials => {
            let mut denials = crate::input::denials::Denials::new();
            output.lines().for_each(|line| denials.read(line.as_bytes()));
            denials.into_text()
        }
        Kind::AudioFlinger => effect_lines(&output).flat_map(|line| [line, "\n"]).collect(),
        Kind::FrameTimeline => without_layer_names(&output),
        _ => output,
    }
}

/// A layer's name holds a package or a window's title, and can run over several lines.
fn without_layer_names(timeline: &str) -> String {
    let (mut kept, mut in_name) = (String::with_capacity(timeline.len()), false);
    for line in timeline.split_inclusive('\n') {
        in_name &= !line.starts_with("    Token: ");
        if !in_name && line.starts_with("    Layer - ") {
            in_name = true;
            kept.push_str("    Layer - x\n");
        } else if !in_name && !line.starts_with("    Owner Pid") {
            kept.push_str(line);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_timeline_keeps_no_layers_name_or_owner() {
        let dump = "Display Frame 0\n    Layer - TX - Dear\ndiary#7 [*] \n    Token: 5\n    \
                    Owner Pid : 4321\n    Jank Type : None\n";
        assert_eq!(
            trim(Kind::FrameTimeline, dump.to_owned()),
            "Display Frame 0\n    Layer - x\n    Token: 5\n    Jank Type : None\n"
        );
    }
}
