//! A network camera that shows the drawn hall.

use std::{
    io::{self, Write},
    net::TcpStream,
    path::Path,
    sync::{
        atomic::{AtomicUsize, Ordering},
        Arc, LazyLock, Mutex,
    },
    time::Duration,
};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use sha2::{Digest, Sha256};
use zune_jpeg::{zune_core::bytestream::ZCursor, JpegDecoder};

use crate::{
    cable::Cable,
    door::Door,
    scene::{Scene, WIDTH},
    web::{reply, serve, Request},
};

/// The password is `p@ss`.
pub const LOGIN: &str = "owner:p%40ss@";
const BASIC: &str = "Basic b3duZXI6cEBzcw==";
const DIGEST: &str = r#"Digest realm="hall", nonce="n0", qop="auth", algorithm=SHA-256"#;
const LOWER_CASE: &str =
    r#"digest realm="hall", nonce="n0", qop="auth", algorithm=sha-256, charset="utf-8""#;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    Empty,
    OnTheMat,
    InTheRoom,
    Dark,
    Frozen,
}

/// How the camera takes a request.
#[derive(Clone, Copy, Debug)]
pub enum Mood {
    Prompt,
    /// It answers after so long, with what it sees then.
    Slow(Duration),
    Empty,
    Busy,
    HangsUp,
    Damaged,
}

/// Two frames of each view, with a segment in front that holds the markers of a thumbnail.
static FRAMES: LazyLock<[[Vec<u8>; 2]; 4]> = LazyLock::new(|| {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    [(None, 1.0), (Some(70.0), 1.0), (Some(230.0), 1.0), (None, 0.0)].map(|(column, light)| {
        [0.0, 6.0].map(|step| {
            let scene = Scene { courier: column.map(|column| column + step), ..Scene::default() };
            let mut canvas = scene.draw();
            canvas.paint(|_, _, grey| grey * light);
            let jpeg = canvas.jpeg(&mut rng).unwrap();
            [&jpeg[..2], &[0xff, 0xfe, 0, 6, 0xff, 0xd8, 0xff, 0xd9], &jpeg[2..]].concat()
        })
    })
});

pub struct Camera {
    pub cable: Cable,
    lens: Arc<Lens>,
}

struct Lens {
    view: Mutex<Box<dyn Fn() -> View + Send>>,
    /// Those of the next requests. The last one stays.
    moods: Mutex<Vec<Mood>>,
    served: AtomicUsize,
}

impl Camera {
    /// Serves `/snapshot` and `/stream`, and either behind `/basic`, `/digest` or their `lower-` twins.
    pub fn start() -> Self {
        LazyLock::force(&FRAMES);
        let lens = Arc::new(Lens {
            view: Mutex::new(Box::new(|| View::Empty)),
            moods: Mutex::new(vec![Mood::Prompt]),
            served: 0.into(),
        });
        let seen = lens.clone();
        Camera { cable: serve(move |request, stream| seen.answer(&request, stream)), lens }
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{LOGIN}{}{path}", self.cable.address)
    }

    pub fn fit(&self, door: &Door, url: &str) {
        let keys = "pattern = \"pattern.jpg\"\nfps = 10\nquiet_seconds = 1";
        door.replace("camera", &format!("[camera]\nurl = {url:?}\n{keys}"));
    }

    pub fn follow(&self, view: impl Fn() -> View + Send + 'static) {
        *self.lens.view.lock().unwrap() = Box::new(view);
    }

    pub fn set_moods(&self, moods: &[Mood]) {
        *self.lens.moods.lock().unwrap() = moods.into();
    }

    pub fn show(&self, view: View) {
        self.follow(move || view);
    }

    /// Shows the view for long enough that a watcher takes several frames of it.
    pub fn dwell_on(&self, view: View) {
        self.show(view);
        let start = self.served();
        crate::program::eventually("frames", || self.served() >= start + 12);
    }

    /// What the camera sees at each call.
    pub fn eye(&self) -> impl Fn() -> &'static [u8] + Send + Sync {
        let lens = self.lens.clone();
        move || lens.frame()
    }

    pub fn served(&self) -> usize {
        self.lens.served.load(Ordering::SeqCst)
    }
}

