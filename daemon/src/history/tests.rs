// SPDX-License-Identifier: Apache-2.0
//! Tests what the history promises, on real files. tests/ adds `kill -9` and a full disk.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use conformance_audit::Verdict::{Fail, NotApplicable, Pass, Unknown, Waived, Warn};
use tempfile::{TempDir, tempdir};

use super::*;

fn stamp(fingerprint: &str) -> Stamp {
    Stamp { time_millis: 1_000, boot: "boot".into(), fingerprint: fingerprint.into() }
}

fn listed(history: &History) -> Vec<(u64, String, Verdict, Verdict)> {
    let view = history.view();
    let row = |Change { sequence, transition: t, .. }| (sequence, t.rule.to_string(), t.from, t.to);
    view.after(0).map(row).collect()
}

/// Records one change.
fn flip(history: &mut History) {
    let last = listed(history).last().map(|change| change.3);
    history.record(stamp("a"), [("heap", if last == Some(Pass) { Fail } else { Pass })]);
}

fn folder_with(changes: usize) -> (TempDir, PathBuf) {
    let folder = tempdir().unwrap();
    let mut history = History::open(folder.path());
    (0..changes).for_each(|_| flip(&mut history));
    let file = folder.path().join("history");
    (folder, file)
}

#[test]
fn changes_are_numbered_on_across_restarts() {
    let folder = tempdir().unwrap();
    let mut history = History::open(folder.path());
    history.record(stamp("a"), [("heap", Pass), ("ram", Fail), ("frames", Unknown)]);
    let mut history = History::open(folder.path());
    history.record(stamp("a"), [("heap", Fail)]);

    let expected = [
        (1, "heap".to_owned(), Unknown, Pass),
        (2, "ram".to_owned(), Unknown, Fail),
        (3, "heap".to_owned(), Pass, Fail),
        (4, "ram".to_owned(), Fail, Unknown),
    ];
    assert_eq!(listed(&History::open(folder.path())), expected);
    let view = history.view();
    for after in 0..6 {
        let sequences: Vec<_> = view.after(after).map(|change| change.sequence).collect();
        assert_eq!(sequences, Vec::from_iter(after + 1..=4));
    }
}

