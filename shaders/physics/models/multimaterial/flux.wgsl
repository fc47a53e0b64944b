// The fluxes through a face, and a cell's residual.

fn face(lower: FaceState, upper: FaceState, sweep: Sweep) -> SolvedFace {
    if sweep.troubled {
        return SolvedFace(fallback_face(lower, upper), false);
    }
    let slow = for_low_mach(lower.waves, upper.waves);
    let left = with_normal_velocity(lower.waves, slow.velocities.x);
    let right = with_normal_velocity(upper.waves, slow.velocities.y);
    let a = left.state;
    let b = right.state;
    let speeds = wave_speeds(left, right);
    let hllc = hllc_flux(speeds, a, b);
    let rubbed = hllc_friction(left, right, slow.pressure_jump, stepper_friction(HANCOCK));
    var through: Face;
    through.velocity = with_normal(hllc.upwind.velocity, speeds.contact);
    through.rightward = only(ONE, speeds.contact > 0.0);
    let mass_flux = density(hllc.upwind) * hllc.volume_flux;
    let pressure = select(hllc.star_pressure, face_pressure(hllc.momentum.x, mass_flux, speeds.contact), KINETIC_EXCHANGE);
    var rubbing = ZERO;
    for (var i = 0u; i < FLUIDS; i++) {
        let alpha = hllc.upwind.alpha[i];
        let enthalpy = select(upper.internal[i], lower.internal[i], speeds.contact > 0.0) + alpha * hllc.upwind.pressure;
        let shares = Pair(share_of(a.mass[i], density(a)), share_of(b.mass[i], density(b)));
        // A fluid rubs only against itself.
        let share = only(min(shares.x, shares.y), SHOCK_FIX);
        rubbing += share;
        through.flux.mass[i] = hllc.upwind.mass[i] * hllc.volume_flux;
        through.flux.alpha[i] = alpha * speeds.contact;
        through.flux.energy[i] = enthalpy * hllc.volume_flux + hllc.upwind.mass[i] * energy_per_mass(hllc)
            + alpha * (hllc.volume_flux - speeds.contact) * OFFSET_BY_ALPHA[i] + rubbed.energy * share;
        let jump = ((b.alpha[i] - shares.y) * b.pressure - (a.alpha[i] - shares.x) * a.pressure) + (shares.y - shares.x) * pressure;
        through.work[i] = only(speeds.contact * jump, RELAXES);
    }
    through.flux.momentum = hllc.momentum + rubbed.momentum * rubbing;
    return SolvedFace(through, false);
}

fn flux(state: FaceState) -> State {
    let cell = state.waves.state;
    var own = conserved(state);
    for (var i = 0u; i < FLUIDS; i++) {
        own.energy[i] += cell.alpha[i] * cell.pressure;
    }
    own = times(own, cell.velocity.x);
    own.momentum.x += cell.pressure;
    return own;
}

fn fallback_face(left: FaceState, right: FaceState) -> Face {
    let a = left.waves.state;
    let b = right.waves.state;
    let velocity = (a.velocity + b.velocity) * 0.5;
    var work: PerFluid;
    for (var i = 0u; i < FLUIDS; i++) {
        let share = (share_of(a.mass[i], density(a)) + share_of(b.mass[i], density(b))) * 0.5;
        work[i] = only(velocity.x * ((b.alpha[i] - share) * b.pressure - (a.alpha[i] - share) * a.pressure), RELAXES);
    }
    let speed = max_wave_speed(left.waves, right.waves);
    return Face(real(0.5), work, rusanov(flux(left), flux(right), conserved(left), conserved(right), speed), velocity);
}

// Each fluid's kinetic exchange.
fn kinetic_work(cell: Mixture, interior: Interior, lower: Face, upper: Face) -> PerFluid {
    let start = with_normal(cell.velocity, interior.start_velocity);
    let below = face_work(lower.flux.momentum.x, sum_of(lower.flux.mass), lower.velocity, start, cell.velocity);
    let above = face_work(upper.flux.momentum.x, sum_of(upper.flux.mass), upper.velocity, start, cell.velocity);
    var mass: PerFluid;
    for (var i = 0u; i < FLUIDS; i++) {
        mass[i] = exchanging_mass(cell.mass[i], Pair(lower.flux.mass[i], upper.flux.mass[i]), interior.predictor_step);
    }
    var work: PerFluid;
    for (var i = 0u; i < FLUIDS; i++) {
        let shares = Pair(interior.lower_shares[i], interior.upper_shares[i]);
        work[i] = kinetic_exchange(below, above, Pair(lower.flux.mass[i], upper.flux.mass[i]), shares, share_of(mass[i], sum_of(mass)));
    }
    return work;
}

fn residual(cell: Mixture, interior: Interior, lower: Face, upper: Face) -> State {
    var change = minus(lower.flux, upper.flux);
    var kinetic: PerFluid;
    if KINETIC_EXCHANGE {
        kinetic = kinetic_work(cell, interior, lower, upper);
    }
    for (var i = 0u; i < FLUIDS; i++) {
        change.alpha[i] = advection(cell.alpha[i], vec2(lower.flux.alpha[i], lower.velocity.x), vec2(upper.flux.alpha[i], upper.velocity.x));
        change.energy[i] -= cell.alpha[i] * (upper.velocity.x - lower.velocity.x) * OFFSET_BY_ALPHA[i];
        if RELAXES {
            change.energy[i] += lower.work[i] * lower.rightward + upper.work[i] * (1.0 - upper.rightward) + interior.work[i] + kinetic[i];
        }
    }
    return change;
}

fn geometric_source(cell: Mixture, lower: Face, upper: Face, area_change: vec2<real>) -> State {
    var source = area_source(cell.pressure, lower.flux, upper.flux, area_change);
    source.momentum.x += axis_force(density(cell), cell.velocity.x, area_change);
    for (var i = 0u; i < FLUIDS; i++) {
        source.energy[i] += source.alpha[i] * OFFSET_BY_ALPHA[i];
        source.alpha[i] = ZERO;
    }
    return source;
}
