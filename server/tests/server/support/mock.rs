use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

/// A server on loopback that answers as it is told.
pub struct Mock {
    pub url: String,
    pub port: u16,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Mock {
    /// `answer` is given each request's path and query, and returns the whole reply; an empty one drops the connection.
    pub fn start(mut answer: impl FnMut(&str) -> String + Send + 'static) -> Mock {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (port, requests) = (listener.local_addr().unwrap().port(), Arc::<Mutex<Vec<String>>>::default());
        let log = requests.clone();
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let head: Vec<_> =
                    BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
                let target = head.first().and_then(|line| line.split(' ').nth(1)).unwrap_or_default();
                log.lock().unwrap().push(head.join("\n"));
                let _ = stream.write_all(answer(target).as_bytes());
            }
        });
        Mock { url: format!("http://127.0.0.1:{port}"), port, requests }
    }

    /// Each with its headers.
    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}

/// `status` may go on with header lines.
pub fn http(status: &str, body: &str) -> String {
    format!("HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len())
}
