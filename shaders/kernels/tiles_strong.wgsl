// For the `strong` kernel. It takes the tiles that `stage` has stamped, and all tiles in a retry.

@group(0) @binding(8) var<storage, read> stamps: array<u32>;

const DEFERS = false;

fn takes_tile(tile: u32) -> bool {
    return clock.tries > 1u || stamps[tile] == pass_stamp();
}

fn conclude_tile(tile: u32) {}
