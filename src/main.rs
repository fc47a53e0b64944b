fn main() -> std::process::ExitCode {
    twofluid::command_line()
}

/// Grids that are too large are refused beforehand. This explains any other failed allocation,
/// which would abort.
#[cfg(target_os = "linux")]
mod allocator {
    use std::alloc::{GlobalAlloc, Layout, System};

    struct Explaining;

    #[global_allocator]
    static ALLOCATOR: Explaining = Explaining;

    fn granted(pointer: *mut u8) -> *mut u8 {
        const MESSAGE: &str = "error: out of memory. Earlier files are intact; raise `ulimit -v` or \
                               the job's memory to go on.\n";
        if pointer.is_null() {
            // SAFETY: neither call allocates, and the message outlives them.
            unsafe {
                libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
                libc::_exit(1);
            }
        }
        pointer
    }

    // SAFETY: every call goes to the system's allocator as it came.
    unsafe impl GlobalAlloc for Explaining {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            granted(unsafe { System.alloc(layout) })
        }

        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            granted(unsafe { System.alloc_zeroed(layout) })
        }

        unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            granted(unsafe { System.realloc(pointer, layout, size) })
        }

        unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
            unsafe { System.dealloc(pointer, layout) }
        }
    }
}
