// SPDX-License-Identifier: Apache-2.0
//! The Android build of the daemon, under a real system's linker, bionic, servicemanager and
//! dumpsys, confined and enforcing. It runs where the user names an x86_64 system folder and an NDK:
//!
//!     CONFORMANCED_ANDROID_SYSTEM=out/target/product/generic_x86_64/system ANDROID_NDK_HOME=... \
//!         cargo test -p conformanced-tests kernel::android

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use conformance_aidl::VINTF_INSTANCE_NAME;
use conformanced_tests::{Guest, GuestBuilder, announce_skip, finding, repository, verdict};

use crate::{PATCH_RULE, assert_holds};

const PROGRAMS: [&str; 3] = ["servicemanager", "dumpsys", "service"];
const FRAMEWORK_MANIFEST: &str = r#"<manifest version="1.0" type="framework"/>"#;
const DEVICE_MANIFEST: &str = r#"<manifest version="1.0" type="device"/>"#;

#[test]
fn the_android_build_serves_androids_own_tools() {
    let named = |variable| env::var_os(variable).map(|path| repository("").join(path));
    let (Some(system), Some(ndk)) =
        (named("CONFORMANCED_ANDROID_SYSTEM"), named("ANDROID_NDK_HOME"))
    else {
        return announce_skip("it needs CONFORMANCED_ANDROID_SYSTEM and ANDROID_NDK_HOME");
    };
    let Some(builder) = Guest::builder() else { return };
    let folder = tempfile::tempdir().unwrap();
    let android = Android::new(system, ndk, folder.path());
    let mut guest = android.install(builder).boot();
    start_the_device(&mut guest, android.sdk);

    it_registers_both_names_and_reads_every_source(&mut guest);
    libbinders_clients_are_checked_and_answered(&mut guest);
    it_hears_of_a_service_that_dies(&mut guest);
    the_sensor_probe_loads_its_library_with_androids_linker(&mut guest);
    assert_eq!(guest.run("denials"), "");
    assert_holds(
        &guest.try_run("as 10001 untrusted_app:c0 $DUMPSYS").text,
        &["Can't find service"],
    );
}

struct Android<'a> {
    system: PathBuf,
    ndk: PathBuf,
    sdk: u32,
    work: &'a Path,
}

impl<'a> Android<'a> {
    fn new(system: PathBuf, ndk: PathBuf, work: &'a Path) -> Self {
        let properties = fs::read_to_string(system.join("build.prop")).expect("no build.prop");
        let sdk = properties.lines().find_map(|line| line.strip_prefix("ro.build.version.sdk="));
        Self { sdk: sdk.unwrap().trim().parse().unwrap(), system, ndk, work }
    }

    fn install(&self, mut builder: GuestBuilder) -> GuestBuilder {
        let mut programs: BTreeMap<String, PathBuf> = PROGRAMS
            .iter()
            .map(|name| (format!("/system/bin/{name}"), self.system.join("bin").join(name)))
            .collect();
        programs.insert("/system_ext/bin/conformanced".into(), self.build_daemon());
        let helper = self.compile("tests/android/system.c", &["-rdynamic", "-lbinder_ndk"]);
        programs.insert("/system/bin/system".into(), helper);
        let sensors = self.compile("daemon/src/probe/sensors/stand_in.c", &["-shared", "-fPIC"]);
        programs.insert("/system/lib64/libandroid.so".into(), sensors);
        for (guest_path, host_path) in self.with_libraries(programs) {
            builder = builder.file(&guest_path, host_path);
        }
        let contexts = ["test", "private"].map(|part| repository("sepolicy").join(part));
        builder
            .file("/system/bin/linker64", self.system.join("bin/bootstrap/linker64"))
            .file("/system/etc/selinux/plat_service_contexts", contexts[0].join("service_contexts"))
            .file(
                "/system_ext/etc/selinux/system_ext_service_contexts",
                contexts[1].join("service_contexts"),
            )
            .text("/vendor/etc/vintf/manifest.xml", DEVICE_MANIFEST)
            .text("/system/etc/vintf/manifest.xml", FRAMEWORK_MANIFEST)
            .text("/system_ext/etc/vintf/manifest/conformanced.xml", &self.vintf_fragment())
            .file("/system_ext/etc/conformanced.toml", repository("init/conformanced.toml"))
    }

    /// Android 11's libvintf cannot parse the version of an AIDL interface.
    fn vintf_fragment(&self) -> String {
        let fragment = fs::read_to_string(repository("init/conformanced-vintf.xml")).unwrap();
        fragment.lines().filter(|line| self.sdk >= 31 || !line.contains("<version>")).collect()
    }

    /// The oldest API level that either the system or the daemon's release build has.
    fn api(&self) -> String {
        self.sdk.min(31).to_string()
    }

    fn build_daemon(&self) -> PathBuf {
        let mut build = Command::new(repository("scripts/build-android"));
        build.args(["x86_64", "--api", &self.api(), "--ndk"]).arg(&self.ndk);
        assert!(build.arg("--out").arg(self.work).status().unwrap().success());
        self.work.join("x86_64/conformanced")
    }

    fn compile(&self, source: &str, flags: &[&str]) -> PathBuf {
        let tools = self.ndk.join("toolchains/llvm/prebuilt/linux-x86_64/bin");
        let output = self.work.join(Path::new(source).file_stem().unwrap());
        let mut clang =
            Command::new(tools.join(format!("x86_64-linux-android{}-clang", self.api())));
        clang.arg(repository(source)).args(flags).arg("-o").arg(&output);
        assert!(clang.status().unwrap().success());
        output
    }

