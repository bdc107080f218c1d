// SPDX-License-Identifier: Apache-2.0

//! Goes through a bug report line by line, and keeps the sections that are evidence.

use conformance_audit::evidence::Kind;

use super::markers::{Marker, marker};
use super::resolvers::Resolvers;
use crate::input::denials::Denials;
use crate::input::limits;

/// One section or service dump, as the device wrote it.
pub struct Kept {
    pub kind: Kind,
    /// The heading in the report.
    pub title: String,
    pub bytes: Vec<u8>,
    /// Whether it is known to run to its end.
    pub whole: bool,
}

/// What a report holds.
#[derive(Default)]
pub struct Contents {
    pub kept: Vec<Kept>,
    pub fingerprint: Option<String>,
    pub sdk: Option<String>,
    pub kernel: Option<String>,
    pub denials: String,
    pub handlers: String,
    /// How many `== dumpstate:` headers there were. Output of dumpsys alone has none.
    pub headers: usize,
    /// Whether dumpstate's closing line was there.
    pub done: bool,
    pub last_title: Option<String>,
    /// Sections that were shortened to keep within the limit.
    pub shortened: Vec<String>,
}

enum State {
    Header,
    Skipping,
    Log,
    /// In the dump of `package`, which runs to megabytes, and before its list of features.
    BeforeFeatures,
    /// In the same dump, after its features.
    AfterFeatures,
    Keeping {
        section: Kept,
        is_service: bool,
    },
}

pub struct Scanner {
    state: State,
    contents: Contents,
    denials: Denials,
    resolvers: Resolvers,
    room: usize,
}

fn section_kind(title: &str) -> Option<Kind> {
    Some(match title {
        "SYSTEM PROPERTIES" => Kind::Properties,
        "MEMORY INFO" => Kind::MemInfo,
        "FILESYSTEMS & FREE SPACE" => Kind::Df,
        "HARDWARE HALS" => Kind::Lshal,
        _ => return None,
    })
}

/// The logs of this boot. `LAST KMSG` and `LAST LOGCAT` may come from another build.
fn is_log(title: &str) -> bool {
    ["SYSTEM LOG", "MAIN LOG", "EVENT LOG", "KERNEL LOG"].iter().any(|log| title.starts_with(log))
}

pub fn is_evidence(title: &str) -> bool {
    section_kind(title).is_some() || is_log(title) || title.starts_with("DUMPSYS")
}

impl Scanner {
    pub fn new() -> Self {
        Self {
            state: State::Header,
            contents: Contents::default(),
            denials: Denials::new(),
            resolvers: Resolvers::new(),
            room: limits::KEPT_BYTES,
        }
    }

    /// Takes the next line, with its line end.
    pub fn read(&mut self, raw: &[u8]) {
        let line = raw.trim_ascii_end();
        if let Some(marker) = marker(line) {
            return self.follow(marker);
        }
        match &mut self.state {
            State::Header | State::Skipping if line == b"Currently running services:" => {
                self.keep(Kind::ServiceList, "the list of services".to_owned(), true);
                self.append(raw);
            }
            // AOSP's dumpstate asks for neither, but makers add sections under titles of their own.
            State::Skipping if line.starts_with(b"Number of display frames :") => {
                self.keep(Kind::FrameTimeline, "the frame timeline".to_owned(), false);
                self.append(raw);
            }
            State::Skipping if line == b"SurfaceFlinger TimeStats:" => {
                self.keep(Kind::TimeStats, "SurfaceFlinger's timestats".to_owned(), false);
                self.append(raw);
            }
            // A line without its end may have been cut.
            State::Header if raw.len() > line.len() => self.read_header(line),
            State::Log => self.denials.read(line),
            State::AfterFeatures => self.resolvers.read(line),
            State::BeforeFeatures if line == b"Features:" => {
                self.keep(Kind::PackageFeatures, "DUMP OF SERVICE package".to_owned(), true);
                self.append(raw);
            }
            State::Header | State::Skipping | State::BeforeFeatures => {}
            State::Keeping { section, .. } => {
                let is_heading = line.first().is_some_and(|first| !first.is_ascii_whitespace());
                if section.kind == Kind::PackageFeatures && is_heading {
                    self.close(true);
                    self.state = State::AfterFeatures;
                    self.resolvers.interrupt();
                    self.resolvers.read(line);
                } else {
                    self.append(raw);
                }
            }
        }
    }

