// For a `stage` kernel that takes every face as weak, and so needs half the registers. It stamps
// each tile that has a strong face or a bad state, and the `strong` kernel then does those again.

@group(0) @binding(8) var<storage, read_write> stamps: array<u32>;

const DEFERS = true;

fn takes_tile(tile: u32) -> bool {
    return clock.tries == 1u;
}

fn conclude_tile(tile: u32) {
    if is_deferred {
        stamps[tile] = pass_stamp();
    }
}
