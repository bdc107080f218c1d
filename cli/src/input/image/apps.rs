// SPDX-License-Identifier: Apache-2.0

//! Reads the manifests of an image's APKs, and what follows from them.

mod allowlists;
mod binary_xml;
mod filters;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use anyhow::{Context, Result};
use conformance_audit::facts::apps::PowerProfiles;
use conformance_audit::facts::intents::{self, Handlers};
use conformance_audit::facts::{Fact, Facts};
use zip::ZipArchive;

use self::filters::Match;
use super::span::{Seekable, open_zip};
use super::{Image, apex};
use crate::input::tree::split;
use crate::input::xml::Element;
use crate::input::{Notes, limits};

const FRAMEWORK: &str = "/system/framework/framework-res.apk";
const POWER_PROFILE: &str = "res/xml/power_profile.xml";

/// What is kept of one APK.
pub struct App {
    path: String,
    package: String,
    is_split: bool,
    handled: BTreeMap<&'static str, Match>,
    /// Only of a privileged app.
    requested: BTreeSet<String>,
    /// The privileged permissions, only of the framework.
    defined: BTreeSet<String>,
    /// Whether its power profile has a maker's values, if it has one.
    is_measured: Option<bool>,
}

/// What the package manager makes of an APK, by where it is.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Privileged,
    Installed,
    Overlay,
    /// AOSP does not look there, but a maker's framework may.
    Elsewhere,
}

fn place(path: &str) -> Place {
    let names: Vec<&str> = path.split('/').skip(2).collect();
    match names.strip_prefix(&["apex"]).and_then(|rest| rest.get(1..)).unwrap_or(&names) {
        ["priv-app", _] | ["priv-app", _, _] => Place::Privileged,
        ["framework", _] if path.starts_with("/system/") => Place::Privileged,
        ["app", _] | ["app", _, _] => Place::Installed,
        ["overlay", ..] => Place::Overlay,
        _ => Place::Elsewhere,
    }
}

impl App {
    pub fn read(path: &str, apk: impl Seekable, sdk: u32) -> Result<Self> {
        let mut zip = open_zip(apk)?;
        let manifest = xml_in(&mut zip, "AndroidManifest.xml")?.context("it has no manifest")?;
        let mut app = Self {
            path: path.to_owned(),
            package: manifest.attribute("package").context("it names no package")?.to_owned(),
            is_split: manifest.attribute("split").is_some(),
            handled: filters::handled(&manifest),
            requested: BTreeSet::new(),
            defined: BTreeSet::new(),
            is_measured: None,
        };
        if path == FRAMEWORK {
            app.defined = allowlists::defined(&manifest);
        } else if place(path) == Place::Privileged {
            app.requested = allowlists::requested(&manifest, sdk);
        }
        let target = manifest.child("overlay").and_then(|it| it.attribute("targetPackage"));
        if path == FRAMEWORK || target == Some("android") {
            app.is_measured = xml_in(&mut zip, POWER_PROFILE)?.as_ref().map(is_measured);
        }
        Ok(app)
    }
}

fn xml_in(zip: &mut ZipArchive<impl Seekable>, name: &str) -> Result<Option<Element>> {
    let Some(index) = zip.index_for_name(name) else { return Ok(None) };
    let file = zip.by_index(index)?;
    limits::check_size(file.size(), limits::MANIFEST_BYTES).context(name.to_owned())?;
    let mut bytes = Vec::with_capacity(file.size() as usize);
    limits::Capped::new(file, limits::MANIFEST_BYTES).read_to_end(&mut bytes)?;
    binary_xml::parse(&bytes).map(Some)
}

/// AOSP's placeholder gives each component a current of 0 or 0.1 mA. Many makers change only the
/// battery's capacity.
fn is_measured(profile: &Element) -> bool {
    let currents =
        profile.all("item").filter(|it| it.attribute("name") != Some("battery.capacity"));
    currents.filter_map(|item| item.text.parse::<f64>().ok()).any(|it| it != 0.0 && it != 0.1)
}

