// SPDX-License-Identifier: Apache-2.0

//! The `DeviceInfo` element of results up to Android 6.0.

use conformance_audit::facts::features::{Features, GLES_VERSION};
use conformance_audit::facts::graphics::Graphics;
use conformance_audit::facts::{Facts, Listing};

use super::{input_devices, screen, set};
use crate::input::xml::Element;

pub fn add_facts(info: &Element, facts: &mut Facts) {
    let build = |name| info.child("BuildInfo")?.attribute(name);
    let gles = build("openGlEsVersion").and_then(|version| {
        let (major, minor) = version.split_once('.')?;
        Some((major.parse::<u16>().ok()?, minor.parse::<u16>().ok()?))
    });
    set(&mut facts.features, features(info, gles));
    set(&mut facts.display, screen::from_xml(info));
    set(&mut facts.graphics, graphics(info));
    let touch = build("touch").filter(|touch| matches!(*touch, "notouch" | "finger" | "stylus"));
    set(&mut facts.input, touch.map(|touch| input_devices(touch != "notouch")));
}

fn features(info: &Element, gles: Option<(u16, u16)>) -> Option<Features> {
    let listed = info.child("FeatureInfo").filter(|list| !list.children.is_empty())?.all("Feature");
    let available = listed.filter(|feature| feature.attribute("available") == Some("true"));
    let names = available.filter_map(|feature| Some((feature.attribute("name")?.to_owned(), 0)));
    let gles = gles.map(|(major, minor)| u32::from(major) << 16 | u32::from(minor));
    Some(Listing::whole(names.chain(gles.map(|version| (GLES_VERSION.to_owned(), version)))))
}

fn graphics(info: &Element) -> Option<Graphics> {
    let listed = info.child("OpenGlExtensions")?.all("OpenGlExtension");
    let names: Vec<String> = listed.filter_map(|it| it.attribute("name")).map(Into::into).collect();
    (!names.is_empty()).then(|| Graphics { gl_extensions: Some(names), ..Graphics::default() })
}
