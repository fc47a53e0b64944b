//! When to write again a file that covers the whole run and cannot be appended to.
//!
//! Writing it at every snapshot would cost the square of their number. So each snapshot earns each
//! such file an allowance of bytes, and a file waits until its allowance covers its size.

use super::folder::Folder;
use crate::error::Result;
use std::collections::HashMap;

/// A snapshot earns this many bytes, so that a small file never waits, and a share of its own.
const FLAT_BYTES: u64 = 8 << 10;
const SHARE_DIVISOR: u64 = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Urgency {
    Now,
    WhenEarned,
}

#[derive(Default)]
pub struct Rewrites {
    earned: u64,
    /// What must have been earned before each file's next write.
    due: HashMap<String, u64>,
}

impl Rewrites {
    pub fn earn(&mut self, snapshot_bytes: u64) {
        self.earned += FLAT_BYTES + snapshot_bytes / SHARE_DIVISOR;
    }

    /// Calls `write` unless the file is to wait.
    pub fn write(
        &mut self,
        folder: &Folder,
        name: &str,
        urgency: Urgency,
        write: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        if urgency == Urgency::Now || self.due.get(name).is_none_or(|&due| due <= self.earned) {
            write()?;
            self.due.insert(name.into(), self.earned + folder.size_of(name));
        }
        Ok(())
    }
}
