//! The exact Riemann problem along x, for fluids that share one pressure and one velocity.
//!
//! ```text
//!   left ── shock or fan ── left star ── contact or vacuum ── right star ── shock or fan ── right
//! ```
//!
//! The star pressure is the one at which both waves leave the same velocity. It is sought as its
//! height p + π above the least pressure that all the fluids hold, which keeps its digits near a
//! vacuum. If the sides still part at that least pressure, a vacuum opens between them.

use super::isentrope::{DEEPEST, Isentrope};
use super::root::root;
use twofluid_physics::eos::hugoniot::Hugoniot;
use twofluid_physics::fluid::Eos;
use twofluid_physics::point::{Phase, Point, TwoFluidPoint};

pub struct Riemann {
    /// The left one and the right one.
    pub waves: [Wave; 2],
    pub has_vacuum: bool,
}

/// A shock or a fan.
pub struct Wave {
    side: Side,
    /// The state between it and the contact.
    pub star: TwoFluidPoint,
    /// The speeds of its outer and inner edges, which are one for a shock.
    pub head: f64,
    pub tail: f64,
    /// That of the star state along the isentrope; zero for a shock.
    depth: f64,
}

/// One initial state, and the waves that can run into it.
pub struct Side {
    isentrope: Isentrope,
    /// −1 on the left and +1 on the right.
    direction: f64,
    /// The π that heights are measured with: the least on either side.
    p_inf: f64,
}

impl Riemann {
    /// `None` if the answer is beyond floating point.
    pub fn solve(eos: [Eos; 2], left: TwoFluidPoint, right: TwoFluidPoint) -> Option<Self> {
        let paths = [left, right].map(|state| Isentrope::new(eos, state));
        let p_inf = paths[0].p_inf.min(paths[1].p_inf);
        let [to_left, to_right] = paths;
        let sides = [(to_left, -1.0), (to_right, 1.0)].map(|(isentrope, direction)| Side {
            isentrope,
            direction,
            p_inf,
        });

        let scale = left.pressure().max(right.pressure()) + p_inf;
        let parting = right.velocity()[0] - left.velocity()[0];
        let gap = |level: f64| {
            let height = scale * level.exp();
            parting + sides[0].push(height) + sides[1].push(height)
        };
        let mut levels = std::iter::once(0.0).chain((0..10).map(|power| f64::from(1 << power)));
        let top = levels.find(|&level| gap(level) >= 0.0)?;
        let has_vacuum = gap(-DEEPEST) > 0.0;
        let height = scale * root(gap, -DEEPEST, top).exp();
        let waves = sides.map(|side| Wave::new(side, height));
        let is_finite = |wave: &Wave| (wave.head + wave.tail + wave.star.density()).is_finite();
        waves.iter().all(is_finite).then_some(Self { waves, has_vacuum })
    }

    /// The speeds of the two sides' last particles. They differ only around a vacuum.
    pub fn contact(&self) -> [f64; 2] {
        self.waves.each_ref().map(|wave| wave.star.0[0].velocity[0])
    }

    /// The state at x/t = `speed`. A vacuum has zero density, moves at `speed`, and has the
    /// pressure and volume fractions of its nearer edge.
    pub fn sample(&self, speed: f64) -> TwoFluidPoint {
        let [left, right] = self.contact();
        let wave = &self.waves[usize::from(speed >= 0.5 * (left + right))];
        if self.has_vacuum && left < speed && speed < right {
            let empty = |phase| Phase { density: 0.0, velocity: [speed, 0.0, 0.0], ..phase };
            return Point(wave.star.0.map(empty));
        }
        wave.sample(speed)
    }
}

impl Side {
    /// For a wave whose heights are measured with its own fluids' π.
    pub fn alone(eos: [Eos; 2], state: TwoFluidPoint, direction: f64) -> Self {
        let isentrope = Isentrope::new(eos, state);
        Self { p_inf: isentrope.p_inf, isentrope, direction }
    }

    /// The state behind the wave to this height.
    pub fn star(&self, height: f64) -> TwoFluidPoint {
        match self.rise(height) {
            rise if rise >= 0.0 => {
                let pressure = self.isentrope.start.pressure() + rise;
                self.hugoniot().behind(pressure, [self.direction, 0.0, 0.0])
            }
            _ => self.isentrope.state(self.depth(height), self.direction),
        }
    }

    fn hugoniot(&self) -> Hugoniot<'_, [Phase; 2]> {
        Hugoniot { eos: &self.isentrope.eos, ahead: &self.isentrope.start }
    }

    fn rise(&self, height: f64) -> f64 {
        height - (self.isentrope.start.pressure() + self.p_inf)
    }

    fn depth(&self, height: f64) -> f64 {
        (self.isentrope.height(0.0) / (height + (self.isentrope.p_inf - self.p_inf))).ln()
    }

    /// The velocity that the wave to this height adds, in the direction that it travels.
    fn push(&self, height: f64) -> f64 {
        match self.rise(height) {
            rise if rise >= 0.0 => self.hugoniot().velocity_jump(rise),
            _ => -self.isentrope.gain(self.depth(height)),
        }
    }

    /// u ± c at this depth of a fan.
    fn characteristic(&self, depth: f64) -> f64 {
        let path = &self.isentrope;
        path.start.velocity()[0] + self.direction * (path.sound_speed(depth) - path.gain(depth))
    }
}

impl Wave {
    pub fn new(side: Side, height: f64) -> Self {
        let (rise, outer, star) = (side.rise(height), side.isentrope.start, side.star(height));
        if rise >= 0.0 {
            let speed = outer.velocity()[0] + side.direction * side.hugoniot().speed(rise);
            return Self { side, star, head: speed, tail: speed, depth: 0.0 };
        }
        let depth = side.depth(height);
        let (head, tail) = (side.characteristic(0.0), side.characteristic(depth));
        Self { side, star, head, tail, depth }
    }

    /// The state that it runs into.
    pub fn outer(&self) -> TwoFluidPoint {
        self.side.isentrope.start
    }

    /// How much it changes the pressure and the velocity by.
    pub fn strength(&self) -> [f64; 2] {
        let (outer, star) = (self.outer().0[0], self.star.0[0]);
        [star.pressure - outer.pressure, star.velocity[0] - outer.velocity[0]].map(f64::abs)
    }

    /// Whether it is only what rounding leaves of no wave at all.
    pub fn is_rounding(&self) -> bool {
        self.strength()[0] < 1e-10 * self.side.isentrope.height(0.0)
    }

    pub fn sample(&self, speed: f64) -> TwoFluidPoint {
        let outward = self.side.direction;
        if outward * (speed - self.head) >= 0.0 {
            self.outer()
        } else if outward * (speed - self.tail) <= 0.0 {
            self.star
        } else {
            let lead = |depth| outward * (speed - self.side.characteristic(depth));
            self.side.isentrope.state(root(lead, 0.0, self.depth), outward)
        }
    }
}
