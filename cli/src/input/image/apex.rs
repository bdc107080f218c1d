// SPDX-License-Identifier: Apache-2.0

//! Opens an image's packed APEXes (system/apex/docs/README.md).
//!
//! An APEX is a zip that stores a file system. A compressed one is a zip that holds such a zip,
//! and can have either extension.

mod payload;

use std::collections::BTreeMap;
use std::io::Read;

use anyhow::{Context, Result, ensure};

use self::payload::Payload;
use super::apps::App;
use super::layout::Layout;
use super::span::Span;
use crate::input::tree::split;
use crate::input::{Notes, limits};

/// What is taken from one APEX.
struct Content {
    /// Where it would be if it were flattened.
    folder: String,
    files: Vec<(String, Vec<u8>)>,
    apps: Vec<App>,
}

/// Whether a path is that of an APEX which has not been opened.
pub fn is_packed(path: &str) -> bool {
    matches!(path.split('/').collect::<Vec<_>>()[..], ["", _, "apex", _])
        && (path.ends_with(".apex") || path.ends_with(".capex"))
}

/// Adds the APEXes' files to the layout, and returns their apps. An APEX that cannot be read stays
/// in the layout as it is, and so leaves unknown what it could hold.
pub fn unpack(layout: &mut Layout, sdk: u32, notes: &mut Notes) -> Result<Vec<App>> {
    let paths: Vec<String> = layout.files().filter(|it| is_packed(it)).map(String::from).collect();
    let mut by_folder = BTreeMap::<String, Vec<(String, Content)>>::new();
    let mut bytes = 0;
    for path in paths {
        let open = |span| read(layout, &path, span, sdk);
        match layout.open(&path).and_then(|span| span.map(open).transpose()) {
            Ok(Some(content)) => {
                bytes +=
                    content.files.iter().map(|it| (it.0.len() + it.1.len()) as u64).sum::<u64>();
                limits::check_size(bytes, limits::APEX_TEXT_BYTES).context("its APEXes' XML")?;
                by_folder.entry(content.folder.clone()).or_default().push((path, content));
            }
            Ok(None) => {}
            Err(error) => notes.push(format!("{path} was not read: {error:#}")),
        }
        layout.spool().check()?;
    }
    let mut apps = Vec::new();
    for (folder, mut versions) in by_folder {
        match versions.pop() {
            Some((path, content)) if versions.is_empty() => {
                layout.unpack(&path, content.files);
                apps.extend(content.apps);
            }
            _ => notes.push(format!("{folder} comes in several forms, and the device picks one")),
        }
    }
    Ok(apps)
}

fn read(layout: &Layout, path: &str, span: Span, sdk: u32) -> Result<Content> {
    let member = |zip: &Span, name| zip.member(name, layout.spool());
    let zip = member(&span, "original_apex")?.unwrap_or(span);
    let manifest = member(&zip, "apex_manifest.pb")?.map(read_small).transpose()?;
    // Android 10 has only a JSON manifest, and names the file after the APEX.
    let (parent, file_name) = split(path);
    let name = manifest.as_deref().and_then(name_in);
    let name = name.or(file_name.rsplit_once('.').map(|(stem, _)| stem)).unwrap_or(file_name);
    ensure!(!matches!(name, "" | "." | ".."), "it has no name");
    let payload = member(&zip, "apex_payload.img")?.context("it has no apex_payload.img")?;
    let payload = Payload::open(payload)?;

    let mut content = Content { folder: format!("{parent}/{name}"), files: vec![], apps: vec![] };
    let mut bytes = 0;
    for file in payload.files_in(&["etc", "app", "priv-app", "cacerts"])? {
        let device_path = format!("{}{file}", content.folder);
        if file.ends_with(".apk") {
            let app = App::read(&device_path, payload.file(&file)?, sdk);
            content.apps.push(app.with_context(|| file.clone())?);
        } else if file.starts_with("/cacerts/") {
            content.files.push((device_path, Vec::new()));
        } else if is_audited(&file) {
            let text = read_small(payload.file(&file)?).with_context(|| file.clone())?;
            bytes += text.len() as u64;
            limits::check_size(bytes, limits::APEX_TEXT_BYTES).context("its XML")?;
            content.files.push((device_path, text));
        }
    }
    Ok(content)
}

fn is_audited(file: &str) -> bool {
    let starts = ["/etc/permissions/", "/etc/vintf/", "/etc/media_codecs", "/etc/audio_effects"];
    file.ends_with(".xml") && starts.iter().any(|start| file.starts_with(start))
}

fn read_small(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    limits::Capped::new(source, limits::MANIFEST_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The name is the protobuf's first field, and is shorter than 128 bytes.
fn name_in(manifest: &[u8]) -> Option<&str> {
    let [0x0a, length @ ..0x80, rest @ ..] = manifest else { return None };
    str::from_utf8(rest.get(..usize::from(*length))?).ok().filter(|name| !name.contains('/'))
}