#[test]
fn nothing_is_written_while_nothing_changes() {
    let (folder, file) = folder_with(1);
    let state = || fs::metadata(&file).map(|m| (m.ino(), m.len(), m.ctime(), m.ctime_nsec()));
    let before = state().unwrap();
    let next_boot = Stamp { boot: "next".into(), time_millis: 2_000, ..stamp("a") };
    History::open(folder.path()).record(next_boot, [("heap", Pass)]);
    assert_eq!(state().unwrap(), before);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_clock_set_back_changes_neither_order_nor_content() {
    let (folder, _) = folder_with(1);
    History::open(folder.path()).record(Stamp { time_millis: -5, ..stamp("a") }, [("heap", Fail)]);
    let view = History::open(folder.path()).view();
    let times: Vec<_> = view.after(0).map(|c| (c.sequence, c.stamp.time_millis)).collect();
    assert_eq!(times, [(1, 1_000), (2, -5)]);
}

#[test]
fn a_file_cut_at_any_byte_keeps_every_whole_line_and_takes_more() {
    let (folder, file) = folder_with(2);
    let whole = fs::read(&file).unwrap();
    for length in 0..whole.len() {
        fs::write(&file, &whole[..length]).unwrap();
        // The header and the baseline come first. A line that lacks only its end counts.
        let lines = whole[..=length].iter().filter(|&&byte| byte == b'\n').count();
        let kept = lines.saturating_sub(2);
        let mut history = History::open(folder.path());
        assert_eq!(listed(&history).len(), kept, "cut at {length}");

        flip(&mut history);
        let reopened = History::open(folder.path());
        assert_eq!(reopened.view().last_sequence(), kept as u64 + 1, "cut at {length}");
        assert_eq!(reopened.view().notes, [""; 0], "cut at {length}");
    }
}

#[test]
fn a_tail_of_zeroes_is_torn_but_one_that_was_overwritten_is_damage() {
    for (filler, is_damage) in [(0, false), (0xff, true)] {
        let (folder, file) = folder_with(2);
        let mut bytes = fs::read(&file).unwrap();
        let tail = bytes.len() - 4;
        bytes[tail..].fill(filler);
        fs::write(&file, bytes).unwrap();
        flip(&mut History::open(folder.path()));
        assert_eq!(listed(&History::open(folder.path())).len(), 2);
        assert_eq!(folder.path().join("history.damaged.1").exists(), is_damage);
    }
}

#[test]
fn damage_at_any_byte_sets_the_file_aside_and_reuses_no_number() {
    let (_source, source) = folder_with(3);
    let whole = fs::read(source).unwrap();
    for position in (0..whole.len()).rev().step_by(3) {
        let folder = tempdir().unwrap();
        let mut damaged = whole.clone();
        damaged[position] ^= 0x40;
        fs::write(folder.path().join("history"), &damaged).unwrap();

        let mut history = History::open(folder.path());
        // A damaged line end joins two lines.
        let may_lose = if whole[position] == b'\n' { 2 } else { 1 };
        assert!(listed(&history).len() + may_lose >= 3, "damage at {position}");
        flip(&mut history);
        assert!(history.view().last_sequence() > 3, "damage at {position}");
        assert!(history.view().notes[0].contains("history.damaged.1"));
        assert_eq!(fs::read(folder.path().join("history.damaged.1")).unwrap(), damaged);
        assert_eq!(listed(&History::open(folder.path())), listed(&history));
    }
}

#[test]
fn lost_numbers_stay_unused_when_the_next_change_comes_only_after_a_restart() {
    let (folder, file) = folder_with(3);
    let text = fs::read_to_string(&file).unwrap();
    fs::write(&file, text.replace("\"fail\"", "\"fai?\"")).unwrap();
    History::open(folder.path()).record(stamp("a"), [("heap", Pass)]);

    let mut history = History::open(folder.path());
    assert_eq!(history.view().last_sequence(), 1);
    flip(&mut history);
    assert!(history.view().last_sequence() > 3);
}

#[test]
fn foreign_files_are_set_aside_and_never_over_each_other() {
    let (folder, file) = folder_with(0);
    let foreign = ["conformanced history 2\nof a later build\n", "not a history"];
    for contents in foreign {
        fs::write(&file, contents).unwrap();
        flip(&mut History::open(folder.path()));
    }
    fs::remove_file(&file).unwrap();
    fs::create_dir(&file).unwrap();
    flip(&mut History::open(folder.path()));

    let aside = |number: u32| folder.path().join(format!("history.damaged.{number}"));
    assert_eq!([1, 2].map(|number| fs::read_to_string(aside(number)).unwrap()), foreign);
    assert!(aside(3).is_dir());
    assert_eq!(listed(&History::open(folder.path())).len(), 1);
}

#[test]
fn a_kill_at_either_step_of_a_replacement_loses_nothing() {
    let (folder, file) = folder_with(2);
    let replacement = folder.path().join("history.new");
    fs::write(&replacement, "conformanced history 1\n0123").unwrap();
    assert_eq!(listed(&History::open(folder.path())).len(), 2);

    fs::rename(&file, &replacement).unwrap();
    flip(&mut History::open(folder.path()));
    assert_eq!(listed(&History::open(folder.path())).len(), 3);
}

#[test]
fn changes_that_cannot_be_saved_are_served_and_saved_later() {
    let (folder, _) = folder_with(1);
    let mut history = History::open(folder.path());
    let elsewhere = tempdir().unwrap();
    fs::rename(folder.path(), elsewhere.path()).unwrap();
    flip(&mut history);
    flip(&mut history);
    assert_eq!(listed(&history).len(), 3);
    assert!(history.view().notes[0].contains("cannot be saved"));

    fs::rename(elsewhere.path(), folder.path()).unwrap();
    history.record(stamp("a"), [("heap", Pass)]);
    assert_eq!(history.view().notes, [""; 0]);
    assert_eq!(listed(&History::open(folder.path())), listed(&history));
}

#[test]
fn the_cap_drops_the_oldest_changes_but_not_what_they_led_to() {
    const CAP: u64 = 4096;
    let folder = tempdir().unwrap();
    let mut history = History::open_with_cap(folder.path(), CAP);
    history.record(stamp("old"), [("ram", Pass)]);
    for round in 0..100 {
        history.record(stamp("new"), [("ram", Fail), ("heap", [Pass, Warn][round % 2])]);
        assert!(fs::metadata(folder.path().join("history")).unwrap().len() <= CAP);
    }

    let mut history = History::open_with_cap(folder.path(), CAP);
    history.record(stamp("new"), [("ram", Fail), ("heap", Warn)]);
    let view = history.view();
    let sequences: Vec<_> = view.after(0).map(|change| change.sequence).collect();
    assert_eq!(sequences, Vec::from_iter(view.oldest_sequence()..=102));
    assert!((10..30).contains(&sequences.len()));
    assert_eq!(&*view.comparison.unwrap().broke[0].rule, "ram");
}

#[test]
fn an_update_is_compared_with_what_was_last_decided() {
    let cases = [
        ("broke", Pass, Fail),
        ("broke-new-hardware", NotApplicable, Warn),
        ("broke-under-waiver", Pass, Waived),
        ("broke-worse", Warn, Fail),
        ("mended", Fail, Pass),
        ("mended-under-waiver", Waived, Pass),
        ("never-seen", Unknown, Fail),
        ("no-longer-seen", Fail, Unknown),
        ("only-waived", Fail, Waived),
        ("same", Fail, Fail),
        ("waiver-expired", Waived, Fail),
    ];
    let folder = tempdir().unwrap();
    let mut history = History::open(folder.path());
    history.record(stamp("old"), cases.map(|(rule, before, _)| (rule, before)));
    assert_eq!(history.view().comparison, None);
    // The services stop at shutdown.
    history.record(stamp("old"), []);
    history.record(stamp("new"), cases.map(|(rule, _, after)| (rule, after)));

    let comparison = History::open(folder.path()).view().comparison.unwrap();
    let rules = |list: &[Transition]| Vec::from_iter(list.iter().map(|t| t.rule.to_string()));
    assert_eq!(comparison.previous_fingerprint, "old");
    assert_eq!(rules(&comparison.broke), Vec::from_iter(cases[..4].iter().map(|case| case.0)));
    assert_eq!(rules(&comparison.mended), ["mended", "mended-under-waiver"]);
}

#[test]
fn an_update_that_changes_no_verdict_is_remembered_and_an_unread_fingerprint_is_none() {
    let (folder, _) = folder_with(1);
    for fingerprint in ["b", "", "b"] {
        History::open(folder.path()).record(stamp(fingerprint), [("heap", Pass)]);
    }
    let view = History::open(folder.path()).view();
    assert_eq!(view.last_sequence(), 1);
    let nothing =
        BuildComparison { previous_fingerprint: "a".into(), broke: vec![], mended: vec![] };
    assert_eq!(view.comparison, Some(nothing));
}

#[test]
fn a_later_versions_sound_lines_carry_over_with_their_numbers() {
    let (folder, file) = folder_with(3);
    fs::write(&file, fs::read_to_string(&file).unwrap().replacen("history 1", "history 2", 1))
        .unwrap();
    let mut history = History::open(folder.path());
    flip(&mut history);
    assert_eq!((listed(&history).len(), history.view().last_sequence()), (4, 4));
    assert!(history.view().notes[0].contains("format version 2"));
}
