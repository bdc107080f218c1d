// SPDX-License-Identifier: Apache-2.0

//! The kinds of evidence, with each one's file name and command.

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident: $file:literal, $command:literal;)*) => {
        /// A kind of raw output. Each has one format.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Kind {
            $($(#[$doc])* $kind,)*
        }

        impl Kind {
            /// Every kind.
            pub const ALL: &[Kind] = &[$(Kind::$kind,)*];

            /// The file's name in a capture folder.
            pub fn file_name(self) -> &'static str {
                match self {
                    $(Kind::$kind => $file,)*
                }
            }

            /// The shell command that prints it, as reports name it. Capitals stand for an argument.
            pub fn command(self) -> &'static str {
                match self {
                    $(Kind::$kind => $command,)*
                }
            }
        }
    };
}

kinds! {
    /// System properties.
    Properties: "getprop.txt", "getprop";
    /// The declared features.
    Features: "pm-list-features.txt", "pm list features";
    /// The declared features, as the package manager dumps them.
    PackageFeatures: "dumpsys-package-features.txt", "dumpsys package features";
    /// The sensor list, clients and recent events.
    SensorService: "dumpsys-sensorservice.txt", "dumpsys sensorservice";
    /// Displays and their modes.
    Display: "dumpsys-display.txt", "dumpsys display";
    /// Input devices.
    Input: "dumpsys-input.txt", "dumpsys input";
    /// Cameras and their characteristics.
    Camera: "dumpsys-media-camera.txt", "dumpsys media.camera";
    /// Codecs.
    MediaPlayer: "dumpsys-media-player.txt", "dumpsys media.player";
    /// The compositor's state, with the graphics driver's versions.
    SurfaceFlinger: "dumpsys-surfaceflinger.txt", "dumpsys SurfaceFlinger";
    /// The compositor's frame counters.
    TimeStats: "dumpsys-surfaceflinger-timestats.txt",
        "dumpsys SurfaceFlinger --timestats -dump -maxlayers 0";
    /// The times of one layer's last frames.
    Latency: "dumpsys-surfaceflinger-latency.txt", "dumpsys SurfaceFlinger --latency LAYER";
    /// Apps' rendering totals.
    GfxInfo: "dumpsys-gfxinfo.txt", "dumpsys gfxinfo";
    /// The times of an app's last frames.
    FrameStats: "dumpsys-gfxinfo-framestats.txt", "dumpsys gfxinfo PACKAGE framestats";
    /// What the Vulkan driver enumerates.
    Vulkan: "cmd-gpu-vkjson.txt", "cmd gpu vkjson";
    /// HIDL HALs.
    Lshal: "lshal.txt", "lshal";
    /// Registered Binder services.
    ServiceList: "service-list.txt", "service list";
    /// File system sizes.
    Df: "df.txt", "df";
    /// Mounts.
    Mount: "mount.txt", "mount";
    /// Mounts, as the kernel lists them.
    MountInfo: "proc-mountinfo.txt", "cat /proc/self/mountinfo";
    /// Memory.
    MemInfo: "proc-meminfo.txt", "cat /proc/meminfo";
    /// Processors.
    CpuInfo: "proc-cpuinfo.txt", "cat /proc/cpuinfo";
    /// The kernel's version.
    KernelVersion: "proc-version.txt", "cat /proc/version";
    /// The kernel's build options, uncompressed.
    KernelConfig: "proc-config.txt", "zcat /proc/config.gz";
    /// The screen's size.
    WmSize: "wm-size.txt", "wm size";
    /// The screen's density.
    WmDensity: "wm-density.txt", "wm density";
    /// SELinux's global mode: a word, or the digit in /sys/fs/selinux/enforce.
    Getenforce: "getenforce.txt", "getenforce";
    /// The loaded binary policy.
    SelinuxPolicy: "selinux-policy.bin", "cat /sys/fs/selinux/policy";
    /// `avc: denied` lines from the logs, with the switches of the global mode.
    SelinuxDenials: "selinux-denials.txt", "logcat -d -b all -e 'avc:|enforcing='";
    /// Paths of files on the device, one a line.
    FileList: "file-list.txt", "ls -d PATH";
    /// The compositor's last frames, with its own reason for each late one.
    FrameTimeline: "dumpsys-surfaceflinger-frametimeline.txt",
        "dumpsys SurfaceFlinger --frametimeline -all";
    /// The sensor list in protobuf, which alone has each sensor's range and resolution.
    SensorProto: "dumpsys-sensorservice-proto.bin", "dumpsys sensorservice --proto";
    /// The CIL files that init compiles, each after a line that names it.
    SelinuxFiles: "selinux-files.cil", "cat /*/etc/selinux/*.cil";
    /// The VINTF manifests, the list of APEXes and what init's scripts say of HALs.
    Vintf: "vintf-manifests.txt", "tail -n +1 MANIFESTS";
    /// Whether each intent of [`crate::facts::intents`] has a handler. It names no app.
    IntentHandlers: "intent-handlers.txt", "cmd package query-activities";
    /// The system's libraries that apps may load.
    PublicLibraries: "public-libraries.txt", "cat /system/etc/public.libraries.txt";
    /// The vendor's fstab files, one after the other.
    Fstab: "fstab.txt", "cat /vendor/etc/fstab.*";
    /// The names of the root certificates' files.
    RootCertificates: "root-certificates.txt", "ls /system/etc/security/cacerts /apex/com.android.conscrypt/cacerts";
    /// The audio server's state, with the effects that it has loaded.
    AudioFlinger: "dumpsys-media-audio-flinger.txt", "dumpsys media.audio_flinger";
}

impl Kind {
    /// The kind that a capture folder keeps under this name, in any letter case.
    pub fn from_file_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.file_name().eq_ignore_ascii_case(name))
    }

    /// Whether it is no text, so that no byte of it may be changed.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::SelinuxPolicy | Self::SensorProto)
    }

    /// The kind of a service's plain dump.
    pub fn from_service(service: &str) -> Option<Self> {
        if service == "package" {
            return Some(Self::PackageFeatures);
        }
        Self::ALL
            .iter()
            .copied()
            .find(|kind| kind.command().strip_prefix("dumpsys ") == Some(service))
    }
}
