//! Pictures for the owner: the room in grey, with zones and motion in colour.

use std::path::Path;

use jpeg_encoder::{ColorType, Encoder};
use taco_core::{evidence::Trace, vision::Rectangle};

use crate::{
    camera::decode_grey,
    failure::{Context, Result},
    state::replace,
};

type Colour = [u8; 3];

/// One for each zone that a resource may have.
pub const ZONE_COLOURS: [(&str, Colour); 8] = [
    ("green", [0, 220, 0]),
    ("blue", [40, 90, 255]),
    ("yellow", [255, 225, 0]),
    ("magenta", [255, 0, 255]),
    ("cyan", [0, 230, 230]),
    ("orange", [255, 130, 0]),
    ("purple", [130, 40, 200]),
    ("brown", [130, 70, 20]),
];
const MOTION: Colour = [255, 0, 0];
const QUALITY: u8 = 90;

pub struct Drawing {
    width: usize,
    height: usize,
    pixels: Vec<Colour>,
}

impl Drawing {
    pub fn of(jpeg: &[u8]) -> Result<Self> {
        let (width, height, greys) =
            decode_grey(jpeg).or_bad_input("cannot draw on the picture")?;
        Ok(Drawing { width, height, pixels: greys.into_iter().map(|grey| [grey; 3]).collect() })
    }

    /// Tints every place where something has been.
    pub fn add_motion(&mut self, trace: &Trace) {
        let cells = |side: usize, count: u16| side / usize::from(count).max(1);
        let side = cells(self.width, trace.columns).min(cells(self.height, trace.rows)).max(1);
        self.paint(|x, y, pixel| {
            let (column, row) = ((x / side) as u16, (y / side) as u16);
            if column < trace.columns && trace.is_marked(column, row) {
                pixel.iter_mut().zip(MOTION).for_each(|(own, tint)| *own = own.midpoint(tint));
            }
        });
    }

    /// Outlines each zone from the inside, in the order of [`ZONE_COLOURS`].
    pub fn add_zones(&mut self, zones: impl IntoIterator<Item = Rectangle>) {
        let line = (self.width / 160).max(2);
        for (zone, (_, colour)) in zones.into_iter().zip(ZONE_COLOURS) {
            let [x0, y0, x1, y1] = [zone.x0, zone.y0, zone.x1, zone.y1].map(usize::from);
            let holds = |x: usize, y: usize, inset: usize| {
                x >= x0 + inset && x + inset < x1 && y >= y0 + inset && y + inset < y1
            };
            self.paint(|x, y, pixel| {
                if holds(x, y, 0) && !holds(x, y, line) {
                    *pixel = colour;
                }
            });
        }
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let (mut jpeg, size) = (Vec::new(), (self.width as u16, self.height as u16));
        (Encoder::new(&mut jpeg, QUALITY))
            .encode(self.pixels.as_flattened(), size.0, size.1, ColorType::Rgb)
            .or_bad_input("cannot encode the picture")?;
        replace(path, &jpeg)
    }

    fn paint(&mut self, brush: impl Fn(usize, usize, &mut Colour)) {
        for (y, row) in self.pixels.chunks_mut(self.width).enumerate() {
            row.iter_mut().enumerate().for_each(|(x, pixel)| brush(x, y, pixel));
        }
    }
}
