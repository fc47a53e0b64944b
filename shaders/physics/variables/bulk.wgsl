// What holds for any number of fluids at one pressure and one velocity. The model defines `Mixture`,
// with `density`, `masses`, `volume_fractions` and `mixture_of`.

const NEGATIVE_MASS_TOLERANCE = 1e-6;
const KINETIC_ROUNDINGS = 8.0;
const MIN_ALPHA = 1e-20;
const MAX_MASSLESS_ALPHA = 1e-4;
const MAX_DENSITY_CONTRAST = 1e8;

fn specific_kinetic_energy(state: Mixture) -> real {
    return dot(state.velocity, state.velocity) * 0.5;
}

// The total energy less the kinetic. Within a few roundings of zero it is taken as positive.
fn internal_part(total: real, kinetic: real) -> real {
    let noise = kinetic * (KINETIC_ROUNDINGS * EPSILON);
    return select(total - kinetic, noise, abs(total - kinetic) < noise);
}

fn mixture_acoustics(cell: Mixture, axis: u32, sound: real) -> array<Acoustic, 2> {
    let both = Acoustic(cell.pressure, cell.velocity[axis], density(cell) * sound);
    return array(both, both);
}

// The share of a fluid's `volume` that is beyond the limit. `whole` is the cell's volume in the same units.
fn massless_share(volume: real, whole: real, mass: real, all_mass: real) -> real {
    let limit = (max(mass, ZERO) * MAX_DENSITY_CONTRAST + all_mass * MAX_MASSLESS_ALPHA) * whole;
    if volume * all_mass > limit && limit > 0.0 {
        return 1.0 - limit / (volume * all_mass);
    }
    return ZERO;
}
