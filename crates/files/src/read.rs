//! Reading text in the encodings that editors and shells save.

use super::{is_dash, note_input, shown};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::LazyLock;

const SIZE_LIMIT_MIB: u64 = 64;

/// Kept, as a command may read one input several times.
static STANDARD_INPUT: LazyLock<Result<Vec<u8>, String>> =
    LazyLock::new(|| read_bounded(io::stdin(), 0, SIZE_LIMIT_MIB).map_err(|cause| cause.to_string()));

/// The text of a UTF-8 or UTF-16 file, without a byte-order mark and with `\n` line ends.
/// `-` is standard input.
pub fn read_text(path: &Path) -> Result<String, String> {
    read_text_up_to(path, SIZE_LIMIT_MIB)
}

/// Like [`read_text`], for a format whose files may be larger. Standard input keeps the usual limit.
pub fn read_text_up_to(path: &Path, limit_mib: u64) -> Result<String, String> {
    note_input(path);
    let bytes = if is_dash(path) {
        STANDARD_INPUT.clone()
    } else {
        read_file(path, limit_mib).map_err(|cause| cause.to_string())
    };
    let bytes = bytes.map_err(|cause| format!("cannot read {}: {cause}", origin(path)))?;
    decode(bytes).map_err(|cause| format!("{}: {cause}", origin(path)))
}

/// How a message names an input.
pub fn origin(path: &Path) -> String {
    if is_dash(path) { "standard input".to_owned() } else { shown(path) }
}

fn read_file(path: &Path, limit_mib: u64) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    read_bounded(&file, file.metadata()?.len(), limit_mib)
}

fn read_bounded(source: impl Read, stated_length: u64, limit_mib: u64) -> io::Result<Vec<u8>> {
    let (limit, mut bytes) = (limit_mib << 20, Vec::new());
    // A device or a pipe states no length, so the read has its own bound.
    if stated_length > limit || source.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(io::Error::other(format!("it is larger than the limit of {limit_mib} MiB")));
    }
    Ok(bytes)
}

pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    // Our formats begin with an ASCII character, whose zero byte gives away unmarked UTF-16.
    let text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] | [0, 0, ..] => {
            return Err("this is not text in UTF-8 or UTF-16; save it as UTF-8".to_owned());
        }
        [0xff, 0xfe, ..] | [_, 0, ..] => decode_utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, _, ..] => decode_utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
            format!("line {line} is not valid UTF-8; save the file as UTF-8")
        })?,
    };
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok().filter(|_| rest.is_empty()).ok_or_else(|| "this is not valid UTF-16; save it as UTF-8".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        for text in ["{é\n𝑛}", "\u{feff}{é\r\n𝑛}", "{é\r𝑛}"] {
            let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
            for bytes in [text.into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                assert_eq!(decode(bytes).as_deref(), Ok("{é\n𝑛}"));
            }
        }
    }

    #[test]
    fn other_encodings_are_refused() {
        assert!(decode(b"{\n\xe9}".into()).unwrap_err().starts_with("line 2 is not valid UTF-8"));
        assert!(decode(b"\xff\xfe{\0}".into()).unwrap_err().contains("not valid UTF-16"));
        assert!(decode(b"\xff\xfe\0\0{\0\0\0".into()).unwrap_err().contains("save it as UTF-8"));
    }

    #[test]
    fn a_large_file_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len((SIZE_LIMIT_MIB << 20) + 1).unwrap();
        assert!(read_text(file.path()).unwrap_err().contains("limit of 64 MiB"));
    }

    #[test]
    #[cfg(unix)]
    fn an_endless_pipe_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        std::thread::spawn({
            let pipe = pipe.clone();
            move || std::io::copy(&mut std::io::repeat(b' '), &mut File::create(pipe).unwrap())
        });
        assert!(read_text(&pipe).unwrap_err().contains("limit of 64 MiB"));
    }
}
