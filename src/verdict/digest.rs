//! SHA-256 in hexadecimal, for checksums and for telling builds apart.

use sha2::{Digest, Sha256};
use std::hash::{Hash, Hasher};
use std::io::{self, BufRead, BufReader};

pub(crate) fn hex_digest(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

/// The same for equal values in one build of the program, and in any build with the same compiler and word size.
pub(crate) fn hex_digest_of(value: &impl Hash) -> String {
    struct Feed(Sha256);
    impl Hasher for Feed {
        fn write(&mut self, bytes: &[u8]) {
            self.0.update(bytes);
        }

        fn finish(&self) -> u64 {
            unreachable!("hashing a value only writes")
        }
    }
    let mut feed = Feed(Sha256::new());
    value.hash(&mut feed);
    hex(&feed.0.finalize())
}

/// Reads in blocks, so that a large file does not count against the memory limit.
pub(crate) fn hex_digest_of_file(file: std::fs::File) -> io::Result<String> {
    let (mut reader, mut hasher) = (BufReader::with_capacity(1 << 16, file), Sha256::new());
    loop {
        let block = reader.fill_buf()?;
        let length = block.len();
        if length == 0 {
            return Ok(hex(&hasher.finalize()));
        }
        hasher.update(block);
        reader.consume(length);
    }
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
