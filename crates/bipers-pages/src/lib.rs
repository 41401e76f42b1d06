//! The system's allocator, with large blocks on huge pages.
//!
//! The engine reads large arrays at random, and so waits on page tables. Most Linux systems give huge
//! pages only to those who ask, as NumPy does. docs/benchmarks.md has the gain.

// An allocator cannot be written without it.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

/// To be named as a program's `#[global_allocator]`.
#[derive(Debug)]
pub struct HugePages;

// SAFETY: every call goes to `System` as it came, and advice changes no byte of a block.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advise(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advise(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advise(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
fn advise(block: *mut u8, size: usize) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if size >= 4 << 20 && !block.is_null() {
        // The advice covers whole pages, or it would split the mapping, which then could not grow in
        // place.
        // SAFETY: these calls touch no memory, and a refusal only leaves the pages small.
        unsafe {
            let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE).max(1) as usize;
            libc::madvise(block.wrapping_sub(before).cast(), before + size, libc::MADV_HUGEPAGE);
        }
    }
    block
}
