//! Telling kinds of file by their first bytes.

/// Cameras' raw files begin as TIFFs do, and only their previews could be read.
const RAW: [&str; 7] = ["arw", "cr2", "dng", "nef", "orf", "pef", "rw2"];

/// The media type of a picture that a browser can show, and that can hold no script.
pub fn of_web_picture(start: &[u8]) -> Option<&'static str> {
    Some(match start {
        [0xFF, 0xD8, 0xFF, ..] => "image/jpeg",
        [0x89, b'P', b'N', b'G', ..] => "image/png",
        [b'G', b'I', b'F', b'8', ..] => "image/gif",
        _ if start.starts_with(b"RIFF") && start.get(8..12) == Some(b"WEBP") => "image/webp",
        _ => return None,
    })
}

pub(super) fn of_master(name: &str, start: &[u8]) -> Option<&'static str> {
    let extension = name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
    Some(match (start.get(..4)?, start.get(8..12).unwrap_or_default()) {
        ([0xFF, 0xD8, 0xFF, _] | b"\x89PNG", _) => of_web_picture(start)?,
        (b"II*\0" | b"MM\0*" | b"II+\0" | b"MM\0+", _) if !RAW.contains(&extension.as_str()) => "image/tiff",
        (b"%PDF", _) => "application/pdf",
        (b"RIFF" | b"RF64", b"WAVE") => "audio/wav",
        (b"FORM", b"AIFF" | b"AIFC") => "audio/aiff",
        (b"fLaC", _) => "audio/flac",
        (b"OggS", _) if extension != "ogv" => "audio/ogg",
        (_, b"M4A ") => "audio/mp4",
        ([b'I', b'D', b'3', _], _) => "audio/mpeg",
        ([0xFF, 0xE0..=0xFF, ..], _) if extension == "mp3" => "audio/mpeg",
        _ => return None,
    })
}