impl Lens {
    fn frame(&self) -> &'static [u8] {
        // By chance, so that no rate of dropping frames can meet the same one each time.
        self.nth_frame(usize::from(rand::random::<bool>()))
    }

    fn nth_frame(&self, turn: usize) -> &'static [u8] {
        self.served.fetch_add(1, Ordering::SeqCst);
        match self.view.lock().unwrap()() {
            View::Frozen => &FRAMES[0][0],
            view => &FRAMES[view as usize][turn],
        }
    }

    fn answer(&self, request: &Request, stream: &mut TcpStream) -> io::Result<()> {
        let path = request.line.split(' ').nth(1).unwrap();
        let given = request.headers.get("authorization").map_or("", String::as_str);
        let challenge = match path.split('/').nth(1).unwrap() {
            "basic" if given != BASIC => Some("Basic realm=\"hall\""),
            "digest" if !fits_digest(given, path) => Some(DIGEST),
            "lower-basic" if given != BASIC => Some("basic realm=\"hall\""),
            "lower-digest" if !fits_digest(given, path) => Some(LOWER_CASE),
            _ => None,
        };
        if let Some(challenge) = challenge {
            return reply(
                stream,
                &format!("401 Unauthorized\r\nWWW-Authenticate: {challenge}"),
                b"",
            );
        }
        match path.rsplit('/').next().unwrap() {
            "snapshot" => self.snapshot(stream),
            "stream" => self.stream(stream),
            "endless" => {
                stream.write_all(b"HTTP/1.0 200 OK\r\n\r\n\xff\xd8")?;
                io::copy(&mut io::repeat(7), stream).map(drop)
            }
            _ => reply(stream, "200 OK\r\nContent-Type: text/html", b"<h1>Log in</h1>"),
        }
    }

    fn snapshot(&self, stream: &mut TcpStream) -> io::Result<()> {
        let mood = match &mut *self.moods.lock().unwrap() {
            moods if moods.len() > 1 => moods.remove(0),
            moods => moods[0],
        };
        let jpeg = match mood {
            Mood::Prompt => self.frame(),
            Mood::Slow(time) => {
                std::thread::sleep(time);
                // In turn. The same frame twice would be a frozen picture for twice this time.
                self.nth_frame(self.served.load(Ordering::SeqCst) % 2)
            }
            Mood::Empty => b"",
            Mood::Damaged => b"\xff\xd8\xff\xd9",
            Mood::Busy => return reply(stream, "503 Busy", b""),
            Mood::HangsUp => return Ok(()),
        };
        reply(stream, "200 OK\r\nContent-Type: image/jpeg", jpeg)
    }

    /// With no lengths, and a boundary that is not the one it announces, as cheap cameras send it.
    fn stream(&self, stream: &mut TcpStream) -> io::Result<()> {
        stream.write_all(
            b"HTTP/1.0 200 OK\r\nContent-Type: multipart/x-mixed-replace; boundary=--b\r\n\r\n",
        )?;
        loop {
            stream.write_all(
                &[b"--b\r\nContent-Type: image/jpeg\r\n\r\n", self.frame(), b"\r\n"].concat(),
            )?;
            std::thread::sleep(Duration::from_millis(40));
        }
    }
}

/// RFC 7616.
fn fits_digest(header: &str, path: &str) -> bool {
    let field = |name: &str| {
        let value =
            header.split([' ', ',']).find_map(|pair| pair.strip_prefix(&format!("{name}=")));
        value.unwrap_or_default().trim_matches('"')
    };
    let hash = |text: String| hex::encode(Sha256::digest(text));
    let (secret, target) = (hash("owner:hall:p@ss".into()), hash(format!("GET:{path}")));
    field("response")
        == hash(format!("{secret}:n0:{}:{}:auth:{target}", field("nc"), field("cnonce")))
}

/// Of a drawing of the hall.
pub fn colour_at(file: &Path, (x, y): (usize, usize)) -> &'static str {
    let pixels = JpegDecoder::new(ZCursor::new(std::fs::read(file).unwrap())).decode().unwrap();
    let [red, green] = [0, 1].map(|part| i32::from(pixels[(y * WIDTH + x) * 3 + part]));
    match red - green {
        60.. => "red",
        ..-60 => "green",
        _ => "grey",
    }
}
