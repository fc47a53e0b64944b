// Finds the extremes that a picture is scaled by. `maxima` starts at zero.

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3<u32>, @builtin(num_workgroups) groups: vec3<u32>) {
    for (var number = id.x; number < CELL_COUNT; number += groups.x * THREADS) {
        let cell = vec3(i32(number)) / vec3(1, CELLS.x, CELLS.x * CELLS.y) % CELLS;
        if is_solid(cell) {
            continue;
        }
        if view.is_schlieren == 1u {
            measure_gradients(cell);
        } else {
            raise(NEGATED_LOW, -value_at(view.field, cell));
            raise(HIGH, value_at(view.field, cell));
        }
    }
}
