//! Pictures of the history: totals and probes against time, and x–t diagrams.

use super::line::LineHistory;
use super::table::Table;
use super::{History, probe_column};
use crate::grid::AXIS_NAMES;
use crate::output::draw::{
    Chart, Heading, Image, Interval, Label, Map, Panel, Plot, Raster, Series, Span, Style,
};
use crate::output::names;
use crate::output::picture::{field_coloring, field_label};
use crate::snapshot::Precision;

const VELOCITY: [&str; 3] = ["u", "v", "w"];

/// What rounding does to a total: so many ε at once, and a random walk of so many in each step.
const ROUNDINGS: f64 = 64.0;
const ROUNDINGS_IN_A_STEP: f64 = 4.0;

const PLOTTED_BODIES: usize = 4;
const PLOTTED_PROBES: usize = 7;

impl History {
    /// Each picture with the name of its file, drawn as it is asked for.
    pub fn plots<'a>(
        &'a self,
        case: &'a str,
        precision: Precision,
    ) -> impl Iterator<Item = (String, Image)> + 'a {
        let mut charts = Vec::new();
        if !self.totals.times.is_empty() {
            charts.push((names::HISTORY_PLOT, self.totals_chart(case, precision)));
        }
        if !self.probes.times.is_empty() && !self.probe_names.is_empty() {
            charts.push((names::PROBES_PLOT, self.probes_chart(case, precision)));
        }
        let diagrams = self.lines.iter().filter(|line| line.times.len() > 1).map(move |line| {
            let [_, name] = line.file_names();
            (name, self.diagram(line, case, precision).draw(None))
        });
        charts.into_iter().map(|(name, chart)| (name.into(), chart.draw(None))).chain(diagrams)
    }

    pub(in crate::output) fn totals_chart(&self, case: &str, precision: Precision) -> Chart {
        let (table, units) = (&self.totals, self.units);
        let steps = table.last_step().unwrap_or(0) as f64;
        let rounding = precision.epsilon() * (ROUNDINGS + ROUNDINGS_IN_A_STEP * steps.sqrt());
        let plot = |label: Label, columns: &[(&str, String)], scale: f64| {
            plot(table, label, columns, precision).flat_within(rounding, scale)
        };
        let extremes = |name: &str| {
            let columns = [("least", format!("min_{name}")), ("greatest", format!("max_{name}"))];
            plot(units.unit(name).named(name), &columns, 0.0)
        };
        let of_fluid = |stem: &str, fluid: &str| {
            let label = units.unit(stem).named(format!("{stem} of {fluid}"));
            plot(label, &[("", format!("{stem}_{fluid}"))], 0.0)
        };
        let momenta: Vec<_> = AXIS_NAMES[..self.dims]
            .iter()
            .map(|&axis| (axis, format!("momentum_{axis}")))
            .collect();

        // A momentum or a speed that should be zero has the rounding of the flow's own speeds.
        let largest =
            |column: &str| table.points(column).fold(0.0, |most, [_, v]| v.abs().max(most));
        let mass: f64 = self.fluids.iter().map(|fluid| largest(&format!("mass_{fluid}"))).sum();
        let speed =
            largest("max_speed").max((largest("max_pressure") / largest("max_density")).sqrt());

        let mut plots: Vec<_> = self.fluids.iter().map(|fluid| of_fluid("mass", fluid)).collect();
        plots.push(plot(units.unit("momentum").named("momentum"), &momenta, mass * speed));
        plots.push(plot(units.unit("energy").named("total energy"), &[("", "energy".into())], 0.0));
        plots.extend([extremes("density"), extremes("pressure")]);
        let fastest = units.unit("speed").named("greatest speed");
        plots.push(plot(fastest, &[("", "max_speed".into())], speed));
        plots.extend(self.fluids.iter().skip(1).map(|fluid| of_fluid("volume", fluid)));
        plots.extend(self.bodies.iter().take(PLOTTED_BODIES).map(|body| {
            let columns: Vec<_> = AXIS_NAMES[..self.dims]
                .iter()
                .map(|&axis| (axis, format!("force_{body}_{axis}")))
                .collect();
            plot(units.unit("force").named(format!("force on {body}")), &columns, 0.0)
        }));
        self.chart(table, format!("{case}: totals and extremes"), plots)
    }

    fn chart(&self, table: &Table, title: String, plots: Vec<Plot>) -> Chart {
        let range = Interval::of(table.times.iter().copied()).opened(Precision::F64);
        let label = self.units.time().named("t");
        Chart { heading: Heading { title, time: None }, label, range, plots }
    }

    fn probes_chart(&self, case: &str, precision: Precision) -> Chart {
        let shown = &self.probe_names[..self.probe_names.len().min(PLOTTED_PROBES)];
        let plots = self.pictured_fields(&VELOCITY[..self.dims]).into_iter().map(|field| {
            let columns: Vec<_> =
                shown.iter().map(|probe| (probe.as_str(), probe_column(probe, &field))).collect();
            plot(&self.probes, field_label(&field, self.units), &columns, precision)
        });
        let title = match self.probe_names.len() {
            all if all > shown.len() => {
                format!("{case}: the first {} of {all} probes", shown.len())
            }
            _ => format!("{case}: probes"),
        };
        self.chart(&self.probes, title, plots.collect())
    }

    pub(super) fn pictured_fields(&self, velocity: &[&str]) -> Vec<String> {
        let bulk = [&["density"], velocity, &["pressure"]].concat().into_iter().map(String::from);
        bulk.chain(self.fluids.iter().skip(1).map(|fluid| format!("alpha_{fluid}"))).collect()
    }

    fn diagram(&self, line: &LineHistory, case: &str, precision: Precision) -> Map {
        let path = &line.path;
        let longest =
            (0..self.dims).max_by(|&a, &b| path.reach(a).total_cmp(&path.reach(b))).unwrap_or(0);
        let (label, points, ends) = if path.reach(longest) == path.length() {
            (AXIS_NAMES[longest], path.coordinates(longest), path.ends.map(|end| end[longest]))
        } else {
            ("distance along the line", path.distances(), [0.0, path.length()])
        };
        let duration = Interval::of(line.times.iter().copied());
        let spans =
            [Span::around(&points, ends), Span::around(&line.times, [duration.low, duration.high])];

        let pictured = self.pictured_fields(&[VELOCITY[longest]]);
        let fields = line.fields.iter().filter(|(name, _)| pictured.contains(name));
        let panels = fields.map(|(name, values)| {
            let mut coloring =
                field_coloring(name, Interval::of(values.iter().copied()), self.units);
            coloring.range = coloring.range.opened(precision);
            let mut raster =
                Raster::new([points.len(), line.times.len()], spans.clone(), precision);
            raster.extend(values);
            Panel {
                blocks: Vec::new(),
                caption: String::new(),
                axes: [self.units.length().named(label), self.units.time().named("t")],
                view: [Interval::of(ends), duration],
                rasters: vec![raster],
                outline: Vec::new(),
                solid: None,
                coloring,
            }
        });
        let along = path.name.as_ref().map(|name| format!(" along {name}")).unwrap_or_default();
        let heading = Heading { title: format!("{case}: x–t diagram{along}"), time: None };
        Map { heading, panels: panels.collect(), to_scale: false }
    }
}

/// `columns` pairs each name in the legend with a column of the table.
fn plot(table: &Table, label: Label, columns: &[(&str, String)], precision: Precision) -> Plot {
    let series = columns.iter().enumerate().map(|(index, (name, column))| {
        Series::new(name, Style::Line(index), table.times.len(), table.points(column))
    });
    Plot::new(label, series.collect(), precision)
}
