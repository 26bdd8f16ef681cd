//! Pixels of 8 bits a channel, and the three things that a viewing copy needs done to them.

use std::ops::Range;

use super::broken;
use crate::scans::ScanError;

/// Gray or RGB, either of which may be followed by alpha. It is never empty.
pub struct Raster {
    width: usize,
    height: usize,
    channels: usize,
    samples: Vec<u8>,
}

/// Exif's code for how the rows are stored. Any but 2 to 8 leaves them as they are.
#[derive(Clone, Copy)]
pub struct Orientation(pub Option<u32>);

impl Orientation {
    fn swaps_sides(self) -> bool {
        matches!(self.0, Some(5..=8))
    }

    /// Once it is upright.
    pub fn size_of(self, raster: &Raster) -> (usize, usize) {
        if self.swaps_sides() { (raster.height, raster.width) } else { (raster.width, raster.height) }
    }
}

/// Which of `length` pixels become the one at `index` of `shorter`.
fn share(index: usize, shorter: usize, length: usize) -> Range<usize> {
    index * length / shorter..(index + 1) * length / shorter
}

impl Raster {
    pub fn new((width, height): (u32, u32), channels: usize, samples: Vec<u8>) -> Result<Raster, ScanError> {
        let (width, height) = (width as usize, height as usize);
        if samples.is_empty() || !(1..=4).contains(&channels) || samples.len() != width * height * channels {
            return Err(broken("its pixels do not fill the size that it states"));
        }
        Ok(Raster { width, height, channels, samples })
    }

    pub fn size(&self) -> (usize, usize) {
        (self.width, self.height)
    }

    pub fn samples(&self) -> &[u8] {
        &self.samples
    }

    pub fn has_color(&self) -> bool {
        self.channels >= 3
    }

    /// Without alpha. Black ink on a clear ground would otherwise be black on black.
    pub fn on_white(mut self) -> Raster {
        let tones = if self.has_color() { 3 } else { 1 };
        if tones == self.channels {
            return self;
        }
        let pixels = self.width * self.height;
        for pixel in 0..pixels {
            let start = pixel * self.channels;
            let alpha = u32::from(self.samples[start + tones]);
            for tone in 0..tones {
                let ink = u32::from(255 - self.samples[start + tone]);
                self.samples[pixel * tones + tone] = 255 - (ink * alpha / 255) as u8;
            }
        }
        self.samples.truncate(pixels * tones);
        Raster { channels: tones, ..self }
    }

    /// No longer than `side`. Each pixel is the mean of those that it stands for.
    pub fn within(self, side: usize) -> Raster {
        let (longer, channels) = (self.width.max(self.height), self.channels);
        if longer <= side {
            return self;
        }
        let [width, height] = [self.width, self.height].map(|length| ((length * side + longer / 2) / longer).max(1));
        let mut samples = Vec::with_capacity(width * height * channels);
        let mut sums = vec![0_u64; width * channels];
        let columns: Vec<Range<usize>> = (0..width).map(|x| share(x, width, self.width)).collect();
        for rows in (0..height).map(|y| share(y, height, self.height)) {
            sums.fill(0);
            for row in self.samples.chunks_exact(self.width * channels).skip(rows.start).take(rows.len()) {
                for (sum, span) in sums.chunks_exact_mut(channels).zip(&columns) {
                    for pixel in row[span.start * channels..span.end * channels].chunks_exact(channels) {
                        sum.iter_mut().zip(pixel).for_each(|(sum, sample)| *sum += u64::from(*sample));
                    }
                }
            }
            for (sum, span) in sums.chunks_exact(channels).zip(&columns) {
                let count = (span.len() * rows.len()) as u64;
                samples.extend(sum.iter().map(|sum| ((sum + count / 2) / count) as u8));
            }
        }
        Raster { width, height, channels, samples }
    }

    pub fn upright(self, orientation: Orientation) -> Raster {
        let Some(code @ 2..=8) = orientation.0 else { return self };
        let ((width, height), channels) = (orientation.size_of(&self), self.channels);
        let mut samples = Vec::with_capacity(self.samples.len());
        for y in 0..height {
            for x in 0..width {
                let (column, row) = if orientation.swaps_sides() { (y, x) } else { (x, y) };
                let column = if matches!(code, 2 | 3 | 7 | 8) { self.width - 1 - column } else { column };
                let row = if matches!(code, 3 | 4 | 6 | 7) { self.height - 1 - row } else { row };
                samples.extend_from_slice(&self.samples[(row * self.width + column) * channels..][..channels]);
            }
        }
        Raster { width, height, channels, samples }
    }
}