    /// Adds the libraries that the files need. bionic's own are the copies that run before any APEX
    /// is mounted.
    fn with_libraries(&self, mut files: BTreeMap<String, PathBuf>) -> BTreeMap<String, PathBuf> {
        let mut unread: Vec<PathBuf> = files.values().cloned().collect();
        while let Some(file) = unread.pop() {
            let dynamic = Command::new("readelf").arg("--dynamic").arg(&file).output().unwrap();
            assert!(dynamic.status.success(), "{}: {dynamic:?}", file.display());
            let dynamic = String::from_utf8(dynamic.stdout).unwrap();
            for line in dynamic.lines().filter(|line| line.contains("(NEEDED)")) {
                let name = line.rsplit(['[', ']']).nth(1).unwrap();
                let places = ["lib64/bootstrap", "lib64"].map(|at| self.system.join(at).join(name));
                let library = places.into_iter().find(|path| path.exists());
                let library = library.unwrap_or_else(|| panic!("the system lacks {name}"));
                if files.insert(format!("/system/lib64/{name}"), library.clone()).is_none() {
                    unread.push(library);
                }
            }
        }
        files
    }
}

fn start_the_device(guest: &mut Guest, sdk: u32) {
    // The API level picks servicemanager's protocol. Every other property is the sample's.
    guest.run(&format!("setprop ro.build.version.sdk {sdk}"));
    guest.run(". /confined.sh && label_files && stand-in label system_file /vendor");
    guest.run("mv /dev/__properties__/* /getprop && /system/bin/system properties /getprop");
    guest.run("stand-in label build_prop /dev/__properties__/*");
    guest.run("DUMPSYS='/system/bin/dumpsys conformance'");
    guest.run("dump() { as 2000 shell $DUMPSYS \"$@\" 2>/dev/null; }");

    guest.run("start_in servicemanager /system/bin/servicemanager");
    guest.wait_until("/system/bin/service check manager | grep ': found'");
    for (domain, services) in [
        ("system_server", "permission package=pm-list-features.txt input=dumpsys-input.txt"),
        ("system_server", "display=dumpsys-display.txt sensorservice=dumpsys-sensorservice.txt"),
        ("surfaceflinger", "SurfaceFlinger=dumpsys-surfaceflinger.txt"),
        ("mediaserver", "media.player=dumpsys-media-player.txt"),
        ("cameraserver", "media.camera=dumpsys-media-camera.txt"),
    ] {
        let services = services.replace('=', "=/sample/");
        guest.run(&format!("start_in {domain} /system/bin/system serve {services}"));
    }
    guest.wait_until("[ $(/system/bin/dumpsys -l 2>/dev/null | grep -c '^  ') -ge 9 ]");
    guest.run("start_confined_daemon");
    guest.wait_until("dump | grep 'ran at start' || denials | grep .");
    assert_eq!(guest.run("denials"), "");
}

fn it_registers_both_names_and_reads_every_source(guest: &mut Guest) {
    assert_holds(&guest.run("/system/bin/dumpsys -l"), &["conformance\n", VINTF_INSTANCE_NAME]);
    let dump = guest.run("dump --refresh");
    println!("{dump}");
    let failing: Vec<_> = dump.lines().filter(|line| line.contains("(failed in")).collect();
    // Debian's kernel keeps no copy of its configuration.
    assert!(failing.len() == 1 && failing[0].contains("/proc/config.gz"), "{dump}");

    let report = guest.json("");
    assert_eq!(verdict(&report, PATCH_RULE), "pass");
    assert_eq!(verdict(&report, "app-heap-size"), "fail");
}

fn libbinders_clients_are_checked_and_answered(guest: &mut Guest) {
    assert_holds(&guest.run("as 10001 priv_app:c0 $DUMPSYS"), &["app-heap-size"]);
    assert_holds(&guest.run("as 10002 priv_app:c0 $DUMPSYS"), &["Permission Denial"]);

    // getSummary. A reply begins with its exception code, which is -1 for a SecurityException.
    for name in ["conformance", VINTF_INSTANCE_NAME] {
        let call = format!("/system/bin/service call {name} 1");
        assert_holds(&guest.run(&format!("as 2000 shell {call}")), &["0x00000000: 00000000 "]);
        assert_holds(
            &guest.run(&format!("as 10002 priv_app:c0 {call}")),
            &["0x00000000: ffffffff "],
        );
    }
}

fn it_hears_of_a_service_that_dies(guest: &mut Guest) {
    guest.run("stop cameraserver");
    guest.wait_until("dump | grep 'media.camera`: the service is not running'");
    guest.run(
        "start_in cameraserver /system/bin/system serve media.camera=/sample/dumpsys-media-camera.txt",
    );
    guest.wait_until("dump | grep 'Sources: 16 of 17 read'");
}

fn the_sensor_probe_loads_its_library_with_androids_linker(guest: &mut Guest) {
    guest.run("dump --probe sensors");
    let ended =
        guest.wait_until("sleep 1; dump --all | grep '^Probe of sensors' | grep -v running");
    assert_holds(&ended, &["measured at"]);
    let report = guest.json("");
    let rate = finding(&report, "sensor-top-rate");
    assert_holds(rate["observed"].as_str().unwrap(), &["accelerometer 200.0 Hz"]);
}
