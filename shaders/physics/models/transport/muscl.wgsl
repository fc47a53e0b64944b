// The transport model under reconstruction and three Runge-Kutta stages.

alias FaceState = Side;

fn pack_face_state(edge: FaceState) -> FaceStateValues {
    return pack_side(edge);
}

fn unpack_face_state(values: FaceStateValues) -> FaceState {
    return unpack_side(values);
}

fn reconstruct(stencil: Stencil, sweep: Sweep) -> Reconstructed {
    let both = reconstruct_mixture(stencil, sweep);
    return Reconstructed(side(both.lower), side(both.upper), Interior(), both.fell_back);
}

fn face(left: Side, right: Side, sweep: Sweep) -> SolvedFace {
    return SolvedFace(first_order_face(left, right, sweep), false);
}
