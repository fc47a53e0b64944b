//! A spherical bubble in a weakly compressible liquid (Keller and Miksis, J. Acoust. Soc. Am. 68, 1980).
//!
//! ```text
//!   (1 − Ṙ/c) R R̈ + (3 − Ṙ/c) Ṙ²/2 = (1 + Ṙ/c) Δp/ρ + R Δṗ/(ρc),      Δp = p_gas − p∞(t)
//! ```

#[derive(Clone, Copy)]
pub struct Bubble {
    /// Both at the start. The gas is adiabatic.
    pub radius: f64,
    pub gas_pressure: f64,
    pub gamma: f64,
    /// The liquid's.
    pub density: f64,
    pub sound_speed: f64,
}

impl Bubble {
    /// At the times 0, `step`, 2 `step` and so on, by the midpoint rule. `speed` is Ṙ at the start.
    pub fn radii(
        self,
        far_pressure: impl Fn(f64) -> f64,
        speed: f64,
        step: f64,
    ) -> impl Iterator<Item = f64> {
        let rates = move |time: f64, [radius, speed]: [f64; 2]| {
            let (gas, mach) = (
                self.gas_pressure * (self.radius / radius).powf(3.0 * self.gamma),
                speed / self.sound_speed,
            );
            let rise = -3.0 * self.gamma * gas * speed / radius
                - (far_pressure(time + step) - far_pressure(time - step)) / (2.0 * step);
            let push = ((1.0 + mach) * (gas - far_pressure(time))
                + radius * rise / self.sound_speed)
                / self.density;
            [speed, (push - 0.5 * (3.0 - mach) * speed * speed) / ((1.0 - mach) * radius)]
        };
        (0..).scan([self.radius, speed], move |state, n: u32| {
            let (time, start) = (f64::from(n) * step, *state);
            let after = |rates: [f64; 2], span: f64| [0, 1].map(|k| start[k] + span * rates[k]);
            *state = after(rates(time + 0.5 * step, after(rates(time, start), 0.5 * step)), step);
            Some(start[0])
        })
    }
}
