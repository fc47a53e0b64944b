//! Fluids and their equations of state.
//!
//! All four equations of state are cases of Shyue's (2006) eq. 8, with covolume b and stiffness π:
//!
//!   ρe = (1 − bρ)(p + π)/(γ − 1) + π,    c² = γ (p + π) / (ρ (1 − bρ)).
//!
//! A Tait liquid is moreover tied to one isentrope (his eq. 3).

/// An equation of state.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Eos {
    /// `cv` matters only to models with a temperature.
    Ideal {
        gamma: f64,
        cv: Option<f64>,
    },
    Stiffened {
        gamma: f64,
        p_inf: f64,
    },
    NobleAbel {
        gamma: f64,
        covolume: f64,
    },
    Tait {
        gamma: f64,
        b: f64,
        reference_density: f64,
        reference_pressure: f64,
    },
}

impl Eos {
    /// Its name in a case file.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Ideal { .. } => "ideal",
            Self::Stiffened { .. } => "stiffened",
            Self::NobleAbel { .. } => "noble-abel",
            Self::Tait { .. } => "tait",
        }
    }

    pub fn gamma(&self) -> f64 {
        match *self {
            Self::Ideal { gamma, .. }
            | Self::Stiffened { gamma, .. }
            | Self::NobleAbel { gamma, .. }
            | Self::Tait { gamma, .. } => gamma,
        }
    }

    /// π: the fluid holds any pressure above −π.
    pub fn p_inf(&self) -> f64 {
        match *self {
            Self::Stiffened { p_inf, .. } => p_inf,
            Self::Tait { b, .. } => b,
            _ => 0.0,
        }
    }

    pub fn covolume(&self) -> f64 {
        match *self {
            Self::NobleAbel { covolume, .. } => covolume,
            _ => 0.0,
        }
    }

    /// ρe, the internal energy in a unit volume of this fluid.
    pub fn internal_energy(&self, density: f64, pressure: f64) -> f64 {
        let free_volume = 1.0 - self.covolume() * density;
        free_volume * (pressure + self.p_inf()) / (self.gamma() - 1.0) + self.p_inf()
    }

    /// ρc².
    pub fn bulk_modulus(&self, density: f64, pressure: f64) -> f64 {
        self.gamma() * (pressure + self.p_inf()) / (1.0 - self.covolume() * density)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Fluid {
    pub name: String,
    pub eos: Eos,
}
