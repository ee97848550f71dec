use tokoin_policy::text::{decode, read};

const CLEAN: &str = "{\n \"tür\": \"🚪\"\n}\n";

#[test]
fn marks_encodings_and_line_ends_give_the_same_text() {
    for mark in ["", "\u{feff}"] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = format!("{mark}{}", CLEAN.replace('\n', line_end));
            let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
            for bytes in
                [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
            {
                assert_eq!(decode(&bytes).unwrap(), CLEAN);
            }
        }
    }
}

#[test]
fn bytes_that_are_not_text_are_refused_with_the_cause() {
    for (bytes, cause) in [
        (&b"{\nt\xfcr"[..], "line 2 is not UTF-8"),
        (b"\xff\xfe{\0}", "it starts as UTF-16, but is cut short"),
        (b"\xff\xfe\x00\xd8a\0", "it starts as UTF-16, but is cut short or damaged"),
        (b"\xff\xfe\0\0{\0\0\0", "it is UTF-32"),
        (b"ab\n\0", "it is not text: line 2 holds a NUL byte"),
    ] {
        let message = decode(bytes).unwrap_err().to_string();
        assert!(message.starts_with(cause), "{message}");
    }
}

#[test]
fn a_file_is_read_up_to_its_limit_and_no_further() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "12345").unwrap();
    assert_eq!(read(&file, 5).unwrap(), "12345");
    assert_eq!(
        read(&file, 4).unwrap_err().to_string(),
        format!("cannot read {:?}: it is larger than the limit of 4 bytes", file.path())
    );
}

#[test]
fn a_missing_file_is_named_on_one_line() {
    let folder = tempfile::tempdir().unwrap();
    let message = read(folder.path().join("no\nsuch"), 5).unwrap_err().to_string();
    assert!(message.contains(r"no\nsuch") && message.contains("No such file"), "{message}");
}
