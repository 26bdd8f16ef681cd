//! TIFF masters, however their samples are stored.

use std::fs::File;
use std::io::BufReader;

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::{ColorType, TiffError};

use super::room::MEMORY;
use super::{Master, Orientation, Raster, Room, broken};
use crate::scans::{Scan, ScanError, embedded};

impl From<TiffError> for ScanError {
    fn from(error: TiffError) -> ScanError {
        match error {
            TiffError::UnsupportedError(_) => ScanError::OtherTiff,
            TiffError::LimitsExceeded => ScanError::TooMuchMemory,
            error => broken(error),
        }
    }
}

pub(super) fn read(file: BufReader<File>, scan: &mut Scan) -> Result<Master, ScanError> {
    let mut decoder = Decoder::new(file)?;
    let (size, colors) = (decoder.dimensions()?, decoder.colortype()?);
    let (channels, bits) = match colors {
        ColorType::Gray(bits @ (1 | 8 | 16)) => (1, bits),
        ColorType::GrayA(bits @ (8 | 16)) => (2, bits),
        ColorType::RGB(bits @ (8 | 16 | 32)) => (3, bits),
        ColorType::RGBA(bits @ (8 | 16 | 32)) | ColorType::CMYK(bits @ (8 | 16)) => (4, bits),
        _ => return Err(ScanError::OtherTiff),
    };
    let bits = usize::from(bits);
    // The samples as they are stored, and again with 8 bits each.
    let room = Room::wait_for(size, channels * (bits.div_ceil(8) + 1), 0)?;
    // Before the limits are raised, so that no tag can take the room of a picture.
    let orientation = Orientation(embedded::read_tiff(&mut decoder, scan));
    let mut limits = Limits::default();
    (limits.decoding_buffer_size, limits.intermediate_buffer_size, limits.ifd_value_size) = (MEMORY, MEMORY, MEMORY);
    let mut decoder = decoder.with_limits(limits);
    let mut stored = DecodingResult::U8(Vec::new());
    let planes = decoder.read_image_to_buffer(&mut stored)?.planes;
    let mut samples = with_eight_bits(stored, bits, size.0 as usize)?;
    if planes > 1 {
        samples = interleaved(&samples, planes, channels);
    }
    let raster = match colors {
        ColorType::CMYK(_) => Raster::new(size, 3, rgb_of_inks(&samples))?,
        _ => Raster::new(size, channels, samples)?,
    };
    Ok(Master { raster, bits_per_pixel: channels * bits, orientation, _room: room })
}

fn with_eight_bits(stored: DecodingResult, bits: usize, width: usize) -> Result<Vec<u8>, ScanError> {
    Ok(match stored {
        // Each row starts a new byte.
        DecodingResult::U8(bytes) if bits == 1 => {
            let mut samples = Vec::with_capacity(bytes.len() * 8);
            for row in bytes.chunks_exact(width.div_ceil(8).max(1)) {
                samples.extend((0..width).map(|x| if row[x / 8] & (0x80 >> (x % 8)) == 0 { 0 } else { 255 }));
            }
            samples
        }
        DecodingResult::U8(samples) => samples,
        DecodingResult::U16(samples) => samples.iter().map(|sample| sample.to_be_bytes()[0]).collect(),
        DecodingResult::F32(samples) => samples.iter().map(|sample| (sample * 255.0).round() as u8).collect(),
        _ => return Err(ScanError::OtherTiff),
    })
}

/// From all the red, then all the green, and so on. Planes past the picture's channels are left out.
fn interleaved(samples: &[u8], planes: usize, channels: usize) -> Vec<u8> {
    let pixels = samples.len() / planes;
    let mut mixed = Vec::with_capacity(pixels * channels);
    for pixel in 0..pixels {
        mixed.extend(samples[pixel..].iter().step_by(pixels).take(channels));
    }
    mixed
}

fn rgb_of_inks(samples: &[u8]) -> Vec<u8> {
    let paper_left = |ink: u8| u32::from(255 - ink);
    let rgb = |&[cyan, magenta, yellow, black]: &[u8; 4]| {
        [cyan, magenta, yellow].map(|ink| (paper_left(ink) * paper_left(black) / 255) as u8)
    };
    samples.as_chunks().0.iter().flat_map(rgb).collect()
}
