//! A thread that draws and writes, so that stepping goes on meanwhile.

use crate::error::{Error, Result};
use crate::output::Recorder;
use std::sync::mpsc::{Receiver, Sender, channel};

type Job = Box<dyn FnOnce(&mut Recorder) -> Result<()> + Send>;

pub struct OutputThread {
    /// `None` once the thread has been told to end.
    jobs: Option<Sender<Job>>,
    results: Receiver<Result<()>>,
    pending: usize,
}

impl OutputThread {
    pub fn new(mut recorder: Recorder) -> Self {
        let (jobs, queue) = channel::<Job>();
        let (done, results) = channel();
        std::thread::spawn(move || {
            let _ = queue.into_iter().try_for_each(|job| done.send(job(&mut recorder)));
            // The folder's lock goes before `done` does, which is what `drop` waits for.
            drop(recorder);
        });
        Self { jobs: Some(jobs), results, pending: 0 }
    }

    /// Queues a job. Fails if an earlier one has.
    pub fn queue(
        &mut self,
        job: impl FnOnce(&mut Recorder) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        self.jobs.as_ref().ok_or_else(gone)?.send(Box::new(job)).map_err(|_| gone())?;
        self.pending += 1;
        while let Ok(result) = self.results.try_recv() {
            self.pending -= 1;
            result?;
        }
        Ok(())
    }

    /// Waits for all queued jobs, and gives the first failure among them.
    pub fn wait(&mut self) -> Result<()> {
        let mut outcome = Ok(());
        for _ in 0..std::mem::take(&mut self.pending) {
            outcome = outcome.and(self.results.recv().map_err(|_| gone())?);
        }
        outcome
    }
}

impl Drop for OutputThread {
    fn drop(&mut self) {
        self.jobs = None;
        self.results.iter().for_each(drop);
    }
}

fn gone() -> Error {
    Error::Run("the thread that writes the results has ended".into())
}
