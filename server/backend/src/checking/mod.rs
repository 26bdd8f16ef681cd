//! Checking sources without a database: one thread reads while others check, and the order of the input is kept.

mod json;
mod parallel;
mod report;
mod totals;

use std::io::Write;
use std::mem::take;
use std::ops::ControlFlow;

use cardwright_core::neighbours::{Carries, Census};
use cardwright_core::{Circumstances, Neighbours, Profile, Record, check_among};
use cardwright_formats::{Incoming, Item};

pub use report::{Report, printable};
pub use totals::Totals;

use self::parallel::InOrder;
use crate::Result;
use crate::jobs::sources::{Arrival, Reading};
use crate::store::url_hash;

/// Small enough to stay in a core's cache between reading and checking.
const CHUNK_BYTES: usize = 80_000;

/// Records, each with its identifier.
type Records = Vec<(String, Record, Circumstances)>;
type Chunk = (Records, Neighbours);
/// What to print for a chunk, and what it adds to the totals.
type Checked = (Vec<u8>, Totals);

/// `hear` is given whatever is not a record, and `advance` the number of records just written to `out`.
pub fn check_sources(
    reading: &Reading,
    report: Report,
    out: &mut dyn Write,
    hear: &mut dyn FnMut(Arrival),
    advance: &dyn Fn(u64),
) -> Result<Totals> {
    report.write_head(&mut *out)?;
    let (mut totals, mut file, mut urls) = (Totals::default(), String::new(), foldhash::HashSet::default());
    let mut print = |checked: Vec<(Result<Checked>, Chunk)>| {
        checked.into_iter().try_for_each(|(checked, _)| {
            let (text, counted) = checked?;
            advance(counted.records.unsigned_abs());
            totals.absorb(counted);
            Ok(out.write_all(&text)?)
        })
    };
    // The records come back, since memory is freed soonest by the thread that allocated it.
    let work = |records: Chunk| (check_all(report, &records, &reading.profile), records);
    // Reading is two fifths of the work, so it cannot feed many helpers.
    let helpers = std::thread::available_parallelism().map_or(0, |cores| cores.get().min(4) - 1);
    std::thread::scope(|scope| -> Result<()> {
        let mut checking = InOrder::new(scope, helpers, &work);
        let (mut chunk, mut bytes, mut printed) = (Vec::new(), 0, Ok(()));
        let (mut census, mut source) = (Census::default(), Carries::Elements);
        let among = |records: Records, census: &Census, source: Carries| {
            let neighbours = census.around(records.iter().map(|(_, record, _)| record), source);
            (records, neighbours)
        };
        let read = reading.read(&mut |arrival| {
            bytes += arrival.bytes();
            let is_pause = arrival.is_pause();
            if let Arrival::Item(Item::Record(Incoming { id, record, parent, position, carries, .. })) = arrival {
                census.add(&record);
                source = source.max(carries);
                let is_page = parent.is_some();
                let url_shared = !is_page && url_hash(&record).is_some_and(|hash| !urls.insert(hash));
                let id = id.unwrap_or_else(|| format!("{file}{position}"));
                chunk.push((id, record, Circumstances { url_shared, is_page }));
            } else {
                if let Arrival::Item(Item::File(name)) = &arrival {
                    file.clone_from(name);
                }
                hear(arrival);
            }
            if bytes > CHUNK_BYTES || is_pause {
                bytes = 0;
                let mut ready = checking.add(among(take(&mut chunk), &census, source));
                ready.extend(if is_pause { checking.finish() } else { Vec::new() });
                printed = print(ready);
            }
            if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        printed?;
        // What was read before a fault is still reported.
        print(checking.add(among(chunk, &census, source)))?;
        print(checking.finish()).and(read)
    })?;
    Ok(totals)
}

fn check_all(report: Report, (records, neighbours): &Chunk, profile: &Profile) -> Result<Checked> {
    let (mut out, mut totals) = (Vec::with_capacity(CHUNK_BYTES), Totals::default());
    for (id, record, circumstances) in records {
        let findings = check_among(record, profile, *circumstances, neighbours);
        totals.add(&findings);
        report.write(&mut out, id, record, findings, profile)?;
    }
    Ok((out, totals))
}
