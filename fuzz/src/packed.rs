// SPDX-License-Identifier: Apache-2.0

//! The binary files of an image. The target wraps its input in the zip that would hold it, since
//! no mutation survives a checksum.

use std::fs;
use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// An APK's manifest, a library, a boot image, a whole APEX or an APEX's payload, by its start.
pub fn packed(bytes: &[u8]) {
    let (path, content) = match bytes {
        [3, 0, ..] => ("system/framework/framework-res.apk", zipped("AndroidManifest.xml", bytes)),
        [0x7f, b'E', ..] => ("system/lib64/libEGL.so", bytes.to_vec()),
        [b'A', b'N', ..] | [0x02, 0x21, ..] | [0x1f, 0x8b, ..] => ("boot.img", bytes.to_vec()),
        [b'P', b'K', ..] => ("vendor/apex/a.apex", bytes.to_vec()),
        _ => ("vendor/apex/a.apex", zipped("apex_payload.img", bytes)),
    };
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let build_prop = ("system/build.prop", b"ro.build.version.sdk=34\n".to_vec());
    for (path, content) in [build_prop, (path, content)] {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().expect("it is in the folder")).expect("there is room");
        fs::write(path, content).expect("there is room");
    }
    crate::inputs::load(folder.path());
}

fn zipped(name: &str, bytes: &[u8]) -> Vec<u8> {
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file(name, stored).expect("the name is plain");
    zip.write_all(bytes).expect("there is memory");
    zip.finish().expect("there is memory").into_inner()
}
