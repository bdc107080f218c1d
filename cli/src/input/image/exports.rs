// SPDX-License-Identifier: Apache-2.0

//! Sets the graphics loaders' dynamic symbols against the NDK's lists (the `.map.txt` files in
//! frameworks/native/opengl/libs and vulkan/libvulkan, as of Android 14).

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use conformance_audit::facts::Fact;
use conformance_audit::facts::contents::Exports;
use elf::ElfBytes;
use elf::endian::AnyEndian;

use super::Image;
use crate::input::{Notes, limits};

const GLES_3: &str = include_str!("exports/libGLESv3.txt");

/// libGLESv2.so must export the functions of OpenGL ES 3 too (CDD 7.1.4.1).
const LIBRARIES: [(&str, &[&str]); 5] = [
    ("libEGL.so", &[include_str!("exports/libEGL.txt")]),
    ("libGLESv1_CM.so", &[include_str!("exports/libGLESv1_CM.txt")]),
    ("libGLESv2.so", &[include_str!("exports/libGLESv2.txt"), GLES_3]),
    ("libGLESv3.so", &[GLES_3]),
    ("libvulkan.so", &[include_str!("exports/libvulkan.txt")]),
];

/// A library that the image lacks altogether is another rule's matter.
pub fn read(image: &Image, notes: &mut Notes) -> Fact<Vec<Exports>> {
    let mut libraries = Vec::new();
    for folder in ["/system/lib", "/system/lib64"] {
        for (name, lists) in LIBRARIES {
            let mut library = Exports::default();
            library.path = format!("{folder}/{name}");
            match missing(image, &library.path, lists) {
                Ok(missing) => library.missing = missing,
                Err(error) => notes.push(format!("{} was not read: {error:#}", library.path)),
            }
            libraries.extend(image.layout.exists(&library.path).then_some(library));
        }
    }
    Fact::known(libraries, "the image's libraries")
}

/// The functions that a list asks of a release.
pub fn required(list: &'static str, sdk: u32) -> impl Iterator<Item = &'static str> {
    let words = list.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace);
    let due = words.take_while(move |word| !word.parse().is_ok_and(|level: u32| level > sdk));
    due.filter(|word| word.parse::<u32>().is_err())
}

fn missing(image: &Image, path: &str, lists: &[&'static str]) -> Result<Option<Vec<String>>> {
    let Some(file) = image.layout.open(path)? else { return Ok(None) };
    let bytes = limits::read_whole(file)?;
    // A link that was stored as text, or an empty stand-in.
    if !bytes.starts_with(b"\x7fELF") {
        return Ok(None);
    }
    let library = ElfBytes::<AnyEndian>::minimal_parse(&bytes).map_err(anyhow::Error::msg)?;
    let table = library.dynamic_symbol_table().map_err(anyhow::Error::msg)?;
    let (symbols, names) = table.context("it has no table of dynamic symbols")?;
    anyhow::ensure!(
        symbols.len() <= limits::SYMBOLS,
        "too many symbols: the limit is {}",
        limits::SYMBOLS
    );
    let defined = symbols.iter().filter(|symbol| !symbol.is_undefined());
    let exported: BTreeSet<&[u8]> = defined
        .map(|symbol| names.get_raw(symbol.st_name as usize).map_err(anyhow::Error::msg))
        .collect::<Result<_>>()?;
    let required: BTreeSet<&str> = lists.iter().flat_map(|it| required(it, image.sdk)).collect();
    let missing = required.into_iter().filter(|name| !exported.contains(name.as_bytes()));
    Ok(Some(missing.map(String::from).collect()))
}