/// Sets the facts that come from APKs. `apps` are those of the packed APEXes.
pub fn add(image: &Image, mut apps: Vec<App>, facts: &mut Facts, notes: &mut Notes) -> Result<()> {
    let layout = &image.layout;
    let mut unread = absent_apps(image);
    for path in layout.files().filter(|path| path.ends_with(".apk")) {
        let read = |apk| App::read(path, apk, image.sdk);
        match layout.open(path).and_then(|apk| apk.map(read).transpose()) {
            Ok(Some(app)) => apps.push(app),
            Ok(None) => unread.push(path.to_owned()),
            Err(error) => {
                notes.push(format!("{path} was not read: {error:#}"));
                unread.push(path.to_owned());
            }
        }
        layout.spool().check()?;
    }
    if apps.is_empty() {
        let reason = "the input holds none of the image's APKs";
        facts.handlers = Fact::unknown(reason);
        facts.privileged_apps = Fact::unknown(reason);
        facts.power_profiles = Fact::unknown(reason);
        return Ok(());
    }
    facts.handlers = Fact::known(handlers(&apps, &unread), "the image's APKs");
    facts.power_profiles = Fact::known(power_profiles(&apps, &unread), "the image's APKs");
    facts.privileged_apps = allowlists::check(image, &apps, &unread)?;
    Ok(())
}

/// Signs of apps whose APK is not in the list of files. Firmware dumps drop or split large files.
fn absent_apps(image: &Image) -> Vec<String> {
    let layout = &image.layout;
    let mut absent =
        Vec::from_iter(layout.files().filter(|it| apex::is_packed(it)).map(String::from));
    // A part or a profile lies beside its APK. A compressed app has a stub in another folder.
    let beside = layout.files().filter_map(|path| path.rsplit_once(".apk."));
    let named = beside.filter(|(_, suffix)| *suffix != "gz").map(|(stem, _)| format!("{stem}.apk"));
    absent.extend(BTreeSet::from_iter(named).into_iter().filter(|path| !layout.exists(path)));
    let folders: BTreeSet<&str> =
        layout.files().filter(|it| it.ends_with(".apk")).map(|it| split(it).0).collect();
    let compiled = layout.files().filter_map(|path| Some(path.split_once("/oat/")?.0));
    let orphans = compiled.filter(|folder| folder.contains("app/") && !folders.contains(folder));
    absent.extend(BTreeSet::from_iter(orphans).into_iter().map(|folder| format!("{folder}/*.apk")));
    if !layout.exists(FRAMEWORK) {
        absent.push(FRAMEWORK.to_owned());
    }
    if !image.has_vendor {
        absent.push("/vendor".to_owned());
    }
    absent.extend(image.lacking.iter().map(|name| format!("/{name}")));
    if image.sdk >= 29 && !layout.has_apex() {
        absent.push("/system/apex".to_owned());
    }
    absent
}

/// Says which files are unread, if any is.
fn gap<'a>(mut unread: impl Iterator<Item = &'a String>) -> Option<String> {
    let first = unread.next()?;
    Some(match unread.count() {
        0 => format!("the input lacks a readable {first}"),
        more => format!("the input lacks a readable {first}, and {more} more"),
    })
}

fn handlers(apps: &[App], unread: &[String]) -> Handlers {
    // No build boots without these two, so a tree that lacks one has lost files without a trace.
    let is_whole = apps.iter().any(|app| app.handled.contains_key("SETTINGS"))
        && apps.iter().any(|app| app.package.ends_with(".permissioncontroller"));
    let gap = gap(unread.iter().filter(|path| place(path) != Place::Overlay)).or_else(|| {
        (!is_whole).then(|| "the input lacks Settings or the permission controller".to_owned())
    });
    let decided = intents::all().filter_map(|intent| {
        let matches = apps.iter().filter_map(|app| {
            let found = *app.handled.get(intent.name)?;
            let is_installed = matches!(place(&app.path), Place::Privileged | Place::Installed);
            Some(if is_installed { found } else { Match::Maybe })
        });
        match matches.max() {
            Some(Match::Sure) => Some((intent, true)),
            None if gap.is_none() => Some((intent, false)),
            _ => None,
        }
    });
    let doubt = "it hangs on an app's resources, or on a folder that AOSP does not scan";
    Handlers::of_image(decided, gap.as_deref().unwrap_or(doubt))
}

fn power_profiles(apps: &[App], unread: &[String]) -> PowerProfiles {
    let mut profiles = PowerProfiles::default();
    let measured = apps.iter().find(|app| app.is_measured == Some(true));
    profiles.measured = measured.map(|app| app.path.clone());
    let could_hold_one =
        |it: &&String| place(it) == Place::Overlay || *it == FRAMEWORK || split(it).0.is_empty();
    profiles.gap = gap(unread.iter().filter(could_hold_one));
    if profiles.gap.is_none() && apps.iter().all(|app| app.is_measured.is_none()) {
        profiles.gap = Some(format!("no APK has {POWER_PROFILE} under that name"));
    }
    profiles
}
