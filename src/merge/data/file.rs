//! The bytes of the data, which can be read any number of times, and their text.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, Mutex};

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::cache::lock;

/// How much is looked at to tell the encoding, and the shape of a table.
pub const SAMPLE: usize = 64 << 10;

pub type TextReader = Box<dyn BufRead + Send>;

trait Storage: Read + Seek + Send {}

impl<T: Read + Seek + Send> Storage for T {}

/// A reader with a position of its own. Each clone goes on from there without moving the others.
#[derive(Clone)]
pub struct DataFile {
    file: Arc<Mutex<dyn Storage>>,
    position: u64,
}

impl DataFile {
    /// A pipe is copied, as it can be read only once.
    pub fn open(path: &Path) -> io::Result<DataFile> {
        let file = File::open(path)?;
        if path.is_file() { Ok(file.into()) } else { DataFile::copy_of(file) }
    }

    pub fn in_memory(bytes: Vec<u8>) -> DataFile {
        DataFile { file: Arc::new(Mutex::new(io::Cursor::new(bytes))), position: 0 }
    }

    pub fn copy_of(mut stream: impl Read) -> io::Result<DataFile> {
        let mut copy = tempfile::tempfile()?;
        io::copy(&mut stream, &mut copy)?;
        Ok(copy.into())
    }

    /// As UTF-8, with lines that end in LF.
    pub fn text(&self, encoding: &'static Encoding) -> TextReader {
        let text = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(self.clone());
        Box::new(BufReader::new(LineFeeds { text, after_return: false }))
    }

    /// The lines that show the encoding: the first that are not UTF-8, however late they come, or else the very first.
    pub fn telling_part(&self) -> io::Result<Vec<u8>> {
        let mut reader = BufReader::new(self.clone());
        let mut first = None;
        loop {
            let mut part = Vec::new();
            reader.by_ref().take(SAMPLE as u64).read_to_end(&mut part)?;
            if first.is_none() && (Encoding::for_bom(&part).is_some() || part.contains(&0)) {
                return Ok(if part.starts_with(b"\xEF\xBB\xBF") { part[..3].into() } else { part });
            }
            reader.read_until(b'\n', &mut part)?;
            if str::from_utf8(&part).is_err() {
                return Ok(part);
            }
            if part.is_empty() {
                return Ok(first.unwrap_or(part));
            }
            first.get_or_insert(part);
        }
    }
}

impl From<File> for DataFile {
    fn from(file: File) -> DataFile {
        DataFile { file: Arc::new(Mutex::new(file)), position: 0 }
    }
}

impl Read for DataFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = lock(&self.file);
        file.seek(SeekFrom::Start(self.position))?;
        let count = file.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for DataFile {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let mut file = lock(&self.file);
        file.seek(SeekFrom::Start(self.position))?;
        self.position = file.seek(target)?;
        Ok(self.position)
    }
}

/// Turns CRLF and CR into LF, so that lines are counted alike and cells of several lines are the same.
struct LineFeeds<R> {
    text: R,
    after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.text.read(buffer)?;
            let mut kept = 0;
            for index in 0..count {
                let byte = buffer[index];
                if !(std::mem::replace(&mut self.after_return, byte == b'\r') && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}
