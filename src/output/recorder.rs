//! Writes a run into its folder as it goes.

use super::folder::Folder;
use super::history::{History, Sample};
use super::picture::Scene;
use super::rewrites::{Rewrites, Urgency};
use super::summary::{Outcome, SnapshotEntry, Status, Summary};
use super::{data, names, parallel, report};
use crate::case::Case;
use crate::case::plan::Format;
use crate::error::Result;
use crate::snapshot::Snapshot;
use std::io::Write;

/// Writes the file of this name.
type Writing<'a> = Box<dyn FnOnce(&str) -> Result<()> + Send + 'a>;

pub struct Recorder {
    folder: Folder,
    case: Case,
    scene: Scene,
    summary: Summary,
    history: History,
    rewrites: Rewrites,
    /// For the report while the run goes.
    latest_picture: Option<Picture>,
}

enum Picture {
    /// The name of its file.
    Saved(String),
    Png(Vec<u8>),
}

impl Recorder {
    /// Begins a run's record, with `summary.json` and `case.json`.
    pub fn new(folder: Folder, case: &Case, initial: &Snapshot, status: &Status) -> Result<Self> {
        let summary = Summary::new(case, status.clone());
        Self::begin(folder, case, initial, summary, History::new(case))
    }

    /// Takes up a record at a checkpoint, whose step is `status.steps`. What was written after
    /// the checkpoint is removed, since the run is about to write it again. [`Self::save`] comes next.
    pub fn resume(
        folder: Folder,
        case: &Case,
        initial: &Snapshot,
        status: &Status,
    ) -> Result<Self> {
        let earlier = Summary::read(folder.path())?;
        let history = History::reload(case, folder.path(), status.steps, earlier.status.precision)?;
        let mut summary = Summary::new(case, status.clone());
        let kept = earlier.snapshots.into_iter().take_while(|entry| entry.step <= status.steps);
        summary.snapshots = kept.collect();
        summary.files = earlier.files;
        // The plots and the report describe the earlier end of the run.
        let is_outdated =
            |name: &str| name == names::REPORT || name == names::SERIES || name.ends_with(".png");
        let (outdated, current) = summary.files.into_iter().partition(|name| is_outdated(name));
        let outdated: Vec<String> = outdated;
        summary.files = current;

        let (files, count) = (folder.own_files()?, summary.snapshots.len());
        let recorder = Self::begin(folder, case, initial, summary, history)?;
        for name in files {
            let is_later = names::of_snapshot(&name).is_some_and(|(_, number)| number >= count);
            if is_later || name == names::REPORT || outdated.contains(&name) {
                recorder.folder.remove(&name)?;
            }
        }
        Ok(recorder)
    }

    /// Records that a run could not start. The results of one that was to be resumed stay listed.
    pub fn failed_to_start(folder: &Folder, case: &Case, status: Status) -> Result<()> {
        match Summary::read(folder.path()) {
            Ok(mut summary) => {
                (summary.status.outcome, summary.status.message) = (status.outcome, status.message);
                folder.write_summary(&summary)
            }
            Err(_) => write_summary_and_case(folder, &mut Summary::new(case, status), case),
        }
    }

    fn begin(
        folder: Folder,
        case: &Case,
        initial: &Snapshot,
        mut summary: Summary,
        history: History,
    ) -> Result<Self> {
        write_summary_and_case(&folder, &mut summary, case)?;
        let scene = Scene::new(case).outlining(initial);
        Ok(Self {
            folder,
            case: case.clone(),
            scene,
            summary,
            history,
            rewrites: Rewrites::default(),
            latest_picture: None,
        })
    }

    /// Writes the next numbered files; [`Self::save`] then lists them. A snapshot of the same step
    /// and time as the last replaces it. `exact` is drawn under the profiles of a 1D run.
    pub fn write_snapshot(&mut self, snapshot: &Snapshot, exact: Option<&Snapshot>) -> Result<()> {
        let entries = &mut self.summary.snapshots;
        let repeats =
            |last: &SnapshotEntry| (last.step, last.time) == (snapshot.step, snapshot.time);
        let number = entries.len() - usize::from(entries.last().is_some_and(repeats));
        let (folder, formats) = (&self.folder, &self.case.output.formats);
        let mut writes: Vec<(String, Writing)> = Vec::new();
        for codec in
            formats.iter().filter_map(|&format| data::Codec::of(format, snapshot.tree().is_some()))
        {
            let write = move |name: &str| codec.save(folder, name, snapshot);
            writes.push((codec.file_name(number), Box::new(write)));
        }
        if formats.contains(&Format::Png) {
            for (stem, draw) in self.scene.standard_pictures(snapshot, exact) {
                let write = move |name: &str| {
                    let image = draw();
                    folder.check(snapshot).and_then(|()| image.save(folder, name))
                };
                writes.push((names::numbered(&stem, number, "png"), Box::new(write)));
            }
        }
        let files = parallel::try_map(writes, |(name, write)| write(&name).map(|()| name))?;
        self.rewrites.earn(files.iter().map(|name| self.folder.size_of(name)).sum());
        let main = names::numbered(self.scene.main_stem(), number, "png");
        if files.contains(&main) {
            self.latest_picture = Some(Picture::Saved(main));
        }
        entries.truncate(number);
        entries.push(SnapshotEntry { time: snapshot.time, step: snapshot.step, files });
        Ok(())
    }

