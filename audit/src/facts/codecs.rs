// SPDX-License-Identifier: Apache-2.0

//! Media codecs and their advertised limits, which `dumpsys media.player` lists from Android 11.

mod dump;
mod features;
#[cfg(test)]
mod tests;

use std::fmt;

pub use super::scan::Size;
pub use features::CodecFeatures;

/// A frame size at a frame rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VideoMode {
    /// The size of a frame.
    pub size: Size,
    /// Frames per second.
    pub rate: u32,
}

impl VideoMode {
    /// The mode of `width` by `height` pixels at `rate` frames per second.
    pub const fn new(width: u32, height: u32, rate: u32) -> Self {
        Self { size: Size { width, height }, rate }
    }

    fn covers(self, other: Self) -> bool {
        self.size.width >= other.size.width
            && self.size.height >= other.size.height
            && self.rate >= other.rate
    }
}

impl fmt::Display for VideoMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {} fps", self.size, self.rate)
    }
}

/// One codec for one media type. `None` means that the source does not say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Codec {
    /// As in `c2.android.avc.decoder`. An alias is not a codec of its own.
    pub name: String,
    /// As in `video/avc`.
    pub media_type: String,
    /// Whether it encodes; otherwise it decodes.
    pub encoder: bool,
    /// `MediaCodecInfo.isHardwareAccelerated`.
    pub hardware: Option<bool>,
    /// `MediaCodecInfo.isVendor`.
    pub vendor: Option<bool>,
    /// Pairs of profile and highest level, with the values of `CodecProfileLevel`.
    pub profiles: Option<Vec<(u32, u32)>>,
    /// `CodecCapabilities.colorFormats`.
    pub colour_formats: Option<Vec<u32>>,
    /// The largest frame.
    pub max_size: Option<Size>,
    /// Whether `max_size` also holds with its sides exchanged.
    pub can_swap_sides: bool,
    /// The unit of the two block limits.
    pub block_size: Option<Size>,
    /// The most blocks in a frame.
    pub max_blocks: Option<u64>,
    /// The most blocks in a second.
    pub max_blocks_per_second: Option<u64>,
    /// The most frames in a second.
    pub max_frame_rate: Option<u64>,
    /// The most sessions at once.
    pub max_instances: Option<u64>,
    /// The most audio channels.
    pub max_channels: Option<u64>,
    /// The highest audio sample rate, in hertz.
    pub max_sample_rate: Option<u64>,
    /// The loads that it guarantees to sustain.
    pub performance_points: Option<Vec<VideoMode>>,
    /// The sizes for which it publishes a measured frame rate.
    pub measured_sizes: Option<Vec<Size>>,
    /// Answers of `VideoCapabilities.areSizeAndRateSupported`, as a CTS result records them.
    pub tested_modes: Vec<(VideoMode, bool)>,
}

impl Codec {
    /// Takes one of the details that `MediaCodecInfo` reads, such as `size-range` with
    /// `2x2-2048x2048`. Other keys, and values that make no sense, are ignored.
    pub fn set_detail(&mut self, key: &str, value: &str) {
        let upper = value.rsplit('-').next().unwrap_or(value);
        let number = || upper.trim().parse::<u64>().ok();
        match key {
            "size-range" => self.max_size = Size::parse(upper),
            "block-size" => self.block_size = Size::parse(value),
            "block-count-range" => self.max_blocks = number(),
            "blocks-per-second-range" => self.max_blocks_per_second = number(),
            "frame-rate-range" => self.max_frame_rate = number(),
            "max-concurrent-instances" => self.max_instances = number(),
            "max-channel-count" => self.max_channels = number(),
            "sample-rate-ranges" => {
                let rates = value.split([',', '-']).filter_map(|rate| rate.trim().parse().ok());
                self.max_sample_rate = rates.max();
            }
            "feature-can-swap-width-height" => self.can_swap_sides = true,
            _ => {
                let size_after =
                    |prefix: &str| Size::parse(key.strip_prefix(prefix)?.strip_suffix("-range")?);
                if let Some(size) = size_after("measured-frame-rate-") {
                    self.measured_sizes.get_or_insert_default().push(size);
                } else if let Some(size) = size_after("performance-point-")
                    && let Ok(rate) = upper.parse()
                {
                    self.performance_points.get_or_insert_default().push(VideoMode { size, rate });
                }
            }
        }
    }

    /// Whether what the codec advertises admits `mode`.
    pub(crate) fn admits(&self, mode: VideoMode) -> Option<bool> {
        let tested = || self.tested_modes.iter();
        if tested().any(|&(tested, supported)| supported && tested.covers(mode)) {
            return Some(true);
        }
        if tested().any(|&(tested, supported)| !supported && mode.covers(tested)) {
            return Some(false);
        }
        let Size { width, height } = mode.size;
        let fits = self.max_size.map(|max| {
            (width <= max.width && height <= max.height)
                || (self.can_swap_sides && height <= max.width && width <= max.height)
        });
        let blocks = blocks(mode.size, self.block_size.unwrap_or(MACROBLOCK));
        let rate = u64::from(mode.rate);
        let exceeds = |limit: Option<u64>, need: u64| limit.is_some_and(|limit| need > limit);
        if exceeds(self.max_blocks, blocks)
            || exceeds(self.max_blocks_per_second, blocks.saturating_mul(rate))
            || exceeds(self.max_frame_rate, rate)
        {
            return Some(false);
        }
        fits
    }

    /// Whether its performance points have room for all of `sessions` at once, each a count of
    /// one mode. As in CTS, every size needs a point that large, and one point the whole load.
    pub(crate) fn sustains(&self, sessions: &[(u64, VideoMode)]) -> Option<bool> {
        let points = self.performance_points.as_ref().filter(|points| !points.is_empty())?;
        let area = |mode: VideoMode| blocks(mode.size, MACROBLOCK);
        let load = |mode: VideoMode| area(mode).saturating_mul(mode.rate.into());
        let has_room = |mode: VideoMode, needed: u64| {
            points.iter().any(|point| area(*point) >= area(mode) && load(*point) >= needed)
        };
        let whole = sessions.iter().map(|(count, mode)| count * load(*mode)).sum();
        Some(
            sessions.iter().all(|(count, mode)| has_room(*mode, count * load(*mode)))
                && sessions.iter().any(|(_, mode)| has_room(*mode, whole)),
        )
    }
}

/// No format counts in larger blocks, so this is the lenient reading where a codec names none.
const MACROBLOCK: Size = Size { width: 16, height: 16 };

fn blocks(frame: Size, block: Size) -> u64 {
    u64::from(frame.width.div_ceil(block.width.max(1)))
        * u64::from(frame.height.div_ceil(block.height.max(1)))
}

/// The codecs of a device.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Codecs {
    /// The codecs seen.
    pub codecs: Vec<Codec>,
    /// Whether there is no other.
    pub complete: bool,
}
