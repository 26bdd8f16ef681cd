//! Latitude and longitude, as decimals or as degrees, minutes and seconds.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Axis {
    Latitude,
    Longitude,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Angle {
    pub degrees: f64,
    /// Known only where a compass letter says so.
    pub axis: Option<Axis>,
    pub sexagesimal: bool,
    /// The compass letter stands before the number.
    pub letter_first: bool,
}

impl Angle {
    pub fn decimal(&self) -> String {
        if !self.sexagesimal {
            return self.degrees.to_string();
        }
        let text = format!("{:.6}", self.degrees);
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

fn is_sign_or_space(c: char) -> bool {
    "°º'′’\"″”: ".contains(c)
}

/// One angle. A bare whole number is none, since it could be a year or a postal code.
pub fn angle(text: &str) -> Option<Angle> {
    let text = text.trim();
    let compass = ['N', 'S', 'E', 'W'];
    let letter_first = text.starts_with(compass);
    let letter = if letter_first { text.chars().next() } else { text.chars().last().filter(|c| compass.contains(c)) };
    let number = if letter_first { &text[1..] } else { &text[..text.len() - usize::from(letter.is_some())] }.trim();
    let unsigned = number.strip_prefix(['-', '−', '+']).unwrap_or(number);
    if !unsigned.chars().all(|c| c.is_ascii_digit() || c == '.' || is_sign_or_space(c)) {
        return None;
    }
    let parts = unsigned.split(is_sign_or_space).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let marked = letter.is_some() || unsigned.contains(['°', 'º']);
    let size = match parts[..] {
        [degrees] if marked || unsigned.contains('.') => degrees,
        [degrees, minutes] if marked && minutes < 60.0 => degrees + minutes / 60.0,
        [degrees, minutes, seconds] if marked && minutes < 60.0 && seconds < 60.0 => {
            degrees + minutes / 60.0 + seconds / 3600.0
        }
        _ => return None,
    };
    let negative = number.starts_with(['-', '−']) || matches!(letter, Some('S' | 'W'));
    (size < 1000.0).then(|| Angle {
        degrees: if negative { -size } else { size },
        axis: letter.map(|letter| if matches!(letter, 'N' | 'S') { Axis::Latitude } else { Axis::Longitude }),
        sexagesimal: parts.len() > 1,
        letter_first,
    })
}

/// Two angles, in the order written.
pub fn pair(text: &str) -> Option<(Angle, Angle)> {
    if text.len() > 64 || !text.bytes().any(|byte| byte.is_ascii_digit()) || text.contains(char::is_lowercase) {
        return None;
    }
    if let Some((first, second)) = text.split_once([',', '/']) {
        let whole = |part: &str| angle(part).or_else(|| angle(&format!("{}.0", part.trim())));
        return whole(first).zip(whole(second));
    }
    let cuts = text
        .char_indices()
        .map(|(at, _)| at)
        .filter(|at| text[*at..].starts_with([' ', 'E', 'W']) || text[..*at].ends_with(['N', 'S']));
    let mut readings = cuts.filter_map(|at| angle(&text[..at]).zip(angle(&text[at..])));
    readings.find(|(a, b)| {
        a.axis.is_some() == b.axis.is_some() && a.letter_first == b.letter_first && a.sexagesimal == b.sexagesimal
    })
}

pub fn is_longitude_first(first: &Angle, second: &Angle) -> bool {
    let by_size = first.degrees.abs() > 90.0 && first.degrees.abs() <= 180.0 && second.degrees.abs() <= 90.0;
    first.axis.map_or(by_size, |axis| axis == Axis::Longitude)
}

/// `43.618881, -116.215019`
pub fn latitude_first(first: &Angle, second: &Angle) -> String {
    let (latitude, longitude) = if is_longitude_first(first, second) { (second, first) } else { (first, second) };
    format!("{}, {}", latitude.decimal(), longitude.decimal())
}
