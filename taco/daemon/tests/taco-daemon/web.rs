//! A web server that a test scripts, and curl as the client.

use std::{
    collections::BTreeMap,
    io::{self, BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    process::Command,
    sync::Arc,
    thread,
};

use crate::cable::{certificate_file, Cable, End};

#[derive(Clone, Debug)]
pub struct Request {
    pub line: String,
    pub headers: BTreeMap<String, String>,
    pub body: String,
}

pub fn serve(
    answer: impl Fn(Request, &mut TcpStream) -> io::Result<()> + Send + Sync + 'static,
) -> Cable {
    let (listener, answer) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(answer));
    let cable = Cable::to(End::Tcp(listener.local_addr().unwrap()));
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let answer = answer.clone();
            thread::spawn(move || read(&stream).map(|request| answer(request, &mut stream)));
        }
    });
    cable
}

fn read(stream: &TcpStream) -> Option<Request> {
    let mut reader = BufReader::new(stream);
    let mut lines =
        reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty());
    let (line, mut headers) = (lines.next()?, BTreeMap::<String, String>::new());
    for header in lines {
        let (name, value) = header.split_once(": ")?;
        headers.entry(name.to_lowercase()).or_default().push_str(value);
    }
    let length = headers.get("content-length").map_or(0, |length| length.parse().unwrap());
    Some(Request { line, headers, body: io::read_to_string(reader.take(length)).ok()? })
}

/// `head` is the status, and any more lines.
pub fn reply(stream: &mut TcpStream, head: &str, body: &[u8]) -> io::Result<()> {
    let head =
        format!("HTTP/1.1 {head}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n", body.len());
    stream.write_all(&[head.as_bytes(), body].concat())
}

/// The status and the body.
pub fn curl(arguments: &[&str]) -> (u16, String) {
    let mut curl = Command::new("curl");
    curl.args(["--silent", "--noproxy", "*", "--max-time", "60", "--write-out", "%{http_code}"]);
    curl.arg("--cacert").arg(certificate_file("authority.pem")).args(arguments);
    let mut body = String::from_utf8(curl.output().unwrap().stdout).unwrap();
    (body.split_off(body.len() - 3).parse().unwrap(), body)
}
