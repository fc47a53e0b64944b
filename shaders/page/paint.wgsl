// Draws the picture: a colour map of one layer of cells, or in 1D a curve.

struct Picture {
    // The values at the ends of the colour bar, or of a curve's axis.
    range: vec2<f32>,
    // RGBA, from the top left.
    pixels: array<u32>,
}

@group(0) @binding(3) var<storage, read> colors: array<u32>;
@group(0) @binding(4) var<storage, read_write> picture: Picture;

const CURVE_COLOR = vec4(0.0, 0.447, 0.698, 1.0);
const BODY_COLOR = vec4(178.0, 168.0, 152.0, 255.0) / 255.0;
// In pixels.
const CURVE_RADIUS = 2.2;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= PIXELS.x * PIXELS.y {
        return;
    }
    let range = shown_range();
    if id.x == 0u {
        picture.range = range;
    }
    let pixel = vec2(f32(id.x % PIXELS.x), f32(PIXELS.y - 1u - id.x / PIXELS.x)) + 0.5;
    // Counted from the window's corner, and then folded at a symmetry boundary.
    let place = vec2<i32>(pixel / vec2<f32>(PIXELS) * vec2<f32>(WINDOW_CELLS)) + WINDOW_START;
    let folded = min(max(place, -1 - place), 2 * CELLS.xy - 1 - place);
    let cell = vec3(clamp(folded, vec2(0), CELLS.xy - 1), i32(view.layer));
    if is_solid(cell) {
        picture.pixels[id.x] = pack4x8unorm(BODY_COLOR);
        return;
    }
    if DIMS == 1u && view.is_schlieren == 0u {
        picture.pixels[id.x] = pack4x8unorm(mix(vec4(1.0), CURVE_COLOR, curve_coverage(pixel, range)));
        return;
    }
    var share = (value_at(view.field, cell) - range.x) / (range.y - range.x);
    if view.is_schlieren == 1u {
        share = schlieren(cell);
    }
    picture.pixels[id.x] = colors[view.palette * PALETTE_LEN + u32(round(saturate(share) * f32(PALETTE_LEN - 1u)))];
}

// As in the program's pictures, a uniform field looks uniform and a volume fraction runs from 0 to 1.
fn shown_range() -> vec2<f32> {
    var range = vec2(-maximum(NEGATED_LOW), maximum(HIGH));
    let magnitude = max(abs(range.x), abs(range.y));
    if view.is_schlieren == 1u || magnitude == 0.0 || (view.field >= ALPHAS && range.y - range.x > 0.5) {
        range = vec2(0.0, 1.0);
    } else if range.y - range.x <= 64.0 * EPSILON * magnitude {
        range += vec2(-0.01, 0.01) * magnitude;
    }
    return range + vec2(-0.06, 0.06) * (range.y - range.x) * f32(DIMS == 1u);
}

// The curve passes through the cells' centres.
fn curve_coverage(pixel: vec2<f32>, range: vec2<f32>) -> f32 {
    let ends = (pixel.x + vec2(-CURVE_RADIUS, CURVE_RADIUS)) / f32(PIXELS.x) * f32(CELLS.x) - 0.5;
    let inside = clamp(ends, vec2(0.0), vec2(f32(CELLS.x - 1)));
    let at_ends = vec2(interpolated(inside.x), interpolated(inside.y));
    var span = vec2(min(at_ends.x, at_ends.y), max(at_ends.x, at_ends.y));
    for (var index = i32(ceil(inside.x)); index <= i32(inside.y); index++) {
        let value = value_at(view.field, vec3(index, 0, 0));
        span = vec2(min(span.x, value), max(span.y, value));
    }
    let heights = (span - range.x) / (range.y - range.x) * f32(PIXELS.y);
    return saturate(CURVE_RADIUS + 0.5 - max(heights.x - pixel.y, pixel.y - heights.y));
}

fn interpolated(index: f32) -> f32 {
    let below = vec3(i32(index), 0, 0);
    let above = min(below + vec3(1, 0, 0), CELLS - 1);
    return mix(value_at(view.field, below), value_at(view.field, above), fract(index));
}
