//! Seeded random cases with known solutions, under default settings and under `hancock`.

mod drops;
mod fluids;
mod materials;
mod mixtures;
mod shocks;
mod sweep;
#[cfg(test)]
mod tests;
mod tubes;
mod two_phase;

use super::study::{Paper, Study};
use serde_json::{Value, json};
use sweep::Sweep;

pub const PAPER: Paper = Paper {
    name: "robustness",
    citation: "our own",
    studies: &[
        Study {
            name: "random-tubes",
            place: "10,000 seeds",
            run: |runner| tubes::SWEEP.run(runner, 10_000),
        },
        Study {
            name: "random-drops",
            place: "320 seeds",
            run: |runner| drops::SWEEP.run(runner, 320),
        },
        Study {
            name: "random-shocks",
            place: "320 seeds",
            run: |runner| shocks::SWEEP.run(runner, 320),
        },
        Study {
            name: "random-two-phase",
            place: "400 seeds",
            run: |runner| two_phase::SWEEP.run(runner, 400),
        },
        Study {
            name: "random-materials",
            place: "2,100 seeds",
            run: |runner| materials::SWEEP.run(runner, 2100),
        },
        Study {
            name: "random-mixtures",
            place: "1,600 seeds",
            run: |runner| mixtures::SWEEP.run(runner, 1600),
        },
        Study {
            name: "random-schemes",
            place: "600 seeds",
            run: |runner| drops::UNDER_ANY_SCHEME.run(runner, 600),
        },
        Study {
            name: "random-tubes-hancock",
            place: "10,000 seeds",
            run: |runner| {
                Sweep { case: |seed| (tubes::SWEEP.case)(seed).map(with_hancock), ..tubes::SWEEP }
                    .run(runner, 10_000)
            },
        },
        Study {
            name: "random-drops-hancock",
            place: "320 seeds",
            run: |runner| {
                Sweep { case: |seed| (drops::SWEEP.case)(seed).map(with_hancock), ..drops::SWEEP }
                    .run(runner, 320)
            },
        },
        Study {
            name: "random-shocks-hancock",
            place: "320 seeds",
            run: |runner| {
                Sweep { case: |seed| (shocks::SWEEP.case)(seed).map(with_hancock), ..shocks::SWEEP }
                    .run(runner, 320)
            },
        },
        Study {
            name: "random-materials-hancock",
            place: "2,100 seeds",
            run: |runner| {
                Sweep {
                    case: |seed| (materials::SWEEP.case)(seed).map(with_hancock),
                    ..materials::SWEEP
                }
                .run(runner, 2100)
            },
        },
    ],
};

fn with_hancock(mut case: Value) -> Value {
    case["scheme"] = json!({"stepper": "hancock"});
    case
}
