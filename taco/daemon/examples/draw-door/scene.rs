//! A hall as a grey camera sees it: the front door and the mud area on the left, the room on the right.

use rand::Rng;

pub const WIDTH: usize = 320;
pub const HEIGHT: usize = 240;

/// What is in the hall at one moment.
#[derive(Clone, Copy, Default)]
pub struct Scene {
    /// From 0, shut, to 1, wide open.
    pub door: f32,
    /// The column at which the courier stands.
    pub courier: Option<f32>,
    pub parcel_is_down: bool,
}

/// Brightness from 0 to 255, row by row.
pub struct Canvas(pub Vec<f32>);

impl Scene {
    pub fn draw(&self) -> Canvas {
        let mut canvas = hall();
        canvas.door(self.door);
        if self.parcel_is_down {
            canvas.parcel(128.0, 196.0);
        }
        if let Some(x) = self.courier {
            canvas.courier(x, !self.parcel_is_down);
        }
        canvas
    }
}

fn hall() -> Canvas {
    let mut hall = Canvas(vec![0.0; WIDTH * HEIGHT]);
    hall.paint(|x, y, _| 185.0 - 0.12 * (x - 200.0).abs() - 0.1 * y);
    hall.block([0.0, 180.0, 320.0, 186.0], 215.0);
    for (board, grey) in (0u8..).zip([120.0, 138.0, 114.0, 132.0]) {
        let top = 186.0 + f32::from(board) * 14.0;
        hall.block([0.0, top, 320.0, top + 14.0], grey);
    }
    // The mat, the door frame, a picture, a shelf of books, and a sofa.
    hall.block([16.0, 192.0, 160.0, 232.0], 84.0);
    hall.block([24.0, 32.0, 104.0, 186.0], 225.0);
    hall.block([184.0, 40.0, 240.0, 88.0], 60.0);
    hall.block([192.0, 48.0, 232.0, 80.0], 200.0);
    hall.block([272.0, 40.0, 320.0, 192.0], 70.0);
    for (book, grey) in (0u8..16).zip([150.0, 105.0, 195.0].into_iter().cycle()) {
        let (x, y) = (280.0 + f32::from(book % 4) * 8.0, 48.0 + f32::from(book / 4) * 32.0);
        hall.block([x, y, x + 8.0, y + 24.0], grey);
    }
    hall.block([176.0, 136.0, 264.0, 168.0], 140.0);
    hall.block([176.0, 168.0, 264.0, 192.0], 112.0);
    hall
}

impl Canvas {
    /// Gives each pixel a new brightness from its column, row and old brightness.
    pub fn paint(&mut self, mut brush: impl FnMut(f32, f32, f32) -> f32) {
        for (index, pixel) in self.0.iter_mut().enumerate() {
            *pixel = brush((index % WIDTH) as f32, (index / WIDTH) as f32, *pixel);
        }
    }

    /// The picture as a noisy sensor takes it.
    pub fn jpeg(&self, rng: &mut impl Rng) -> Result<Vec<u8>, jpeg_encoder::EncodingError> {
        let noisy = self.0.iter().map(|pixel| (pixel + rng.gen_range(-2.5..2.5)) as u8);
        let mut jpeg = Vec::new();
        let mut encoder = jpeg_encoder::Encoder::new(&mut jpeg, 75);
        encoder.set_optimized_huffman_tables(true);
        let grey = jpeg_encoder::ColorType::Luma;
        encoder.encode(&noisy.collect::<Vec<_>>(), WIDTH as u16, HEIGHT as u16, grey)?;
        Ok(jpeg)
    }

    fn block(&mut self, [x0, y0, x1, y1]: [f32; 4], grey: f32) {
        for row in self.0.chunks_mut(WIDTH).take(y1 as usize).skip(y0 as usize) {
            row.iter_mut().take(x1 as usize).skip(x0 as usize).for_each(|pixel| *pixel = grey);
        }
    }

    fn oval(&mut self, [cx, cy, rx, ry]: [f32; 4], shade: impl Fn(f32) -> f32) {
        let inside = |x: f32, y: f32| ((x - cx) / rx).hypot((y - cy) / ry) < 1.0;
        self.paint(|x, y, old| if inside(x, y) { shade(old) } else { old });
    }

    fn door(&mut self, open: f32) {
        let width = 64.0 - 52.0 * open;
        let at = |share: f32| 32.0 + share * width;
        self.block([32.0, 40.0, 96.0, 186.0], 248.0);
        self.block([at(0.0), 40.0, at(1.0), 186.0], 105.0);
        self.block([at(0.125), 56.0, at(0.75), 104.0], 128.0);
        self.block([at(0.125), 120.0, at(0.75), 168.0], 128.0);
        self.block([at(0.82), 108.0, at(0.95), 116.0], 220.0);
    }

    fn parcel(&mut self, x: f32, y: f32) {
        self.block([x - 13.0, y, x + 13.0, y + 22.0], 190.0);
        self.block([x - 2.0, y, x + 2.0, y + 22.0], 235.0);
    }

    fn courier(&mut self, x: f32, carries: bool) {
        let stride = 7.0 * (x / 9.0).sin();
        self.oval([x + 34.0, 214.0, 46.0, 12.0], |old| old * 0.72);
        self.block([x - 13.0 - stride, 148.0, x - 1.0 - stride, 214.0], 26.0);
        self.block([x + 1.0 + stride, 148.0, x + 13.0 + stride, 214.0], 32.0);
        self.oval([x, 124.0, 20.0, 40.0], |_| 44.0);
        self.block([x - 18.0, 112.0, x + 18.0, 118.0], 210.0);
        self.oval([x, 74.0, 11.0, 13.0], |_| 96.0);
        self.block([x - 11.0, 60.0, x + 15.0, 68.0], 36.0);
        if carries {
            self.parcel(x + 14.0, 124.0);
        }
    }
}
