// SPDX-License-Identifier: Apache-2.0

//! Tells what an input is from its content, or says why it is nothing that can be audited.

use anyhow::{Result, bail};
use conformance_audit::evidence::Kind;
use conformance_audit::text;

use super::tree::{Entry, Tree};
use super::{bugreport, cts, image, limits};

pub enum FileKind {
    Zip,
    Gzip,
    BugReport,
    CtsResult,
    PropertyFile,
    /// For the library to recognise.
    CommandOutput,
}

pub enum TreeKind {
    /// With the folder of its system partition.
    Image(&'static str),
    CtsResult,
    /// With the name of its text.
    BugReport(String),
    Capture,
    /// A zip of one file, with that file's name.
    Wrapper(String),
}

const UNPACK: &str = "unpack it and audit the folder";

/// Formats that people try, by offset and magic number.
const FOREIGN: [(usize, &[u8], &str); 13] = [
    (0, b"\x3a\xff\x26\xed", "a sparse partition image"),
    (0, b"ANDROID!", "a boot image"),
    (0, b"VNDRBOOT", "a vendor boot image"),
    (0, b"CrAU", "an update payload"),
    (1024, b"\xe2\xe1\xf5\xe0", "an EROFS partition image"),
    (1080, b"\x53\xef", "an ext4 partition image"),
    (4096, b"gDla", "a super partition image"),
    (257, b"ustar", "a tar archive"),
    (0, b"7z\xbc\xaf", "a 7z archive"),
    (0, b"Rar!", "a RAR archive"),
    (0, b"\xfd7zXZ", "an xz archive"),
    (0, b"\x28\xb5\x2f\xfd", "a zstd archive"),
    (0, b"BZh9", "a bzip2 archive"),
];

/// Recognises a file by its first bytes.
pub fn file(head: &[u8]) -> Result<FileKind> {
    match head {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => return Ok(FileKind::Zip),
        [0x1f, 0x8b, ..] => return Ok(FileKind::Gzip),
        _ if head.starts_with(&super::POLICY_MAGIC) => return Ok(FileKind::CommandOutput),
        _ => {}
    }
    let text = text::decode(head);
    // A report can quote anything, a binary log included.
    if bugreport::is_report(&text) && !is_at(head, 257, b"ustar") {
        return Ok(FileKind::BugReport);
    }
    if let Some((.., what)) = FOREIGN.iter().find(|(offset, magic, _)| is_at(head, *offset, magic))
    {
        bail!("the file is {what}; {UNPACK}");
    }
    let start = text.trim_start();
    if cts::is_result(&text) {
        Ok(FileKind::CtsResult)
    } else if start.starts_with('<') && text.to_ascii_lowercase().contains("<html") {
        bail!("the file is a web page; of a CTS result, audit test_result.xml or its folder")
    } else if start.starts_with("<?xml") || start.starts_with("<permissions") {
        bail!("the file is XML, but no CTS result; of an image, audit the whole folder")
    } else if start.starts_with('{') && text.contains("\":") {
        bail!("the file is JSON; of a CTS result, audit the folder that holds test_result.xml")
    } else if text.chars().filter(|c| matches!(c, '\0' | '\u{fffd}')).count() * 4
        > text.chars().count()
    {
        bail!("the file is binary data of no known kind")
    } else if image::is_property_file(&text) {
        Ok(FileKind::PropertyFile)
    } else {
        Ok(FileKind::CommandOutput)
    }
}

fn is_at(head: &[u8], offset: usize, magic: &[u8]) -> bool {
    head.get(offset..).is_some_and(|rest| rest.starts_with(magic))
}

/// Recognises a folder or zip, and enters the folders that only wrap its content.
pub fn tree(tree: &mut Tree) -> Result<TreeKind> {
    for _ in 0..limits::NESTING {
        // People save a device's build.prop beside its output.
        if let Some(system) = image::system_folder(tree)
            && !tree.is_file(Kind::Properties.file_name())
        {
            return Ok(TreeKind::Image(system));
        }
        let entries = tree.list("")?;
        // Firmware dumps have a list of files too.
        let names_evidence = |(name, _): &(String, Entry)| {
            Kind::from_file_name(name).is_some_and(|kind| kind != Kind::FileList)
        };
        if cts::is_result_folder(tree)? {
            return Ok(TreeKind::CtsResult);
        }
        if entries.iter().any(names_evidence) {
            return Ok(TreeKind::Capture);
        }
        match &bugreport::reports_in(tree)?[..] {
            [] => {}
            [name] => return Ok(TreeKind::BugReport(name.clone())),
            all => bail!("it holds {} bug reports; give each as an input", all.len()),
        }
        refuse_known_mistakes(tree, &entries)?;
        match &entries[..] {
            [] => bail!("it is empty"),
            [(name, Entry::Folder)] => tree.enter(name),
            [(name, Entry::File { .. })] => return Ok(TreeKind::Wrapper(name.clone())),
            _ => return Ok(TreeKind::Capture),
        }
    }
    bail!("folders nest too deeply: the limit is {}", limits::NESTING)
}

fn refuse_known_mistakes(tree: &Tree, entries: &[(String, Entry)]) -> Result<()> {
    let names = || entries.iter().map(|(name, _)| name.as_str());
    let is_packed =
        |name: &&str| *name == "payload.bin" || name.ends_with(".img") || name.contains(".new.dat");
    if let Some(name) = names().find(is_packed) {
        bail!("its partitions are packed ({name}); unpack them, or audit the target-files zip");
    }
    if tree.is_file("AndroidManifest.xml") {
        bail!("it is an app, not a device's bug report, image or CTS result");
    }
    if let Some(name) = names().find(|name| ["system", "vendor"].contains(&&*name.to_lowercase())) {
        bail!("it has {name}/, but no system/build.prop, which an image needs");
    }
    if let Some(name) = names().find(|name| name.ends_with(".zip")) {
        bail!("it holds a zip ({name}), and only the input itself is unpacked; audit that zip");
    }
    Ok(())
}
