//! Colour maps, and the colours of curves and fluids.

use super::canvas::Color;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, with a grey and a violet.
const DISTINCT: [Color; 8] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [120, 120, 120],
    [70, 25, 120],
];

/// The colour of the curve or the fluid of this number.
pub fn distinct(number: usize) -> Color {
    DISTINCT[number % DISTINCT.len()]
}

/// All but `turbo` change evenly in lightness.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Palette {
    Viridis,
    Inferno,
    Magma,
    Plasma,
    Cividis,
    Turbo,
    Blues,
    #[value(alias = "grey")]
    Gray,
    BlueRed,
    PurpleOrange,
}

impl Palette {
    /// So many colours, from the low end to the high.
    pub fn colors(self, count: usize) -> Vec<Color> {
        (0..count).map(|index| self.at(index as f64 / (count - 1) as f64)).collect()
    }

    /// At this share of the way.
    pub fn at(self, share: f64) -> Color {
        let (gradient, share) = match self {
            Self::Viridis => (colorous::VIRIDIS, share),
            Self::Inferno => (colorous::INFERNO, share),
            Self::Magma => (colorous::MAGMA, share),
            Self::Plasma => (colorous::PLASMA, share),
            Self::Cividis => (colorous::CIVIDIS, share),
            Self::Turbo => (colorous::TURBO, share),
            Self::Blues => (colorous::BLUES, share),
            Self::BlueRed => (colorous::RED_BLUE, 1.0 - share),
            Self::PurpleOrange => (colorous::PURPLE_ORANGE, share),
            Self::Gray => return [(255.0 * share).round() as u8; 3],
        };
        gradient.eval_continuous(share).as_array()
    }

    /// A colour for lines that the map itself does not contain.
    pub fn contrast(self) -> Color {
        match self {
            Self::Gray | Self::Blues | Self::Viridis | Self::Cividis => [235, 55, 50],
            Self::Inferno | Self::Magma | Self::Plasma => [120, 220, 255],
            Self::Turbo | Self::BlueRed | Self::PurpleOrange => [60; 3],
        }
    }
}
