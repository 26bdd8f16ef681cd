//! The memory that pictures may take while they are decoded.

use std::sync::{Condvar, Mutex, PoisonError};

use crate::scans::ScanError;

const MOST_PIXELS: u64 = 300_000_000;
/// For all the decoding in this process at once. It leaves the rest of 2 GB to everything else.
pub const MEMORY: usize = 1850 << 20;

static IN_USE: Mutex<u64> = Mutex::new(0);
static FREED: Condvar = Condvar::new();

pub struct Room(u64);

impl Room {
    /// Waits until there is room for a picture of this size, and for `more` bytes beside it.
    pub fn wait_for((width, height): (u32, u32), bytes_per_pixel: usize, more: u64) -> Result<Room, ScanError> {
        let pixels = u64::from(width) * u64::from(height);
        if pixels > MOST_PIXELS {
            return Err(ScanError::TooManyPixels(pixels.div_ceil(1_000_000)));
        }
        let (bytes, most) = (pixels * bytes_per_pixel as u64 + more, MEMORY as u64);
        if bytes > most {
            return Err(ScanError::TooMuchMemory);
        }
        let in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        *FREED.wait_while(in_use, |in_use| *in_use + bytes > most).unwrap_or_else(PoisonError::into_inner) += bytes;
        Ok(Room(bytes))
    }
}

impl Drop for Room {
    fn drop(&mut self) {
        *IN_USE.lock().unwrap_or_else(PoisonError::into_inner) -= self.0;
        FREED.notify_all();
    }
}
