//! Decoding a master, and making its small copies.

mod jpeg;
mod png;
mod raster;
mod room;
mod tiff;

use std::fs::File;
use std::io::{BufReader, Seek};

use cardwright_core::profile::FileFact;

use self::raster::{Orientation, Raster};
use self::room::Room;
use super::{Scan, ScanError};
use crate::store::Pictures;

/// The longer side of each copy.
const VIEWING_SIDE: usize = 2400;
const THUMBNAIL_SIDE: usize = 240;

struct Master {
    raster: Raster,
    /// As its file has them.
    bits_per_pixel: usize,
    orientation: Orientation,
    _room: Room,
}

fn broken(cause: impl ToString) -> ScanError {
    ScanError::Broken(cause.to_string())
}

/// A file that is no picture is left alone.
pub(super) fn read(mut file: BufReader<File>, media_type: &str, scan: &mut Scan) -> Result<(), ScanError> {
    file.rewind()?;
    let master = match media_type {
        "image/jpeg" => jpeg::read(file, scan)?,
        "image/png" => png::read(file, scan)?,
        "image/tiff" => tiff::read(file, scan)?,
        _ => return Ok(()),
    };
    let (width, height) = master.orientation.size_of(&master.raster);
    let tones = if master.raster.has_color() { "color" } else { "gray-scale" };
    scan.facts.push((FileFact::Pixels, format!("{width} x {height} pixels")));
    scan.facts.push((FileFact::Depth, format!("{} bit {tones}", master.bits_per_pixel)));
    let viewing = master.raster.on_white().within(VIEWING_SIDE).upright(master.orientation);
    scan.pictures =
        Some(Pictures { viewing: jpeg::write(&viewing)?, thumbnail: jpeg::write(&viewing.within(THUMBNAIL_SIDE))? });
    Ok(())
}
