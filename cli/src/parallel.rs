// SPDX-License-Identifier: Apache-2.0

//! Runs jobs on several threads and hands the results over in the jobs' order.

use std::num::NonZeroUsize;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread;

/// How far each thread may run ahead of a slow job. It bounds memory on a large fleet.
const LOOKAHEAD_PER_THREAD: usize = 32;

/// Calls `work` on each item, and gives `consume` an iterator over the results in order.
/// Work stops soon after `consume` returns. `threads` defaults to the number of processors.
pub fn map_in_order<T: Sync, R: Send, Out>(
    items: &[T],
    threads: Option<NonZeroUsize>,
    work: impl Fn(&T) -> R + Sync,
    consume: impl FnOnce(&mut dyn Iterator<Item = R>) -> Out,
) -> Out {
    let threads = match items.len() {
        0 | 1 => 1,
        jobs => threads
            .or_else(|| thread::available_parallelism().ok())
            .map_or(1, usize::from)
            .min(jobs),
    };
    if threads == 1 {
        return consume(&mut items.iter().map(work));
    }

    // A job's slot is queued as the job is taken, under one lock, so slots are in the jobs' order.
    let (slots, queue) = sync_channel(threads.saturating_mul(LOOKAHEAD_PER_THREAD));
    let jobs = Mutex::new(items.iter());
    let take = |slots: &SyncSender<_>| {
        let mut jobs = jobs.lock().unwrap_or_else(PoisonError::into_inner);
        let item = jobs.next()?;
        let (result, slot) = sync_channel(1);
        slots.send(slot).ok().map(|()| (item, result))
    };
    thread::scope(|scope| {
        for slots in std::iter::repeat_n(slots, threads) {
            let (take, work) = (&take, &work);
            scope.spawn(move || {
                while let Some((item, result)) = take(&slots) {
                    // Fails only once the consumer has left, which the next `take` notices.
                    let _ = result.send(work(item));
                }
            });
        }
        let mut results = queue.into_iter().map_while(|slot| slot.recv().ok());
        consume(&mut results)
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn results_keep_the_order_of_the_jobs() {
        let items: Vec<u32> = (0..1000).collect();
        let results: Vec<u32> =
            map_in_order(&items, NonZeroUsize::new(4), |n| n * 2, |results| results.collect());
        assert_eq!(results, (0..2000).step_by(2).collect::<Vec<_>>());
    }

    #[test]
    fn jobs_overlap() {
        // The barrier opens only when all three jobs are running at once.
        let barrier = Barrier::new(3);
        let leaders = map_in_order(
            &[(); 3],
            NonZeroUsize::new(3),
            |()| barrier.wait().is_leader(),
            |results| results.filter(|leader| *leader).count(),
        );
        assert_eq!(leaders, 1);
    }

    #[test]
    fn work_stops_when_the_consumer_leaves() {
        let started = AtomicUsize::new(0);
        let work = |(): &()| started.fetch_add(1, Ordering::Relaxed);
        map_in_order(&[(); 10_000], NonZeroUsize::new(2), work, |results| results.next());
        assert!(started.into_inner() <= 2 * LOOKAHEAD_PER_THREAD + 3);
    }
}
