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
