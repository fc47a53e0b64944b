// Keeps a strong shock from carrying a volume with no mass. The Rust twin says why.

const MAX_MASSLESS_ALPHA = 1e-4;
const MAX_DENSITY_CONTRAST = 1e6;

// What each fluid gains along one axis, for each unit of Δt/Δx.
fn massless_work(stencil: Stencil, p_inf: PerFluid) -> PerFluid {
    let cell = unpack_primitive(stencil[REACH]);
    let per_density = 1.0 / density(cell);
    var shares = masses(cell);
    var volumes = volume_fractions(cell);
    for (var i = 0u; i < FLUIDS; i++) {
        shares[i] *= per_density;
        volumes[i] = max(volumes[i] - MAX_MASSLESS_ALPHA - shares[i] * MAX_DENSITY_CONTRAST, ZERO);
    }
    let whole = sum_of(volumes);
    var work: PerFluid;
    if SHOCK_FIX && whole > 0.0 {
        // Below the π of the fluids that have the mass, the volume is a cavity, and is left alone.
        var above = cell.pressure;
        for (var i = 0u; i < FLUIDS; i++) {
            above -= only(shares[i] * p_inf[i], p_inf[i] > 0.0);
        }
        let compression = max(stencil[REACH - 1u][0] - stencil[REACH + 1u][0], ZERO) * 0.5;
        let rate = max(above, ZERO) * compression;
        for (var i = 0u; i < FLUIDS; i++) {
            work[i] = (whole * shares[i] - volumes[i]) * rate;
        }
    }
    return work;
}
