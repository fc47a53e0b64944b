//! One measured number, beside what it should be.

#[derive(Debug, Clone)]
pub struct Measurement {
    pub what: String,
    /// NaN where the fields did not show the thing to be measured.
    pub ours: f64,
    /// The number to compare with, and whose it is.
    pub expected: Option<(f64, &'static str)>,
    pub rule: Rule,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Rule {
    /// This share of the expected value.
    Within(f64),
    AtMost(f64),
    AtLeast(f64),
    /// Shown, but not counted. Only for a figure that has no value to compare with.
    Reported,
}

impl Measurement {
    pub fn new(what: impl Into<String>, ours: f64, rule: Rule) -> Self {
        Self { what: what.into(), ours, expected: None, rule }
    }

    pub fn paper(self, value: f64) -> Self {
        Self { expected: Some((value, "paper")), ..self }
    }

    pub fn exact(self, value: f64) -> Self {
        Self { expected: Some((value, "exact")), ..self }
    }

    pub fn experiment(self, value: f64) -> Self {
        Self { expected: Some((value, "experiment")), ..self }
    }

    /// With the name of the run that it comes from.
    pub fn of(self, run: &str) -> Self {
        Self { what: format!("{run}: {}", self.what), ..self }
    }

    /// Ours less the expected value, as a share of that.
    pub fn deviation(&self) -> Option<f64> {
        self.expected.map(|(expected, _)| (self.ours - expected) / expected.abs())
    }

    /// `None` if it is only reported. A NaN meets no rule, and a comparison needs a rule to be met.
    pub fn is_met(&self) -> Option<bool> {
        match self.rule {
            Rule::Within(share) => Some(self.deviation().is_some_and(|off| off.abs() <= share)),
            Rule::AtMost(limit) => Some(self.ours <= limit),
            Rule::AtLeast(limit) => Some(self.ours >= limit),
            Rule::Reported => self.expected.map(|_| false),
        }
    }
}
