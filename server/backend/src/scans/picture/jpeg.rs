//! JPEG masters, and the copies that are kept.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};

use jpeg_encoder::{ColorType, Encoder, SamplingFactor};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::{Master, Orientation, Raster, Room, broken};
use crate::scans::{Scan, ScanError, embedded};

const QUALITY: u8 = 82;

struct Frame {
    size: (u32, u32),
    is_gray: bool,
    is_progressive: bool,
}

/// Read before the file is held whole. Its decoder would paint a missing end grey, so that is looked for too.
fn survey(file: &mut BufReader<File>) -> Result<Frame, ScanError> {
    let mut next = || file.by_ref().bytes().next().ok_or(ScanError::CutShort)?.map_err(ScanError::from);
    let mut frame = None;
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
            0x00 | 0x01 | 0xD0..=0xD9 => continue,
            _ => {}
        }
        let length = u16::from_be_bytes([next()?, next()?]);
        let segment = (2..length).map(|_| next()).collect::<Result<Vec<u8>, _>>()?;
        if let (0xC0..=0xC2, [_, lines @ .., components]) = (marker, segment.get(..6).unwrap_or_default()) {
            let number = |at: usize| u32::from(u16::from_be_bytes([lines[at], lines[at + 1]]));
            frame =
                Some(Frame { size: (number(2), number(0)), is_gray: *components == 1, is_progressive: marker == 0xC2 });
        }
    }
    while file.skip_until(0xFF)? > 0 {
        if file.fill_buf()?.first() == Some(&0xD9) {
            return frame.ok_or_else(|| broken("it is neither a baseline nor a progressive JPEG"));
        }
    }
    Err(ScanError::CutShort)
}

pub(super) fn read(mut file: BufReader<File>, scan: &mut Scan) -> Result<Master, ScanError> {
    let frame = survey(&mut file)?;
    let (colors, channels) = if frame.is_gray { (ColorSpace::Luma, 1) } else { (ColorSpace::RGB, 3) };
    // A progressive picture's coefficients take twice its pixels' room.
    let copies = if frame.is_progressive { 3 } else { 1 };
    let room = Room::wait_for(frame.size, channels * copies, file.get_ref().metadata()?.len())?;
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    let options = DecoderOptions::default()
        .set_strict_mode(false)
        .set_max_width(frame.size.0 as usize)
        .set_max_height(frame.size.1 as usize)
        .jpeg_set_out_colorspace(colors);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes.as_slice()), options);
    let raster = Raster::new(frame.size, channels, decoder.decode().map_err(broken)?)?;
    decoder.xmp().inspect(|packet| embedded::read_xmp(packet, scan));
    decoder.iptc().inspect(|block| embedded::read_iptc(block, scan));
    let orientation = Orientation(decoder.exif().and_then(|block| embedded::read_exif(block, scan)));
    Ok(Master { raster, bits_per_pixel: channels * 8, orientation, _room: room })
}

/// `raster` has no alpha.
pub(super) fn write(raster: &Raster) -> Result<Vec<u8>, ScanError> {
    let (width, height) = raster.size();
    let (width, height) = (width.try_into().map_err(broken)?, height.try_into().map_err(broken)?);
    let colors = if raster.has_color() { ColorType::Rgb } else { ColorType::Luma };
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, QUALITY);
    // Coloured ink stays as sharp as black.
    encoder.set_sampling_factor(SamplingFactor::F_1_1);
    encoder.encode(raster.samples(), width, height, colors).map_err(broken)?;
    Ok(bytes)
}
