// SPDX-License-Identifier: Apache-2.0

//! The graphics driver and the main display's colour range, from `dumpsys SurfaceFlinger`.

use super::scan::filled_lines;
use super::{Output, Parsed};

/// What the graphics stack offers. `None` means that the source does not say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graphics {
    /// The major and minor version of OpenGL ES that the driver gave a context of 2.0 or later.
    pub gles_version: Option<(u32, u32)>,
    /// All GL extensions of that context.
    pub gl_extensions: Option<Vec<String>>,
    /// All EGL extensions of the default display.
    pub egl_extensions: Option<Vec<String>>,
    /// Whether `egl_extensions` is the driver's own list. Apps see more: Android's EGL loader
    /// adds some extensions itself. SurfaceFlinger prints the driver's list until Android 11.
    pub egl_from_driver: bool,
    /// Whether the main display has a wide colour gamut.
    pub wide_gamut: Option<bool>,
    /// Whether the main display shows HDR10.
    pub hdr10: Option<bool>,
}

impl Graphics {
    pub(super) fn parse(output: Output) -> Parsed<Self> {
        let mut graphics = Self::default();
        let mut lines = filled_lines(output);
        while let Some(line) = lines.next() {
            if let Some(version) = line.strip_prefix("EGL implementation : ") {
                graphics.egl_from_driver = !version.contains("META-EGL");
                graphics.egl_extensions = extensions(lines.clone().next(), "EGL_");
            } else if let Some(driver) = line.strip_prefix("GLES: ") {
                // A 1.x context says nothing of what else the driver can do.
                graphics.gles_version = gles_version(driver);
                graphics.gl_extensions =
                    graphics.gles_version.and_then(|_| extensions(lines.next(), "GL_"));
                // The displays come first, and what follows is long and names layers.
                break;
            } else if graphics.wide_gamut.is_none()
                && let flags = line.strip_prefix("HWC Support: ").unwrap_or(line)
                && flags.starts_with("wideColorGamut=")
            {
                graphics.wide_gamut = flag(flags, "wideColorGamut=");
                graphics.hdr10 = flag(flags, "hdr10=");
            }
        }
        (graphics != Self::default()).then_some(graphics).ok_or("names no graphics driver")
    }
}

fn extensions(line: Option<&str>, prefix: &str) -> Option<Vec<String>> {
    let line = line.filter(|line| line.starts_with(prefix))?;
    Some(line.split_ascii_whitespace().map(str::to_owned).collect())
}

/// Reads `vendor, renderer, OpenGL ES 3.2 build`. A renderer's name may hold `OpenGL ES` too.
fn gles_version(driver: &str) -> Option<(u32, u32)> {
    let (_, version) = driver.split_once(", OpenGL ES ")?;
    let (major, rest) = version.split_once('.')?;
    let minor = rest.split(|c: char| !c.is_ascii_digit()).next()?;
    Some((major.parse().ok()?, minor.parse().ok()?))
}

fn flag(flags: &str, key: &str) -> Option<bool> {
    let value = flags.split([' ', ',']).find_map(|part| part.strip_prefix(key))?;
    Some(matches!(value, "true" | "1"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::facts::scan::damage::{cut, scrambled};
    use crate::testing::{saved, seeded};

    const DUMP: &str = "\
   HWC Support: wideColorGamut=true hdr10plus=false hdr10=true hlg=true dv=false metadata=0
   HWC Support: wideColorGamut=false hdr10plus=false hdr10=false hlg=false dv=false metadata=0
EGL implementation : 1.5 Android META-EGL
EGL_KHR_image EGL_KHR_image_base
GLES: Acme, Emulated OpenGL ES Translator (GPU 4.1), OpenGL ES 3.2 V@12.0
GL_OES_EGL_image GL_OVR_multiview
";

    #[test]
    fn the_driver_and_the_first_display_are_read() {
        let expected = Graphics {
            gles_version: Some((3, 2)),
            gl_extensions: Some(vec!["GL_OES_EGL_image".into(), "GL_OVR_multiview".into()]),
            egl_extensions: Some(vec!["EGL_KHR_image".into(), "EGL_KHR_image_base".into()]),
            egl_from_driver: false,
            wide_gamut: Some(true),
            hdr10: Some(true),
        };
        assert_eq!(Graphics::parse(saved(DUMP)), Ok(expected));
    }

    #[test]
    fn a_version_1_context_says_nothing_of_the_driver() {
        let dump = "EGL implementation : 1.4\nEGL_KHR_image\nGLES: A, B, OpenGL ES-CM 1.1\nGL_a\n";
        let graphics = Graphics::parse(saved(dump)).unwrap();
        assert!(graphics.egl_from_driver);
        assert_eq!((graphics.gles_version, graphics.gl_extensions), (None, None));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_cut_list_of_extensions_is_no_list(text in cut(DUMP)) {
            let seen = Graphics::parse(saved(text)).unwrap_or_default();
            for list in [seen.egl_extensions, seen.gl_extensions].into_iter().flatten() {
                prop_assert_eq!(list.len(), 2);
            }
        }

        #[test]
        fn no_text_panics(text in scrambled(DUMP)) {
            let _ = Graphics::parse(saved(&text));
        }
    }
}
