// The kinetic exchange under Osher's solver. The Rust twin says how the face and the cell share it.

// What a cell keeps of its reconstruction.
struct FaceOffsets {
    // β and u·(u′ − u⁰) at the two faces.
    betas: Pair,
    slips: Pair,
    start_velocity: real,
    predictor_step: real,
}

fn face_offsets(lower: Mixture, center: Mixture, upper: Mixture, start: Vector, sweep: Sweep) -> FaceOffsets {
    let velocity = with_normal(start, center.velocity.x);
    return FaceOffsets(
        Pair(first_fraction(lower.mass), first_fraction(upper.mass)),
        Pair(dot(velocity, lower.velocity - start), dot(velocity, upper.velocity - start)),
        start.x,
        predictor_step(sweep),
    );
}

// What the slopes of β and p together add to the cell's work.
fn work_of_slopes(lower: Mixture, center: Mixture, upper: Mixture, betas: Pair) -> real {
    let products = (betas - first_fraction(center.mass)) * (Pair(lower.pressure, upper.pressure) - center.pressure);
    return (products.x - products.y) * center.velocity.x * 0.5;
}

// The cell's part.
fn kinetic_work(offsets: FaceOffsets, cell: Mixture, lower: Face, upper: Face) -> real {
    let start = with_normal(cell.velocity, offsets.start_velocity);
    return first_fluid_exchange(
        own_face_work(lower, offsets.slips.x, start, cell),
        own_face_work(upper, offsets.slips.y, start, cell),
        lower.flux.mass,
        upper.flux.mass,
        offsets.betas,
        cell.mass,
        offsets.predictor_step,
    );
}

fn own_face_work(face: Face, slip: real, start: Vector, cell: Mixture) -> FaceWork {
    let mass_flux = sum(face.flux.mass);
    return FaceWork(mass_flux, excess_work(face, start, cell.velocity, cell.pressure) - mass_flux * slip, slip);
}

// The work at `velocity` of the flux of momentum beyond a `pressure` and what moves at `carried`.
fn excess_work(face: Face, carried: Vector, velocity: Vector, pressure: real) -> real {
    let force = face.flux.momentum - carried * sum(face.flux.mass);
    return dot(velocity, with_normal(force, force.x - pressure));
}

// With the face's part.
fn with_kinetic_work(face: Face, left: FaceState, right: FaceState, star_pressure: real) -> Face {
    if !KINETIC_EXCHANGE {
        return face;
    }
    let rightward = sum(face.flux.mass) > 0.0;
    let downwind = select(left.state.velocity, right.state.velocity, rightward);
    let work = (first_fraction(right.state.mass) - first_fraction(left.state.mass)) * excess_work(face, downwind, downwind, star_pressure);
    return Face(face.flux, face.to_left + only(work, !rightward), face.to_right + only(work, rightward));
}
