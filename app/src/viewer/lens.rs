//! How a picture stands in its frame.

const MOST_ZOOM: f64 = 24.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    /// At 1, the whole picture fits.
    zoom: f64,
    /// How far its middle is from the frame's, in pixels.
    offset: [f64; 2],
    quarter_turns: u8,
}

impl Lens {
    pub const WHOLE: Lens = Lens { zoom: 1.0, offset: [0.0; 2], quarter_turns: 0 };

    /// The point that is this far from the frame's middle stays where it is.
    pub fn zoomed(self, by: f64, about: [f64; 2], frame: [f64; 2]) -> Lens {
        let zoom = (self.zoom * by).clamp(1.0, MOST_ZOOM);
        let offset = [0, 1].map(|axis| about[axis] + (self.offset[axis] - about[axis]) * zoom / self.zoom);
        Lens { zoom, offset, ..self }.moved([0.0; 2], frame)
    }

    /// It cannot be moved out of sight.
    pub fn moved(self, by: [f64; 2], frame: [f64; 2]) -> Lens {
        let slack = frame.map(|side| side.max(0.0) * (self.zoom - 1.0) / 2.0);
        Lens { offset: [0, 1].map(|axis| (self.offset[axis] + by[axis]).max(-slack[axis]).min(slack[axis])), ..self }
    }

    pub fn turned(self) -> Lens {
        Lens { quarter_turns: (self.quarter_turns + 1) % 4, ..Lens::WHOLE }
    }

    pub fn fitted(self) -> Lens {
        Lens { quarter_turns: self.quarter_turns, ..Lens::WHOLE }
    }

    pub fn is_sideways(self) -> bool {
        self.quarter_turns % 2 == 1
    }

    /// In whole numbers, since writing fractions would add to the browser's download.
    pub fn transform(self) -> String {
        let ([x, y], percent) = (self.offset.map(|pixels| pixels as i32), (self.zoom * 100.0) as i32);
        format!("translate({x}px, {y}px) scale({percent}%) rotate({}deg)", u32::from(self.quarter_turns) * 90)
    }
}
