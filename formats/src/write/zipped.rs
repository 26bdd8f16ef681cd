//! A zip that is written as it is made.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, Sender, channel};

use zip::write::{SimpleFileOptions, StreamWriter, ZipWriter};

/// Workbooks are zipped into this type too, because each kind of output costs seconds of build time.
pub(super) type Outlet = Box<dyn Write + Send>;

struct Pipe(Sender<Vec<u8>>);

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.to_vec()).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) struct Zipped {
    zip: ZipWriter<StreamWriter<Outlet>>,
    packed: Receiver<Vec<u8>>,
}

impl Zipped {
    pub fn new() -> Zipped {
        let (pipe, packed) = channel();
        Zipped { zip: ZipWriter::new_stream(Box::new(Pipe(pipe))), packed }
    }

    pub fn add(&mut self, out: &mut dyn Write, name: &str, content: &[u8]) -> io::Result<()> {
        self.zip.start_file(name, SimpleFileOptions::default())?;
        self.zip.write_all(content)?;
        self.packed.try_iter().try_for_each(|bytes| out.write_all(&bytes))
    }

    pub fn finish(self, out: &mut dyn Write) -> io::Result<()> {
        self.zip.finish()?;
        self.packed.try_iter().try_for_each(|bytes| out.write_all(&bytes))
    }
}
