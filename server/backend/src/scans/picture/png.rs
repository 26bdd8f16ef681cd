//! PNG masters.

use std::fs::File;
use std::io::BufReader;

use png::{BitDepth, Decoder, Limits, Transformations};

use super::room::MEMORY;
use super::{Master, Orientation, Raster, Room, broken};
use crate::scans::{Scan, ScanError, embedded};

pub(super) fn read(file: BufReader<File>, scan: &mut Scan) -> Result<Master, ScanError> {
    let mut decoder = Decoder::new_with_limits(file, Limits { bytes: MEMORY });
    decoder.set_transformations(Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(broken)?;
    let (size, channels) = (reader.info().size(), reader.output_color_type().0.samples());
    let room = Room::wait_for(size, channels, 0)?;
    let mut samples = vec![0; reader.output_buffer_size().ok_or(ScanError::TooMuchMemory)?];
    reader.next_frame(&mut samples).map_err(broken)?;
    let info = reader.info();
    let xmp = info.utf8_text.iter().find(|chunk| chunk.keyword == "XML:com.adobe.xmp");
    // Unpacked in place, its length is limited.
    if let Some(mut chunk) = xmp.cloned()
        && let Ok(packet) = chunk.decompress_text().and_then(|()| chunk.get_text())
    {
        embedded::read_xmp(packet.as_bytes(), scan);
    }
    let orientation = Orientation(info.exif_metadata.as_ref().and_then(|block| embedded::read_exif(block, scan)));
    let bits_per_pixel = channels * if info.bit_depth == BitDepth::Sixteen { 16 } else { 8 };
    Ok(Master { raster: Raster::new(size, channels, samples)?, bits_per_pixel, orientation, _room: room })
}
