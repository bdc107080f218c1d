// SPDX-License-Identifier: Apache-2.0
//! The VINTF manifests beside servicemanager's list: a HAL that stops, and a lazy one that may.

use conformanced_tests::{Guest, finding};

use crate::assert_holds;

const CONFIG: &str = "[schedule]\nsettling_seconds = 0\n[probes]\nsensors = false\n";
const AUDIO: &str = "android.hardware.audio.core.IModule/default";
const WIFI: &str = "android.hardware.wifi.IWifi/default";
const MANIFEST: &str = r#"<manifest version="8.0" type="device" target-level="6">
    <hal format="aidl"><name>android.hardware.audio.core</name><fqname>IModule/default</fqname></hal>
    <hal format="aidl"><name>android.hardware.wifi</name><fqname>IWifi/default</fqname></hal>
</manifest>
"#;

#[test]
fn a_hal_that_stops_is_drift_and_a_lazy_one_is_left_alone() {
    let Some(builder) = Guest::builder() else { return };
    let lazy = format!("service wifi /vendor/bin/wifi\n    interface aidl {WIFI}\n    oneshot\n");
    let mut guest = builder
        .text("/system_ext/etc/conformanced.toml", CONFIG)
        .text("/vendor/etc/vintf/manifest.xml", MANIFEST)
        .text("/vendor/etc/init/wifi.rc", &lazy)
        .boot();
    guest.run("start_android");
    for (process, name) in [("audio", AUDIO), ("wifi", WIFI)] {
        guest.run(&format!("start {process} stand-in services {name}; stand-in await {name}"));
    }
    guest.run("start_daemon");
    guest.wait_until("verdict hals-served | grep pass");
    assert_eq!(guest.run("verdict sensor-range; verdict sensor-resolution"), "pass\npass");

    let twice = "usleep 300000; dump --refresh >/dev/null; dump --refresh >/dev/null";
    assert_eq!(guest.run(&format!("stop wifi; {twice}; verdict hals-served")), "pass");
    assert_eq!(guest.run(&format!("stop audio; {twice}; verdict hals-served")), "warn");
    assert_holds(finding(&guest.json(""), "hals-served")["observed"].as_str().unwrap(), &[AUDIO]);

    guest.run(&format!("start audio stand-in services {AUDIO}; stand-in await {AUDIO}"));
    assert_eq!(guest.run("dump --refresh >/dev/null; verdict hals-served"), "pass");
    assert_eq!(guest.run("grep -cx $(pid_of conformanced) /run/look-ups || true"), "0");
}
