// SPDX-License-Identifier: Apache-2.0

//! Cameras (CDD 7.5).

pub(super) mod class;
pub(super) mod features;
pub(super) mod sensors;
pub(super) mod ten_bit;

use super::prelude::*;
use crate::facts::cameras::{Camera, Facing, Modes};

/// The cameras that apps can open.
struct Public<'a> {
    cameras: Vec<&'a Camera>,
    complete: bool,
}

impl<'a> Public<'a> {
    fn of(device: &Device<'a>) -> Result<Self, Stop> {
        let all = device.fact(&device.facts.cameras)?;
        let is_public = |camera: &&Camera| camera.has_capability("SYSTEM_CAMERA") != Some(true);
        Ok(Self { cameras: all.cameras.iter().filter(is_public).collect(), complete: all.complete })
    }

    /// As [`Public::of`], but not applicable without a camera: `camera-feature` reports that.
    fn some(device: &Device<'a>) -> Result<Self, Stop> {
        let public = Self::of(device)?;
        only_if(public.find(|_| Some(true))?.is_some(), "there is no camera")?;
        Ok(public)
    }

    /// The first camera of which `is_wanted` holds. `None` is proven absence.
    fn find(
        &self,
        is_wanted: impl Fn(&Camera) -> Option<bool>,
    ) -> Result<Option<&'a Camera>, Stop> {
        if let Some(camera) = self.cameras.iter().find(|camera| is_wanted(camera) == Some(true)) {
            return Ok(Some(camera));
        }
        if !self.complete {
            return Err(unknown("the list of cameras is cut off"));
        }
        let undecided = self.cameras.iter().find(|camera| is_wanted(camera).is_none());
        undecided.map_or(Ok(None), |camera| Err(untold(camera)))
    }

    fn first_facing(&self, facing: Facing) -> Result<Option<&'a Camera>, Stop> {
        self.find(|camera| camera.facing.map(|its| its == facing))
    }

    /// Whether `camera` is the first that faces its way. Vendors hide the later ones from apps
    /// by means that the dump does not show.
    fn is_primary(&self, camera: &Camera) -> bool {
        let first = self.cameras.iter().find(|other| other.facing == camera.facing);
        first.is_some_and(|first| first.id == camera.id)
    }
}

fn modes_of<'a>(device: &Device<'a>, camera: &Camera) -> Result<&'a Modes, Stop> {
    device.fact(&device.facts.camera_modes)?.of(&camera.id).ok_or_else(|| untold(camera))
}

fn has_capability(camera: &Camera, name: &str) -> Result<bool, Stop> {
    camera.has_capability(name).ok_or_else(|| untold(camera))
}

fn untold(camera: &Camera) -> Stop {
    unknown(format!("the input does not say this of camera {}", camera.id))
}

#[cfg(test)]
fn camera(id: &str, facing: Facing) -> Camera {
    Camera { id: id.to_owned(), facing: Some(facing), ..Camera::default() }
}
