// SPDX-License-Identifier: Apache-2.0

//! The targets for what only the daemon reads.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

use conformance_aidl::client::Client;
use conformance_aidl::rsbinder::FIRST_CALL_TRANSACTION;

/// A history file. A line that starts with `{` gets its checksum, which no mutation would find.
pub fn history(bytes: &[u8]) {
    let mut file = Vec::new();
    for line in bytes.split_inclusive(|byte| *byte == b'\n') {
        if line.starts_with(b"{") {
            let crc = crc32fast::hash(line.strip_suffix(b"\n").unwrap_or(line));
            write!(file, "{crc:08x} ").expect("memory can be written");
        }
        file.extend(line);
    }
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    fs::write(folder.path().join("history"), file).expect("there is room");
    conformanced::fuzzing::use_history(folder.path());
}

/// A session with a daemon that runs in this process, so that its coverage counts.
static CLIENT: LazyLock<Client> = LazyLock::new(|| {
    let folder = tempfile::tempdir().expect("there is a temporary folder").keep();
    let socket = folder.join("socket");
    thread::spawn({
        let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("../demo/sample");
        let socket = socket.clone();
        move || conformanced::fuzzing::serve(&sample, &socket, &folder).expect("the daemon starts")
    });
    loop {
        match Client::connect(&socket) {
            Ok(client) => break client,
            Err(_) => thread::sleep(Duration::from_millis(50)),
        }
    }
});

/// One call to the service. A first byte of 0 makes the rest the words of a `dump`. Any other
/// chooses a method, and the rest is its parcel.
pub fn parcels(bytes: &[u8]) {
    const METHODS: u32 = 16;
    let Some((choice, rest)) = bytes.split_first() else { return };
    let Some(method) = choice.checked_sub(1) else {
        let words = Vec::from_iter(String::from_utf8_lossy(rest).split(' ').map(str::to_owned));
        let _ = CLIENT.dump(&words, &mut io::sink());
        return;
    };
    let binder = CLIENT.service().as_binder();
    let remote = binder.as_remote().expect("the service is behind a socket");
    let mut parcel = remote.prepare_transact(true).expect("the session is open");
    for word in rest.as_chunks().0 {
        parcel.write(&u32::from_le_bytes(*word)).expect("a parcel takes a word");
    }
    let _ =
        remote.submit_transact(FIRST_CALL_TRANSACTION + u32::from(method) % METHODS, &parcel, 0);
    CLIENT.service().getSummary().expect("the service still answers");
}
