//! Sharing work among threads while keeping its order.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, SyncSender, TrySendError, channel, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread::Scope;

/// Results that may wait behind a slow one.
const MOST_PENDING: usize = 10;

/// The thread that hands out the work does some itself when the helpers are behind, so that no core idles.
pub struct InOrder<'scope, T, R> {
    work: &'scope (dyn Fn(T) -> R + Sync),
    queue: SyncSender<(T, Sender<R>)>,
    pending: VecDeque<Receiver<R>>,
}

impl<'scope, T: Send + 'scope, R: Send + 'scope> InOrder<'scope, T, R> {
    pub fn new(scope: &'scope Scope<'scope, '_>, helpers: usize, work: &'scope (dyn Fn(T) -> R + Sync)) -> Self {
        let (queue, waiting) = sync_channel::<(T, Sender<R>)>(2 * helpers);
        let waiting = Arc::new(Mutex::new(waiting));
        for waiting in std::iter::repeat_n(waiting, helpers) {
            let next = move || waiting.lock().ok()?.recv().ok();
            scope
                .spawn(move || std::iter::from_fn(next).try_for_each(|(input, reply)| reply.send(work(input))).is_ok());
        }
        InOrder { work, queue, pending: VecDeque::new() }
    }

    /// Returns the results that are ready.
    pub fn add(&mut self, input: T) -> Vec<R> {
        let (reply, result) = channel();
        if let Err(TrySendError::Full((input, reply)) | TrySendError::Disconnected((input, reply))) =
            self.queue.try_send((input, reply))
        {
            let _ = reply.send((self.work)(input));
        }
        self.pending.push_back(result);
        let next = || {
            let first = self.pending.front()?;
            let result = if self.pending.len() > MOST_PENDING { first.recv().ok() } else { first.try_recv().ok() };
            result.inspect(|_| drop(self.pending.pop_front()))
        };
        std::iter::from_fn(next).collect()
    }

    /// Waits for all the rest.
    pub fn finish(&mut self) -> Vec<R> {
        self.pending.drain(..).map_while(|result| result.recv().ok()).collect()
    }
}

#[test]
fn results_keep_their_order_however_long_each_takes() {
    let work = |number: u64| {
        std::thread::sleep(std::time::Duration::from_micros(number * 7919 % 900));
        number * 2
    };
    for helpers in [0, 1, 3] {
        std::thread::scope(|scope| {
            let mut shared = InOrder::new(scope, helpers, &work);
            let mut results: Vec<u64> = (0..200).flat_map(|number| shared.add(number)).collect();
            results.extend(shared.finish());
            assert_eq!(results, (0..400).step_by(2).collect::<Vec<_>>());
        });
    }
}
