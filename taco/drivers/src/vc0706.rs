//! The serial protocol of cameras on the VC0706 chip. The caller sets the time limits.

use alloc::{vec, vec::Vec};

use embedded_io_async::{Read, Write};

/// The size that is asked for. Vision cuts it into as many cells as it does 320×240, and a frame
/// crosses the wire in a third of the time.
pub const FRAME_SIZE: (usize, usize) = (160, 120);
/// The largest frame that is read.
pub const MAX_JPEG_BYTES: usize = 8 * 1024;
/// The speed after [`Camera::speed_up`].
pub const FAST_BAUD: u32 = 115_200;
/// The most that the camera is asked to send at once. A port that buffers this loses nothing while
/// its reader is busy.
pub const MAX_BURST_BYTES: usize = CHUNK_BYTES + 10;

const CHUNK_BYTES: usize = 1024;

const SET_PORT: u8 = 0x24;
const READ_FRAME: u8 = 0x32;
const FRAME_LENGTH: u8 = 0x34;
const CONTROL_FRAME: u8 = 0x36;
const DOWNSIZE: u8 = 0x54;

/// Why there is no frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CameraFault {
    #[error("the camera does not answer")]
    Silent,
    #[error("the camera refuses command {command:#04x} with status {status}")]
    Refused { command: u8, status: u8 },
    #[error("the camera's frame has {0} bytes, and the limit is {MAX_JPEG_BYTES}")]
    Length(usize),
}

pub struct Camera<Port>(pub Port);

impl<Port: Read + Write> Camera<Port> {
    /// The camera answers at its present speed, and then goes to [`FAST_BAUD`].
    pub async fn speed_up(&mut self) -> Result<(), CameraFault> {
        self.command(SET_PORT, &[0x01, 0x0d, 0xa6]).await.map(drop)
    }

    /// Asks for [`FRAME_SIZE`], a quarter of the sensor each way.
    pub async fn downsize(&mut self) -> Result<(), CameraFault> {
        self.command(DOWNSIZE, &[0x22]).await.map(drop)
    }

    /// Lets the camera take frames again.
    pub async fn resume(&mut self) -> Result<(), CameraFault> {
        self.command(CONTROL_FRAME, &[0x03]).await.map(drop)
    }

    /// Holds the present frame and reads it.
    pub async fn capture(&mut self) -> Result<Vec<u8>, CameraFault> {
        self.command(CONTROL_FRAME, &[0x00]).await?;
        let length = self.command(FRAME_LENGTH, &[0x00]).await? as usize;
        if !(1..=MAX_JPEG_BYTES).contains(&length) {
            return Err(CameraFault::Length(length));
        }
        // Round the length up. The chip sends whole words.
        let mut jpeg = vec![0; length.next_multiple_of(4)];
        for (index, chunk) in jpeg.chunks_mut(CHUNK_BYTES).enumerate() {
            let [start, count] = [index * CHUNK_BYTES, chunk.len()].map(|it| it as u32);
            let (by_uart, short_pause) = ([0x00, 0x0a], [0x00, 0x0a]);
            let span = [&by_uart[..], &start.to_be_bytes(), &count.to_be_bytes(), &short_pause];
            self.command(READ_FRAME, &span.concat()).await?;
            self.0.read_exact(chunk).await.map_err(|_| CameraFault::Silent)?;
            self.answer(READ_FRAME).await?;
        }
        jpeg.truncate(length);
        Ok(jpeg)
    }

    async fn command(&mut self, command: u8, data: &[u8]) -> Result<u32, CameraFault> {
        let frame = [&[0x56, 0x00, command, data.len() as u8], data].concat();
        self.0.write_all(&frame).await.map_err(|_| CameraFault::Silent)?;
        self.answer(command).await
    }

    /// Skips to the answer, past the chip's greeting or the rest of a frame that was given up.
    async fn answer(&mut self, command: u8) -> Result<u32, CameraFault> {
        let mut seen = [0; 3];
        while seen != [0x76, 0x00, command] {
            seen = [seen[1], seen[2], self.byte().await?];
        }
        let (status, length) = (self.byte().await?, self.byte().await?);
        if status != 0 {
            return Err(CameraFault::Refused { command, status });
        }
        let mut value = 0;
        for _ in 0..length {
            value = value << 8 | u32::from(self.byte().await?);
        }
        Ok(value)
    }

    async fn byte(&mut self) -> Result<u8, CameraFault> {
        let mut byte = [0];
        self.0.read_exact(&mut byte).await.map_err(|_| CameraFault::Silent)?;
        Ok(byte[0])
    }
}
