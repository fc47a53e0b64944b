//! A case's fluids and settings.

use super::saturation::PhaseChange;
use crate::catalog::Scheme;
use crate::eos::mixture::MixtureEos;
use crate::eos::tangent::Law;
use crate::fluid::{Eos, Fluid, MAX_FLUIDS};
use crate::reconstruction::limiter::Limiter;

#[derive(Debug, Clone)]
pub struct Multimaterial {
    pub(super) laws: [Law; MAX_FLUIDS],
    /// For what it shares with the models of two fluids.
    pub(super) eos: MixtureEos,
    /// Those of the case.
    pub(super) fluids: usize,
    /// Those that a cell stores. Beside a lone fluid is an absent one, as in the other models.
    pub count: usize,
    pub components: usize,
    /// Whether this is the six-equation model.
    pub(super) relaxes: bool,
    /// Whether it has the [`crate::kinetic_exchange`]. Ideal gases are stable without it.
    pub(super) exchanges: bool,
    pub limiter: Limiter,
    pub(super) shock_fix: bool,
    pub is_ideal: bool,
    pub(super) is_linear: bool,
    pub(super) has_tait: bool,
    pub(super) phase_change: Option<PhaseChange>,
}

impl Multimaterial {
    pub fn new(fluids: &[Fluid], scheme: &Scheme, dims: usize) -> Self {
        let any = |test: fn(&Eos) -> bool| fluids.iter().any(|fluid| test(&fluid.eos));
        let is_ideal = !any(|eos| !matches!(eos, Eos::Ideal { .. }));
        let laws = std::array::from_fn(|k| Law::new(fluids[k.min(fluids.len() - 1)].eos));
        let eos = MixtureEos::new(fluids);
        let mut limiter = Limiter::of(scheme, &eos);
        (limiter.interface_fix, limiter.flattening) = (true, scheme.shock_fix);
        limiter.spares_fast_shocks = is_ideal;
        let relaxes = scheme.method.model == "six-equation";
        Self {
            laws,
            eos,
            fluids: fluids.len(),
            count: fluids.len().max(2),
            components: dims.max(2),
            relaxes,
            exchanges: relaxes && !is_ideal,
            limiter,
            shock_fix: scheme.shock_fix,
            is_ideal,
            is_linear: laws.iter().all(Law::is_linear),
            has_tait: any(|eos| matches!(eos, Eos::Tait { .. })),
            phase_change: PhaseChange::new(fluids),
        }
    }

    /// Whether its law is linear, and no relaxation acts on it where it is pure.
    #[inline(always)]
    pub fn is_plain(&self, fluid: usize) -> bool {
        let law = &self.laws[fluid % MAX_FLUIDS];
        let may_boil = self.with_other_phase(1 << fluid) != 1 << fluid;
        law.is_linear() && !matches!(law.eos, Eos::Tait { .. }) && !may_boil
    }

    /// A copy that has such a fluid first, and that the compiler can keep in registers.
    #[inline(always)]
    pub fn as_plain(&self, fluid: usize) -> Self {
        let mut laws = self.laws;
        laws[0] = self.laws[fluid % MAX_FLUIDS];
        Self { laws, has_tait: false, phase_change: None, ..*self }
    }
}
