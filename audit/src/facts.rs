// SPDX-License-Identifier: Apache-2.0

//! Typed facts about a device. Each is known, with its origin, or unknown, with the reason.

#[allow(dead_code)]
pub mod cameras;
#[allow(dead_code)]
pub mod codecs;
pub mod features;
#[allow(dead_code)]
pub mod files;
pub mod graphics;
pub mod hals;
pub mod input;
mod listing;
pub mod properties;
mod scan;
pub mod services;

pub use listing::{Listing, Lookup};

use crate::evidence::{Evidence, Kind, refusal};
use crate::text;

/// One thing that the evidence shows, or does not.
#[derive(Clone, Debug, PartialEq)]
pub enum Fact<T> {
    /// The evidence shows it.
    Known {
        /// What it shows.
        value: T,
        /// Which evidence, in a reader's words.
        origin: String,
    },
    /// The evidence is missing, refused or unreadable.
    Unknown {
        /// Why, and what would supply it.
        reason: String,
    },
}

impl<T> Fact<T> {
    /// A fact that `origin` shows.
    pub fn known(value: T, origin: impl Into<String>) -> Self {
        Self::Known { value, origin: origin.into() }
    }

    /// A fact that is unknown for `reason`.
    pub fn unknown(reason: impl Into<String>) -> Self {
        Self::Unknown { reason: reason.into() }
    }

    /// The value, if known.
    pub fn value(&self) -> Option<&T> {
        match self {
            Self::Known { value, .. } => Some(value),
            Self::Unknown { .. } => None,
        }
    }

    /// This fact if known, else the other if known, else this one's reason.
    #[must_use]
    pub fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        if self.value().is_some() {
            return self;
        }
        Some(other()).filter(|other| other.value().is_some()).unwrap_or(self)
    }
}

/// All that the rules can know of a device.
///
/// A source without raw output, such as an image, starts from [`Facts::default`], in which
/// everything is unknown, and sets what it knows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Facts {
    /// System properties.
    pub properties: Fact<properties::Properties>,
    /// Declared features.
    pub features: Fact<features::Features>,
    /// The cameras.
    pub cameras: Fact<cameras::Cameras>,
    /// The touchscreens.
    pub input: Fact<input::InputDevices>,
    /// The media codecs.
    pub codecs: Fact<codecs::Codecs>,
    /// The graphics driver.
    pub graphics: Fact<graphics::Graphics>,
    /// The HALs.
    pub hals: Fact<hals::Hals>,
    /// The Binder services.
    pub services: Fact<services::Services>,
    /// The files in some system folders.
    pub files: Fact<files::FileList>,
}

impl Facts {
    /// Parses the evidence. What cannot be parsed is unknown; nothing is an error.
    pub fn from_evidence(evidence: &Evidence) -> Self {
        Self {
            properties: parse(evidence, Kind::Properties, properties::parse),
            features: parse(evidence, Kind::Features, features::parse_list)
                .or_else(|| parse(evidence, Kind::PackageFeatures, features::parse_dump)),
            cameras: parse(evidence, Kind::Camera, cameras::Cameras::parse),
            input: parse(evidence, Kind::Input, input::InputDevices::parse),
            codecs: parse(evidence, Kind::MediaPlayer, codecs::Codecs::parse),
            graphics: parse(evidence, Kind::SurfaceFlinger, graphics::Graphics::parse),
            hals: parse(evidence, Kind::Lshal, hals::Hals::parse),
            services: parse(evidence, Kind::ServiceList, services::Services::parse),
            files: parse(evidence, Kind::FileList, files::FileList::parse),
        }
    }

    /// A property's value, if it is known and not empty.
    pub fn property(&self, name: &str) -> Option<&str> {
        match self.properties.value()?.get(name) {
            Lookup::Present(value) if !value.is_empty() => Some(value),
            _ => None,
        }
    }
}

impl Default for Facts {
    fn default() -> Self {
        Self::from_evidence(&Evidence::default())
    }
}

/// Decoded output, as a parser gets it.
#[derive(Clone, Copy)]
pub(crate) struct Output<'a> {
    /// Text with `\n` line ends. It may hold notes, prompts and other commands' output.
    pub text: &'a str,
    /// Whether the source vouches that nothing was cut.
    pub whole: bool,
}

/// A parser's failure: a phrase that follows the command's name, such as "lists no feature".
pub(crate) type Parsed<T> = Result<T, &'static str>;

fn missing<T>(evidence: &Evidence, kind: Kind) -> Fact<T> {
    Fact::unknown(match evidence.missing_reason(kind) {
        Some(reason) => reason.to_owned(),
        None => format!("needs `{}` ({})", kind.command(), kind.file_name()),
    })
}

fn parse<T>(evidence: &Evidence, kind: Kind, parser: impl FnOnce(Output) -> Parsed<T>) -> Fact<T> {
    let Some(item) = evidence.get(kind) else { return missing(evidence, kind) };
    let text = text::decode(item.bytes());
    match parser(Output { text: &text, whole: item.is_whole() }) {
        Ok(value) => Fact::known(value, item.origin()),
        Err(what) => {
            Fact::unknown(format!("`{}` {}", item.origin(), refusal(&text).unwrap_or(what)))
        }
    }
}
