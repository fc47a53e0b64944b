// The transport model with MUSCL or WENO reconstruction and three Runge-Kutta stages.

const FRICTION = RUNGE_KUTTA_FRICTION;

alias FaceState = RiemannState;

fn pack_face_state(state: FaceState) -> FaceStateValues {
    return pack_riemann_state(state);
}

fn unpack_face_state(values: FaceStateValues) -> FaceState {
    return unpack_riemann_state(values);
}

fn reconstruct(stencil: Stencil, sweep: Sweep) -> Reconstructed {
    let both = reconstruct_mixture(stencil, sweep);
    return Reconstructed(riemann_state(both.lower), riemann_state(both.upper), Interior(), both.fell_back);
}

fn face(left: RiemannState, right: RiemannState, sweep: Sweep) -> SolvedFace {
    return SolvedFace(first_order_face(left, right, right.state.pressure - left.state.pressure, sweep), false);
}
