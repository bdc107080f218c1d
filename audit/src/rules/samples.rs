// SPDX-License-Identifier: Apache-2.0

//! Gives the tests' devices services, files, kernel options and the like.

use crate::Verdict;
use crate::facts::Fact;
use crate::facts::cameras::{Camera, Cameras};
use crate::facts::codecs::{Codec, Codecs};
use crate::facts::files::FileList;
use crate::facts::graphics::Graphics;
use crate::facts::services::Services;
use crate::testing::Sample;

/// What one rule says of each device.
pub fn verdicts<const N: usize>(rule: &str, samples: [Sample; N]) -> [Verdict; N] {
    samples.map(|sample| sample.verdict(rule))
}

pub fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(str::to_owned).collect()
}

/// Each list is complete.
impl Sample {
    /// Declares the features that `names` gives without their `android.`, between spaces.
    pub fn declaring(self, names: &str) -> Self {
        let names: Vec<_> = words(names).iter().map(|name| format!("android.{name}")).collect();
        self.features(&names.iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// As if it were read from an image.
    pub fn predicted(self) -> Self {
        self.edit(|facts| facts.routes = [crate::Route::Image].into())
    }

    pub fn in_class(self, class: u32) -> Self {
        self.property("ro.odm.build.media_performance_class", &class.to_string())
    }

    pub fn with_vendor_level(self, level: u32) -> Self {
        self.property("ro.vendor.api_level", &level.to_string())
    }

    /// Lists the codecs, and describes each with the `feature-` details given as `name=value`.
    pub fn with_codec_features(self, codecs: &[Codec], features: &str) -> Self {
        let detail = |pair: &String| format!("string feature-{}\n", pair.replace('=', " = "));
        let details: String = words(features).iter().map(detail).collect();
        let describe = |Codec { name, media_type, .. }: &Codec| {
            format!("Media type '{media_type}':\nEncoder \"{name}\" supports\n{details}}}\n")
        };
        let dump: String = codecs.iter().map(describe).collect();
        self.output(crate::evidence::Kind::MediaPlayer, dump).with_codecs(codecs)
    }

    /// Describes the modes of a camera, or with `parts` of the physical ones behind it too. Each is
    /// a list of metadata entries, as `tag values`.
    pub fn with_camera_modes(self, id: &str, own: &[&str], parts: &[&[&str]]) -> Self {
        let entries = |entries: &[&str]| -> String {
            let pairs = entries.iter().filter_map(|entry| entry.split_once(' '));
            let entry = |(tag, values)| {
                format!("android.{tag} (0): int32[{}]\n[{values} ]\n", words(values).len())
            };
            pairs.map(entry).collect()
        };
        let mut dump = format!("Camera {id} information:\n{}", entries(own));
        for (index, part) in parts.iter().enumerate() {
            dump += &format!("Physical camera 9{index} characteristics:\n{}", entries(part));
        }
        self.output(crate::evidence::Kind::Camera, dump)
    }

    pub fn with_services(self, names: &str) -> Self {
        let names = words(&format!("package {names}")).into_iter().collect();
        let services = Services { names, complete: true, complete_for_hals: true };
        self.edit(move |facts| facts.services = Fact::known(services.clone(), "service list"))
    }

    pub fn with_files(self, folders: &str, names: &str) -> Self {
        let in_folder =
            |folder| words(names).into_iter().map(move |name| format!("{folder}/{name}"));
        let files = FileList::new(words(folders).into_iter().flat_map(in_folder), true);
        self.edit(move |facts| facts.files = Fact::known(files.clone(), "file list"))
    }

    /// Takes options as `NAME=y`, between spaces.
    pub fn with_kernel_options(self, options: &str) -> Self {
        let options = options.split_whitespace().chain(["NET=y"]);
        let config: String = options.map(|option| format!("CONFIG_{option}\n")).collect();
        self.output(crate::evidence::Kind::KernelConfig, config)
    }

    pub fn with_codecs(self, codecs: &[Codec]) -> Self {
        let codecs = Codecs { codecs: codecs.to_vec(), complete: true };
        self.edit(move |facts| facts.codecs = Fact::known(codecs.clone(), "codec list"))
    }

    pub fn with_cameras(self, cameras: &[Camera]) -> Self {
        let cameras = Cameras { cameras: cameras.to_vec(), complete: true };
        self.edit(move |facts| facts.cameras = Fact::known(cameras.clone(), "camera list"))
    }

    pub fn with_graphics(self, graphics: Graphics) -> Self {
        self.edit(move |facts| facts.graphics = Fact::known(graphics.clone(), "SurfaceFlinger"))
    }
}
