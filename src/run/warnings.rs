//! A run's warnings, each kept once and told once.

use super::request::Event;

#[derive(Default)]
pub struct Warnings {
    all: Vec<String>,
    /// How many of them the caller has been told.
    told: usize,
}

impl Warnings {
    /// Passes over a warning that differs from an earlier one only in its numbers.
    pub fn extend(&mut self, warnings: impl IntoIterator<Item = String>) {
        for warning in warnings {
            if !self.all.iter().any(|known| words(known).eq(words(&warning))) {
                self.all.push(warning);
            }
        }
    }

    pub fn all(&self) -> &[String] {
        &self.all
    }

    pub fn tell(&mut self, notify: &mut dyn FnMut(Event)) {
        self.all[self.told..].iter().for_each(|warning| notify(Event::Warning(warning)));
        self.told = self.all.len();
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_whitespace().filter(|word| !word.contains(|c: char| c.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_warning_is_told_once_whatever_its_figures() {
        let (mut warnings, mut told) = (Warnings::default(), Vec::new());
        for text in ["12% fell back by step 7", "side x is closed", "1.5e1% fell back by step 90"] {
            warnings.extend([text.to_owned()]);
            warnings.tell(&mut |event| {
                if let Event::Warning(warning) = event {
                    told.push(warning.to_owned());
                }
            });
        }
        assert_eq!(told, ["12% fell back by step 7", "side x is closed"]);
        assert_eq!(warnings.all(), told);
    }
}
