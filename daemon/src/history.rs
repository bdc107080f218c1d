// SPDX-License-Identifier: Apache-2.0
//! Remembers every change of verdict, across restarts and updates.

mod ledger;
mod store;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use conformance_audit::Verdict;

use ledger::{Batch, Ledger};
pub use ledger::{BuildComparison, Change, Stamp, Transition};
use store::{Line, Store};

/// The size that the file never passes: some thousands of changes.
const MAX_FILE_BYTES: u64 = 256 * 1024;

/// The history and its file.
pub struct History {
    store: Store,
    max_file_bytes: u64,
    /// The verdicts before the oldest batch that is kept.
    baseline: Ledger,
    /// The verdicts after the newest.
    ledger: Ledger,
    batches: Arc<Vec<Arc<Batch>>>,
    /// How many of the newest batches the file lacks, after a failed write.
    unsaved: usize,
    write_error: Option<String>,
}

impl History {
    /// Loads the history kept in a folder. Whatever is wrong there, the result works, and its
    /// [`View::notes`] say what happened.
    pub fn open(folder: &Path) -> Self {
        Self::open_with_cap(folder, MAX_FILE_BYTES)
    }

    fn open_with_cap(folder: &Path, max_file_bytes: u64) -> Self {
        let (store, lines) = Store::open(folder, max_file_bytes);
        let (mut baseline, mut batches) = (Ledger::default(), Vec::new());
        for line in lines {
            match line {
                Line::Baseline(ledger) => baseline = ledger.into_owned(),
                Line::Batch(batch) => batches.push(Arc::new(batch.into_owned())),
            }
        }
        let mut ledger = baseline.clone();
        batches.retain(|batch| ledger.apply(batch));
        if store.lost_sequences() > 0 {
            let gap = ledger.gap(store.lost_sequences());
            ledger.apply(&gap);
            batches.push(Arc::new(gap));
        }
        let batches = Arc::new(batches);
        Self { store, max_file_bytes, baseline, ledger, batches, unsaved: 0, write_error: None }
    }

    /// Records how an audit's verdicts differ from the last ones. On return the changes are on
    /// the disk, unless [`View::notes`] says otherwise; then each later call tries again.
    pub fn record<'a>(
        &mut self,
        stamp: Stamp,
        verdicts: impl IntoIterator<Item = (&'a str, Verdict)>,
    ) {
        if let Some(batch) = self.ledger.difference(stamp, verdicts) {
            self.ledger.apply(&batch);
            Arc::make_mut(&mut self.batches).push(Arc::new(batch));
            self.unsaved += 1;
        }
        if self.unsaved == 0 && !self.store.is_damaged() {
            return;
        }
        match self.save() {
            Ok(()) => (self.unsaved, self.write_error) = (0, None),
            Err(error) => {
                if self.write_error.is_none() {
                    log::error!("cannot save the history: {error}");
                }
                self.write_error = Some(error.to_string());
            }
        }
    }

    fn save(&mut self) -> std::io::Result<()> {
        let saved = self.batches.len().saturating_sub(self.unsaved);
        let new_lines = store::encode(self.batches.iter().skip(saved).map(|b| Line::batch(b)))?;
        if self.store.can_append(new_lines.len()) {
            return self.store.append(&new_lines);
        }
        let mut lines = self.encode()?;
        if !self.store.fits(lines.len()) {
            self.forget_oldest(self.max_file_bytes / 2)?;
            lines = self.encode()?;
        }
        self.store.replace(&lines)
    }

    fn encode(&self) -> std::io::Result<Vec<u8>> {
        let batches = self.batches.iter().map(|batch| Line::batch(batch));
        store::encode(std::iter::once(Line::baseline(&self.baseline)).chain(batches))
    }

    /// Folds old batches into the baseline, until the rest take no more than `keep_bytes`.
    fn forget_oldest(&mut self, keep_bytes: u64) -> std::io::Result<()> {
        let (mut bytes, mut keep) = (0, 0);
        for batch in self.batches.iter().rev() {
            bytes += store::encode([Line::batch(batch)])?.len() as u64;
            if bytes > keep_bytes && keep > 0 {
                break;
            }
            keep += 1;
        }
        let forget = self.batches.len() - keep;
        for batch in Arc::make_mut(&mut self.batches).drain(..forget) {
            self.baseline.apply(&batch);
        }
        // The file still has the forgotten batches, so nothing may be added to it.
        self.store.close();
        Ok(())
    }

    /// The history as it stands, for readers that must not wait for a write.
    pub fn view(&self) -> View {
        let unsaved = self.write_error.iter().map(|error| {
            format!("The history cannot be saved: {error}. New changes wait in memory.")
        });
        View {
            batches: Arc::clone(&self.batches),
            comparison: self.ledger.comparison(),
            notes: self.store.damage_note().into_iter().chain(unsaved).collect(),
        }
    }
}

/// The history at one moment.
#[derive(Clone, Default)]
pub struct View {
    batches: Arc<Vec<Arc<Batch>>>,
    /// This build against the one before, once there has been an update.
    pub comparison: Option<BuildComparison>,
    /// What is wrong with the file, as sentences.
    pub notes: Vec<String>,
}

impl View {
    /// The changes with a greater sequence number, oldest first.
    pub fn after(&self, sequence: u64) -> impl Iterator<Item = Change<'_>> {
        let older = self.batches.partition_point(|batch| batch.last_sequence() <= sequence);
        let changes = self.batches.iter().skip(older).flat_map(|batch| batch.changes());
        changes.skip_while(move |change| change.sequence <= sequence)
    }

    /// The oldest change that is kept, or 0.
    pub fn oldest_sequence(&self) -> u64 {
        self.after(0).next().map_or(0, |change| change.sequence)
    }

    /// The newest change, or 0.
    pub fn last_sequence(&self) -> u64 {
        let newest = self.batches.iter().rev().find(|batch| batch.changes().next().is_some());
        newest.map_or(0, |batch| batch.last_sequence())
    }
}