    /// Draws the picture that [`Self::show_progress`] shows, and saves nothing.
    pub fn preview(&mut self, snapshot: &Snapshot) {
        let png = self.scene.main_picture(snapshot, None).png();
        if let (Ok(png), Ok(())) = (png, snapshot.check()) {
            self.latest_picture = Some(Picture::Png(png));
        }
    }

    /// Writes the report of a run under way. The results do not need it, so a failure is passed over.
    pub fn show_progress(&self, status: &Status) {
        let png = match &self.latest_picture {
            Some(Picture::Saved(name)) => std::fs::read(self.folder.path().join(name)).ok(),
            Some(Picture::Png(png)) => Some(png.clone()),
            None => None,
        };
        let _ = report::live::write(&self.folder, &self.case, status, png.as_deref());
    }

    /// Keeps a sample for the next [`Self::save`]. One no later than the last is passed over.
    pub fn record_history(&mut self, sample: Sample) -> Result<()> {
        self.history.record(sample)
    }

    /// Brings the histories, the ParaView series and the summary up to date. Call it before each
    /// checkpoint: a resumed run knows only what was saved.
    pub fn save(&mut self, status: &Status) -> Result<()> {
        self.save_with(status, Urgency::Now)
    }

    /// The same after a snapshot, but a file that is large beside the snapshots may wait.
    pub fn keep_up(&mut self, status: &Status) -> Result<()> {
        self.save_with(status, Urgency::WhenEarned)
    }

    /// [`Self::save`], and then the plots of the histories and the report.
    pub fn finish(&mut self, status: &Status) -> Result<()> {
        // A run has not finished until its last file is there.
        let outcome = Some(status.outcome).filter(|&outcome| outcome != Outcome::Finished);
        let unfinished = Status { outcome: outcome.unwrap_or(Outcome::Running), ..status.clone() };
        let finished = self.save(&unfinished).and_then(|()| self.write_report(status));
        if let Err(error) = &finished {
            let earlier = status.message.clone().filter(|_| status.outcome == Outcome::Failed);
            let message = earlier.or_else(|| Some(error.to_string()));
            self.summary.update(&Status { outcome: Outcome::Failed, message, ..unfinished });
            // The first error is the one reported.
            let _ = self.folder.write_summary(&self.summary);
            self.show_progress(&self.summary.status);
        }
        finished
    }

    fn write_report(&mut self, status: &Status) -> Result<()> {
        for (name, image) in self.history.plots(&self.case.name, status.precision) {
            image.save(&self.folder, &name)?;
            self.summary.list(&name);
        }
        self.summary.update(status);
        report::write(&self.folder, &self.case, &self.summary)?;
        self.summary.list(names::REPORT);
        self.folder.write_summary(&self.summary)
    }

    fn save_with(&mut self, status: &Status, urgency: Urgency) -> Result<()> {
        let saved = self.save_series(status, urgency);
        // The summary is small, and may fit on a disk that the rest did not.
        let Self { folder, summary, rewrites, .. } = self;
        summary.update(status);
        saved.and(rewrites.write(folder, names::SUMMARY, urgency, || folder.write_summary(summary)))
    }

    fn save_series(&mut self, status: &Status, urgency: Urgency) -> Result<()> {
        let Self { folder, summary, rewrites, history, case, .. } = self;
        let codec = if case.refinement.is_some() { data::Codec::Vthb } else { data::Codec::Vti };
        rewrites.write(folder, names::SERIES, urgency, || {
            let members: Vec<_> = (summary.snapshots.iter().enumerate())
                .map(|(number, entry)| (entry, codec.file_name(number)))
                .filter(|(entry, name)| entry.files.contains(name))
                .map(|(entry, name)| (entry.time, name))
                .collect();
            if !members.is_empty() {
                folder.write_whole(names::SERIES, |writer| data::write_series(writer, &members))?;
                summary.list(names::SERIES);
            }
            Ok(())
        })?;
        history.save(folder, status.precision, rewrites, urgency, |name| summary.list(name))
    }
}

fn write_summary_and_case(folder: &Folder, summary: &mut Summary, case: &Case) -> Result<()> {
    summary.list(names::CASE);
    case.input_files().for_each(|file| summary.list(&file.name));
    folder.write_summary(summary)?;
    for file in
        case.input_files().filter(|file| folder.size_of(&file.name) != file.bytes.len() as u64)
    {
        folder.write_whole(&file.name, |writer| writer.write_all(&file.bytes))?;
    }
    folder.write_whole(names::CASE, |writer| writer.write_all(case.to_stored_json().as_bytes()))
}
