//! Whether the system will grant more memory. It is asked first, since it answers a request beyond
//! a limit by ending the process.

mod cap;
mod cgroup;

use crate::error::{Error, Result};
use crate::grid::Grid;
use cap::{Cap, figure, figure_in};
use std::fs::read_to_string;

/// Address space that a thread reserves and mostly leaves untouched: its stack, and glibc's arena.
const STACK_BYTES: usize = (2 << 20) + (64 << 10);
const ARENA_BYTES: usize = 64 << 20;

const LIMITS: &str = "/proc/self/limits";

/// Bytes that are yet to be allocated.
pub struct Need {
    pub by_process: usize,
    /// By all the ranks on this machine.
    pub by_node: usize,
    /// How many threads are yet to start.
    pub threads: usize,
}

impl Need {
    pub fn of(bytes: usize) -> Self {
        Self { by_process: bytes, by_node: bytes, threads: 0 }
    }

    /// Refuses a grid whose need is beyond the machine, the job's cgroup or a `ulimit`.
    pub fn check(&self, grid: &Grid) -> Result<()> {
        let or_threads = if self.threads > 2 { " or `--threads`" } else { "" };
        self.shortfall().map_or(Ok(()), |shortfall| {
            Err(Error::Input(format!(
                "domain.cells: {} cells need {shortfall}. Use fewer `--cells`{or_threads}, or a larger allowance of \
                 memory",
                grid.size_text(),
            )))
        })
    }

    /// If it is beyond any of those, how much it comes to and what it is beyond.
    pub fn shortfall(&self) -> Option<String> {
        let refuse = |needed: usize, limit: String| {
            format!("{} of memory, which is more than {limit}", size_text(needed))
        };
        let Some(installed) = figure("/proc/meminfo", "MemTotal:") else {
            // Where the system does not say how much it has, it is asked whether it would grant this.
            let asked = Vec::<u8>::new().try_reserve_exact(self.by_node);
            return asked.err().map(|_| refuse(self.by_node, "this machine has".into()));
        };
        let status = read_to_string("/proc/self/status").unwrap_or_default();
        let cap = |bytes, key| Cap { bytes, used: figure_in(&status, key).unwrap_or(0) };
        let with_stacks = self.by_process + self.threads * STACK_BYTES;
        let mut caps = vec![(cap(installed, "VmRSS:"), self.by_node, "this machine has")];
        caps.extend(cgroup::caps().map(|cap| (cap, self.by_node, "the job's cgroup allows")));
        if let Some(bytes) = figure(LIMITS, "Max data size") {
            caps.push((cap(bytes, "VmData:"), with_stacks, "`ulimit -d` allows"));
        }
        if let Some(bytes) = address_space() {
            let arenas = (arenas_within(bytes) - 1).min(self.threads) * ARENA_BYTES;
            caps.push((cap(bytes, "VmSize:"), with_stacks + arenas, "`ulimit -v` allows"));
        }
        let (cap, more, source) =
            caps.into_iter().find(|(cap, more, _)| cap.used.saturating_add(*more) > cap.bytes)?;
        Some(refuse(cap.used + more, format!("the {} that {source}", size_text(cap.bytes))))
    }
}

/// What this process holds now, or 0 if the system does not say.
pub fn resident() -> usize {
    figure("/proc/self/status", "VmRSS:").unwrap_or(0)
}

/// The limit that `ulimit -v` sets.
fn address_space() -> Option<usize> {
    figure(LIMITS, "Max address space")
}

fn arenas_within(address_space: usize) -> usize {
    1 + address_space / (16 * ARENA_BYTES)
}

/// Keeps glibc's allocator to what [`Need`] counts. Call it before any thread starts.
pub fn tune_allocator() {
    // SAFETY: these only set its parameters.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        // It would else keep freed snapshots and rasters of up to 32 MiB, in each thread.
        libc::mallopt(libc::M_MMAP_THRESHOLD, 2 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 512 << 10);
        if let Some(Ok(count)) = address_space().map(|bytes| arenas_within(bytes).try_into()) {
            libc::mallopt(libc::M_ARENA_MAX, count);
        }
    }
}

/// Returns the pages that glibc's allocator keeps unused in each thread's arena.
pub fn release_unused() {
    // SAFETY: it touches no memory that is in use.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}

fn size_text(bytes: usize) -> String {
    match bytes as f64 / f64::from(1 << 20) {
        mebibytes if mebibytes < 1e4 => format!("{mebibytes:.0} MiB"),
        mebibytes => format!("{:.1} GiB", mebibytes / 1024.0),
    }
}