    pub fn finish(mut self) -> Contents {
        self.close(false);
        self.contents.handlers = self.resolvers.into_text();
        Contents { denials: self.denials.into_text(), ..self.contents }
    }

    fn follow(&mut self, marker: Marker) {
        // dumpsys closes a service itself. If dumpstate speaks first, dumpsys was stopped.
        let in_service = matches!(self.state, State::Keeping { is_service: true, .. });
        match marker {
            Marker::Rule => {}
            Marker::Start => {
                self.close(false);
                self.contents.headers += 1;
                self.state = State::Header;
            }
            Marker::Banner if matches!(self.state, State::Header) => {}
            Marker::Banner | Marker::SectionEnd => self.close(!in_service),
            Marker::Done => self.contents.done = true,
            Marker::Finished => self.close(true),
            Marker::Interrupted => self.close(false),
            Marker::Section(title) => {
                self.close(!in_service);
                self.contents.last_title = Some(title.to_owned());
                if let Some(kind) = section_kind(title) {
                    self.keep(kind, title.to_owned(), false);
                } else if is_log(title) {
                    self.denials.next_log();
                    self.state = State::Log;
                }
            }
            Marker::Service(name) => {
                self.close(true);
                let title = format!("DUMP OF SERVICE {name}");
                self.contents.last_title = Some(title.clone());
                match Kind::from_service(name) {
                    Some(Kind::PackageFeatures) => self.state = State::BeforeFeatures,
                    Some(kind) => self.keep(kind, title, true),
                    None => {}
                }
            }
        }
    }

    fn read_header(&mut self, line: &[u8]) {
        let contents = &mut self.contents;
        let fields = [
            ("Build fingerprint: ", &mut contents.fingerprint),
            ("Android SDK version: ", &mut contents.sdk),
            ("Kernel: ", &mut contents.kernel),
        ];
        for (label, field) in fields {
            if let Some(value) = line.strip_prefix(label.as_bytes()) {
                *field = Some(String::from_utf8_lossy(value).trim_matches('\'').to_owned());
            }
        }
    }

    /// Starts to keep a section, unless there is a whole one of its kind: a service can be dumped
    /// once for each priority.
    fn keep(&mut self, kind: Kind, title: String, is_service: bool) {
        self.state = if self.contents.kept.iter().any(|kept| kept.kind == kind && kept.whole) {
            State::Skipping
        } else {
            let section = Kept { kind, title, bytes: Vec::new(), whole: false };
            State::Keeping { section, is_service }
        };
    }

    fn append(&mut self, raw: &[u8]) {
        let State::Keeping { section, .. } = &mut self.state else { return };
        // No section gets more than half of what is left, so that later ones find room.
        if section.bytes.len() + raw.len() <= self.room / 2 {
            section.bytes.extend_from_slice(raw);
            return;
        }
        if !self.contents.shortened.contains(&section.title) {
            self.contents.shortened.push(section.title.clone());
        }
        self.close(false);
    }

    fn close(&mut self, whole: bool) {
        let State::Keeping { mut section, .. } =
            std::mem::replace(&mut self.state, State::Skipping)
        else {
            return;
        };
        if section.bytes.trim_ascii().is_empty() {
            return;
        }
        section.whole = whole;
        section.bytes.shrink_to_fit();
        let kept = &mut self.contents.kept;
        match kept.iter_mut().find(|earlier| earlier.kind == section.kind) {
            Some(earlier) if whole => *earlier = section,
            Some(_) => {}
            None => kept.push(section),
        }
        self.room = limits::KEPT_BYTES.saturating_sub(kept.iter().map(|it| it.bytes.len()).sum());
    }
}
