//! What a command gives back: lines on the terminal, and an exit status.

use std::sync::atomic::{AtomicBool, Ordering};

/// Prints a line of results. A reader that has gone away, as `head` does, is no error.
macro_rules! show {
    ($($text:tt)*) => {{
        use std::io::Write;
        let _ = writeln!(std::io::stdout(), $($text)*);
    }};
}

/// Prints a line about the work. Of several ranks, only the root does.
macro_rules! tell {
    ($($text:tt)*) => {{
        use std::io::Write;
        if $crate::cli::terminal::prints() {
            let _ = writeln!(std::io::stderr(), $($text)*);
        }
    }};
}

/// How a command ended, if not by an error.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ending {
    Done = 0,
    OutOfTolerance = 1,
    Interrupted = 130,
}

static PRINTS: AtomicBool = AtomicBool::new(true);

/// Whether this rank is the one that reports.
pub fn prints() -> bool {
    PRINTS.load(Ordering::Relaxed)
}

pub fn set_prints(prints: bool) {
    PRINTS.store(prints, Ordering::Relaxed);
}
