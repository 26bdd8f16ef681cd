//! Decoding a master within the memory allowed, and making its small copies.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::sync::{Condvar, Mutex, PoisonError};

use cardwright_core::profile::FileFact;
use image::codecs::jpeg::JpegEncoder;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits, Rgb, RgbImage};

use super::{Scan, ScanError, embedded};
use crate::store::Pictures;

const MOST_PIXELS: u64 = 300_000_000;
/// The longer side of each copy.
const VIEWING_SIDE: u32 = 2400;
const THUMBNAIL_SIDE: u32 = 240;
/// For all the decoding in this process at once. It leaves the rest of 2 GB to everything else.
const MEMORY: u64 = 1850 << 20;

static IN_USE: Mutex<u64> = Mutex::new(0);
static FREED: Condvar = Condvar::new();

struct Room(u64);

impl Room {
    fn wait_for(bytes: u64) -> Result<Room, ScanError> {
        if bytes > MEMORY {
            return Err(ScanError::TooMuchMemory);
        }
        let in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        *FREED.wait_while(in_use, |in_use| *in_use + bytes > MEMORY).unwrap_or_else(PoisonError::into_inner) += bytes;
        Ok(Room(bytes))
    }
}

impl Drop for Room {
    fn drop(&mut self) {
        *IN_USE.lock().unwrap_or_else(PoisonError::into_inner) -= self.0;
        FREED.notify_all();
    }
}

/// Whether a JPEG is progressive. Its decoder would paint a missing end grey, so that is looked for here.
fn survey_jpeg(file: &mut BufReader<File>) -> Result<bool, ScanError> {
    let mut next = || file.by_ref().bytes().next().ok_or(ScanError::CutShort)?.map_err(ScanError::from);
    let mut is_progressive = false;
    loop {
        while next()? != 0xFF {}
        let marker = loop {
            match next()? {
                0xFF => {}
                marker => break marker,
            }
        };
        match marker {
            0xDA => break,
            0x00 | 0x01 | 0xD0..=0xD9 => {}
            _ => {
                is_progressive |= marker == 0xC2;
                for _ in 2..u16::from_be_bytes([next()?, next()?]) {
                    next()?;
                }
            }
        }
    }
    while file.skip_until(0xFF)? > 0 {
        if file.fill_buf()?.first() == Some(&0xD9) {
            return Ok(is_progressive);
        }
    }
    Err(ScanError::CutShort)
}

fn decoder(file: &mut BufReader<File>, format: ImageFormat) -> Result<impl ImageDecoder, ScanError> {
    file.rewind()?;
    let (mut reader, mut limits) = (ImageReader::with_format(file, format), Limits::no_limits());
    limits.max_alloc = Some(MEMORY);
    reader.limits(limits);
    reader.into_decoder().map_err(|error| match error {
        image::ImageError::Unsupported(_) if format == ImageFormat::Tiff => ScanError::OtherTiff,
        error => error.into(),
    })
}

pub(super) fn read(
    mut file: BufReader<File>,
    format: ImageFormat,
    size: u64,
    scan: &mut Scan,
) -> Result<(), ScanError> {
    file.rewind()?;
    // How many times the decoder holds the picture, and how much of the file.
    let (copies, held) = match format {
        ImageFormat::Jpeg => (if survey_jpeg(&mut file)? { 3 } else { 1 }, size),
        ImageFormat::Tiff => (2, 0),
        _ => (1, 0),
    };
    if format == ImageFormat::Tiff {
        file.rewind()?;
        embedded::read_tiff(&mut file, scan);
    }
    let ((width, height), bytes) = {
        let _room = Room::wait_for(held)?;
        let decoder = decoder(&mut file, format)?;
        (decoder.dimensions(), decoder.total_bytes())
    };
    let pixels = u64::from(width) * u64::from(height);
    if pixels > MOST_PIXELS {
        return Err(ScanError::TooManyPixels(pixels.div_ceil(1_000_000)));
    }
    let _room = Room::wait_for(bytes * copies + held)?;
    let mut decoder = decoder(&mut file, format)?;
    embedded::read(&mut decoder, scan);
    let (orientation, color) =
        (decoder.orientation().unwrap_or(Orientation::NoTransforms), decoder.original_color_type());
    let mut viewing = within(DynamicImage::from_decoder(decoder)?, VIEWING_SIDE);
    viewing.apply_orientation(orientation);
    let is_turned = (viewing.width() > viewing.height()) != (width > height);
    let (width, height) = if is_turned { (height, width) } else { (width, height) };
    let tones = if viewing.color().has_color() { "color" } else { "gray-scale" };
    scan.facts.push((FileFact::Pixels, format!("{width} x {height} pixels")));
    scan.facts.push((FileFact::Depth, format!("{} bit {tones}", color.bits_per_pixel())));
    let viewing = DynamicImage::from(on_white(viewing));
    scan.pictures = Some(Pictures { viewing: jpeg(&viewing)?, thumbnail: jpeg(&within(viewing, THUMBNAIL_SIDE))? });
    Ok(())
}

fn within(picture: DynamicImage, side: u32) -> DynamicImage {
    if picture.width().max(picture.height()) > side { picture.thumbnail(side, side) } else { picture }
}

/// Black ink on a clear ground would otherwise be black on black.
fn on_white(picture: DynamicImage) -> RgbImage {
    if !picture.color().has_alpha() {
        return picture.into_rgb8();
    }
    let clear = picture.into_rgba8();
    RgbImage::from_fn(clear.width(), clear.height(), |x, y| {
        let [red, green, blue, alpha] = clear.get_pixel(x, y).0.map(u32::from);
        Rgb([red, green, blue].map(|tone| (255 - (255 - tone) * alpha / 255) as u8))
    })
}

fn jpeg(picture: &DynamicImage) -> Result<Vec<u8>, ScanError> {
    let mut bytes = Vec::new();
    let (width, height, color) = (picture.width(), picture.height(), picture.color().into());
    JpegEncoder::new_with_quality(&mut bytes, 82).encode(picture.as_bytes(), width, height, color)?;
    Ok(bytes)
}
