// What holds for any number of fluids at one pressure and one velocity. The model defines `Mixture`,
// with `density`, `masses`, `volume_fractions` and `mixture_of`.

const NEGATIVE_MASS_TOLERANCE = 1e-6;
const KINETIC_ROUNDINGS = 8.0;
const MIN_ALPHA = 1e-20;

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
