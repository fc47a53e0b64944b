// The work of the force that keeps a cell's fluids at one velocity. The Rust twin has the equation.

struct FaceWork {
    mass_flux: real,
    pressure: real,
    slip: real,
}

// The part of a normal flux of momentum that is not carried at the contact's speed.
fn face_pressure(momentum_flux: real, mass_flux: real, contact: real) -> real {
    return momentum_flux - mass_flux * contact;
}

fn face_work(momentum_flux: real, mass_flux: real, velocity: Vector, start: Vector, center: Vector) -> FaceWork {
    return FaceWork(mass_flux, center.x * face_pressure(momentum_flux, mass_flux, velocity.x), dot(center, velocity - start));
}

fn work_on_fluid(work: FaceWork, mass_flux: real, at_face: real, in_cell: real) -> real {
    return (at_face - in_cell) * work.pressure + (mass_flux - in_cell * work.mass_flux) * work.slip;
}

fn predictor_step(sweep: Sweep) -> real {
    return only(sweep.dt_over_dx, HANCOCK);
}

fn exchanging_mass(mass: real, mass_fluxes: Pair, predictor_step: real) -> real {
    return max(mass + (mass_fluxes.x - mass_fluxes.y) * predictor_step, ZERO);
}

// What one fluid gains along an axis, for each unit of Δt/Δx.
fn kinetic_exchange(lower: FaceWork, upper: FaceWork, mass_fluxes: Pair, at_faces: Pair, in_cell: real) -> real {
    return work_on_fluid(upper, mass_fluxes.y, at_faces.y, in_cell) - work_on_fluid(lower, mass_fluxes.x, at_faces.x, in_cell);
}

// The same for the first of two fluids, from both fluids' fluxes of mass `below` and `above`.
fn first_fluid_exchange(lower: FaceWork, upper: FaceWork, below: Pair, above: Pair, at_faces: Pair, mass: Pair, predictor_step: real) -> real {
    let fluxes = Pair(below.x, above.x);
    let masses = Pair(exchanging_mass(mass.x, fluxes, predictor_step), exchanging_mass(mass.y, Pair(below.y, above.y), predictor_step));
    return kinetic_exchange(lower, upper, fluxes, at_faces, first_fraction(masses));
}
