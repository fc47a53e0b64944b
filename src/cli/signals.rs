//! The signals by which a user or a scheduler asks a run to stop.
//!
//! Where a handler is refused, the signal ends the run as usual, and earlier files stay whole.

use super::terminal::Ending;
use signal_hook::consts::signal::*;
use signal_hook::flag;
use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub struct Signals {
    pub interrupted: Arc<AtomicBool>,
    /// Meanwhile there is nothing to save, so a signal ends the process at once.
    is_setting_up: Arc<AtomicBool>,
}

impl Signals {
    pub fn catch() -> Self {
        let signals = Self { interrupted: Arc::default(), is_setting_up: Arc::new(true.into()) };
        for signal in stop_signals() {
            let status = Ending::Interrupted as c_int;
            let _ =
                flag::register_conditional_shutdown(signal, status, signals.is_setting_up.clone());
            let _ = flag::register(signal, signals.interrupted.clone());
        }
        signals
    }

    /// From now on a signal only raises the flag.
    pub fn end_set_up(&self) {
        self.is_setting_up.store(false, Ordering::SeqCst);
    }
}

/// A limit on file size then fails the write, as a full disk does, and does not kill the process.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = flag::register(SIGXFSZ, Arc::default());
}

#[cfg(not(unix))]
fn stop_signals() -> Vec<c_int> {
    vec![SIGINT, SIGTERM]
}

#[cfg(unix)]
fn stop_signals() -> Vec<c_int> {
    let mut signals = vec![SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU];
    // SAFETY: zeros are a valid `sigaction`, and a null action only asks for the present one.
    let is_under_nohup = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    };
    signals.extend((!is_under_nohup).then_some(SIGHUP));
    signals
}
