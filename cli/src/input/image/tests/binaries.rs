// SPDX-License-Identifier: Apache-2.0

//! Kernels and libraries.

use conformance_audit::facts::{Fact, Lookup};

use super::image;
use crate::input::image::exports;
use crate::input::testing::gzip;

/// It defines eglInitialize, and only calls eglTerminate. scripts/build-test-apex makes it.
const LIBRARY: &[u8] = include_bytes!("data/library.bin");

/// The configuration lies across the edge of the first window that is searched.
fn kernel() -> Vec<u8> {
    let mut kernel = b"Linux version %s (%s)\0Linux version 6.1.75-android14 (ann@host)\0".to_vec();
    kernel.resize((2 << 20) - 20, 0);
    [kernel, b"IKCFG_ST".to_vec(), gzip("CONFIG_SECCOMP=y\n"), b"IKCFG_ED".to_vec()].concat()
}

fn lz4(bytes: &[u8]) -> Vec<u8> {
    let blocks = bytes.chunks(1 << 20).map(lz4_flex::block::compress);
    let blocks = blocks.flat_map(|it| [(it.len() as u32).to_le_bytes().to_vec(), it].concat());
    let size = (bytes.len() as u32).to_le_bytes();
    [0x02, 0x21, 0x4c, 0x18].into_iter().chain(blocks).chain(size).collect()
}

fn boot_image(version: u32, page: u32, kernel: &[u8]) -> Vec<u8> {
    let mut bytes = b"ANDROID!".to_vec();
    let words =
        [kernel.len() as u32, 0, 0, 0, 0, 0, 0, if version < 3 { page } else { 0 }, version];
    bytes.extend(words.into_iter().flat_map(u32::to_le_bytes));
    bytes.resize(page as usize, 0);
    [&bytes, kernel, b"a ramdisk"].concat()
}

#[test]
fn a_kernel_shows_its_version_and_configuration_in_every_form() {
    let kernel = kernel();
    let self_extracting = [&[0; 0x202][..], b"HdrS", &[0; 999], &lz4(&kernel)].concat();
    for (path, bytes) in [
        ("boot.img", boot_image(4, 4096, &lz4(&kernel))),
        ("IMAGES/boot.img", boot_image(2, 2048, &gzip(&kernel))),
        ("boot.img", boot_image(3, 4096, &kernel)),
        ("kernel", self_extracting),
    ] {
        let facts = image(34, "").file(path, bytes).read().unwrap().facts;
        assert_eq!(facts.kernel_version, Fact::known((6, 1), path));
        let config = facts.kernel_config.value().unwrap();
        assert_eq!(
            [config.get("SECCOMP"), config.get("KVM")],
            [Lookup::Present("y"), Lookup::Absent]
        );
    }
}

#[test]
fn a_cut_or_damaged_boot_image_gives_no_configuration() {
    let whole = boot_image(4, 4096, &kernel());
    for bytes in [&whole[..whole.len() - 30], &whole[..20], &boot_image(0, 100, &kernel())] {
        let facts = image(34, "").file("boot.img", bytes).read().unwrap().facts;
        assert_eq!(facts.kernel_config.value(), None);
    }
}

#[test]
fn a_function_that_is_only_called_is_not_exported() {
    let files = image(34, "")
        .file("system/lib64/libEGL.so", LIBRARY)
        .file("system/lib64/libvulkan.so", &LIBRARY[..200]);
    let facts = files.read().unwrap().facts;
    let [egl, vulkan] = &facts.exports.value().unwrap()[..] else { panic!("{:?}", facts.exports) };
    let lacks = |name: &str| egl.missing.as_ref().unwrap().iter().any(|it| it == name);
    assert_eq!([lacks("eglInitialize"), lacks("eglTerminate")], [false, true]);
    assert_eq!(vulkan.missing, None);
}

#[test]
fn a_release_owes_only_its_own_functions() {
    let owed = |sdk| Vec::from_iter(exports::required("# a 1\n28\nb c\n33\nd\n", sdk));
    assert_eq!([owed(31), owed(33)], [vec!["b", "c"], vec!["b", "c", "d"]]);
}
