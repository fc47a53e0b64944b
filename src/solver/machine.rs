//! What this machine has, as far as its system says.

/// How many threads each of the machine's `ranks` ranks should take.
pub fn threads(ranks: usize) -> usize {
    // A launcher may or may not have bound this rank to a share of the processors already.
    let allowed = std::thread::available_parallelism().map_or(1, usize::from);
    let listed = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let installed = listed.lines().filter(|line| line.starts_with("processor")).count();
    (installed.max(allowed) / ranks).clamp(1, allowed)
}
