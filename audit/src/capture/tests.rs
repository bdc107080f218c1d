// SPDX-License-Identifier: Apache-2.0

//! Tests of reading captures.

use super::*;

fn kinds(text: &str) -> Vec<Kind> {
    from_bytes("saved.txt", text.into()).unwrap().iter().map(|(kind, _)| kind).collect()
}

#[test]
fn a_file_is_recognised_under_a_note_and_a_prompt() {
    for (text, kind) in [
        ("[ro.build.id]: [A1]\n", Kind::Properties),
        ("Features:\n  android.hardware.wifi\n", Kind::PackageFeatures),
        ("16666666\n10\t20\t15\n", Kind::Latency),
        ("Permissive\n", Kind::Getenforce),
        ("/dev/block/dm-4 on /data type f2fs (rw)\n", Kind::Mount),
        ("Found 2 services:\n", Kind::ServiceList),
    ] {
        assert_eq!(kinds(&format!("From the lab\nacme:/ $ command\n{text}acme:/ $ ")), [kind]);
    }
}

#[test]
fn the_shortest_outputs_are_recognised() {
    assert_eq!(kinds("[FIRST]: [1] [ro.build.id]: [A1]"), [Kind::Properties]);
    assert_eq!(kinds("$ dumpsys SurfaceFlinger --latency\n16666666\n\n$ "), [Kind::Latency]);
}

#[test]
fn one_file_may_hold_several_commands() {
    let text = "MemTotal: 2000000 kB\nPhysical size: 720x1280\nPhysical density: 320\n";
    assert_eq!(kinds(text), [Kind::MemInfo, Kind::WmSize, Kind::WmDensity]);
}

#[test]
fn a_full_dumpsys_is_split_by_service() {
    let text = "DUMP OF SERVICE CRITICAL input:\nA\nDUMP OF SERVICE alarm:\nB\n\
                DUMP OF SERVICE display:\nC\n";
    let evidence = from_bytes("all.txt", text.into()).unwrap();
    let dumps: Vec<_> = evidence.iter().map(|(kind, item)| (kind, item.bytes())).collect();
    assert_eq!(dumps, [(Kind::Display, &b"C\n"[..]), (Kind::Input, b"A\n")]);
}

#[test]
fn errors_name_their_cause() {
    let error = |text: &str| from_bytes("saved.txt", text.into()).unwrap_err();
    assert!(matches!(error("\r\n"), Error::Empty));
    assert!(matches!(error("Dear diary\n"), Error::Foreign));
    assert!(matches!(error("Can't find service: display\n"), Error::Refused(_)));
    let folder = tempfile::tempdir().unwrap();
    assert!(matches!(read(folder.path()), Err(Error::NoEvidence)));
    assert!(matches!(read(&folder.path().join("absent")), Err(Error::Unreadable { .. })));
}

#[test]
fn an_oversized_file_costs_only_its_own_kind() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("getprop.txt"), "[ro.build.id]: [A1]\n").unwrap();
    let large = folder.path().join("df.txt");
    File::create(&large).unwrap().set_len(MAX_FILE_BYTES + 1).unwrap();
    let evidence = read(folder.path()).unwrap();
    assert!(evidence.get(Kind::Properties).is_some());
    assert!(evidence.missing_reason(Kind::Df).unwrap().contains("64 MiB"));
    assert!(matches!(read(&large), Err(Error::TooLarge)));
}

#[cfg(unix)]
#[test]
fn a_link_never_leads_out_of_the_folder() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("capture");
    fs::create_dir(&folder).unwrap();
    fs::write(root.path().join("outside"), "Enforcing\n").unwrap();
    fs::write(folder.join("inside"), "[ro.build.id]: [A1]\n").unwrap();
    std::os::unix::fs::symlink("../outside", folder.join("getenforce.txt")).unwrap();
    std::os::unix::fs::symlink("inside", folder.join("getprop.txt")).unwrap();
    let evidence = read(&folder).unwrap();
    assert_eq!(evidence.iter().map(|(kind, _)| kind).collect::<Vec<_>>(), [Kind::Properties]);
}

fn files(contents: &[(&str, &str)]) -> Result<Evidence, Error> {
    let contents: BTreeMap<_, _> = contents.iter().copied().collect();
    from_files(contents.keys().map(|name| name.to_string()).collect(), |name| {
        Ok(contents[name].into())
    })
}

#[test]
fn two_devices_are_not_audited_as_one() {
    let (one, two) = ("[ro.build.fingerprint]: [one]\n", "[ro.build.fingerprint]: [two]\n");
    let error = files(&[("a.txt", one), ("b.txt", two)]).unwrap_err().to_string();
    assert!(error.starts_with("a.txt and b.txt both hold the output of `getprop`"), "{error}");
    let joined = [one, two].concat();
    assert!(matches!(files(&[("getprop.txt", &joined)]), Err(Error::SeveralBuilds)));
    assert!(matches!(from_bytes("a.txt", joined.into()), Err(Error::SeveralBuilds)));

    assert!(files(&[("a.txt", one), ("copy.txt", one)]).is_ok());
    let named = files(&[("a.txt", one), ("getprop.txt", two)]).unwrap();
    assert_eq!(named.get(Kind::Properties).unwrap().bytes(), two.as_bytes());
}

#[test]
fn a_name_alone_makes_no_capture() {
    assert!(matches!(files(&[("getprop.txt", ""), ("df.txt", "Dear diary\n")]), Err(Error::Blank)));
    assert!(matches!(from_bytes("getprop.txt", "Dear diary\n".into()), Err(Error::Foreign)));
    assert!(files(&[("getprop.txt", ""), ("file-list.txt", "/system/bin/sh\n")]).is_ok());
}
