//! Puts the WGSL files together and specialises them to a case.

use crate::grid::Grid;
use crate::physics::model::{Constant, ShaderFile, shader_files};
use crate::snapshot::Precision;
use crate::solver::block::Block;
use crate::solver::engine::{MOST_HALVINGS, MOST_TRIES, Stepping};
use crate::solver::equations::Equations;
use std::fmt::Write;

const PHYSICS: &[ShaderFile] = shader_files![
    "physics/real.wgsl",
    "physics/record.wgsl",
    "physics/model.wgsl",
    "physics/geometry.wgsl"
];
const PLAIN_SIDE: &[ShaderFile] = shader_files!["physics/plain_side.wgsl"];
const STAGE: &[ShaderFile] =
    shader_files!["kernels/control.wgsl", "kernels/cells.wgsl", "kernels/stage.wgsl"];
const CLOCK: &[ShaderFile] = shader_files!["kernels/control.wgsl", "kernels/clock.wgsl"];
const F32: &[ShaderFile] = shader_files!["precision/f32.wgsl"];
const F64: &[ShaderFile] = shader_files!["precision/f64.wgsl"];

/// Tiles for one, two and three dimensions, the best first. With their rims they have at most 256
/// threads, which every adapter allows, and their rows are whole cache lines where they can be.
const TILES: [&[[usize; 3]]; 3] = [
    &[[192, 1, 1], [96, 1, 1], [48, 1, 1]],
    &[[16, 14, 1], [16, 6, 1], [8, 6, 1], [4, 4, 1]],
    &[[8, 5, 4], [8, 4, 4], [4, 4, 4], [4, 2, 2]],
];

/// The workgroup memory that tiles are sized for, in bytes: what desktop GPUs have at least, and
/// what WebGPU guarantees. With just two sizes, every kernel that a device can get is tested.
pub const DESKTOP_WORKGROUP_MEMORY: usize = 32 << 10;
pub const WEBGPU_WORKGROUP_MEMORY: usize = 16 << 10;

/// The larger of the two sizes that a device with these limits has.
pub fn workgroup_memory(limits: &wgpu::Limits) -> usize {
    if limits.max_compute_workgroup_storage_size as usize >= DESKTOP_WORKGROUP_MEMORY {
        DESKTOP_WORKGROUP_MEMORY
    } else {
        WEBGPU_WORKGROUP_MEMORY
    }
}

/// The cells that one workgroup updates.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tile {
    pub cells: [usize; 3],
    dims: usize,
}

impl Tile {
    pub fn owners(&self) -> usize {
        self.cells.iter().product()
    }

    /// How many lines of cells run along `axis`.
    pub fn lines(&self, axis: usize) -> usize {
        self.owners() / self.cells[axis]
    }

    fn most_lines(&self) -> usize {
        (0..self.dims).map(|axis| self.lines(axis)).max().unwrap_or(1)
    }
}

/// Everything that is fixed when the kernels are compiled.
pub struct Variant<'a> {
    pub equations: &'a dyn Equations,
    pub grid: Grid,
    pub stepping: Stepping,
    pub precision: Precision,
    /// The most workgroup memory that a kernel may use, in bytes.
    pub workgroup_memory: usize,
}

impl Variant<'_> {
    /// The best tile that fits. The last of each list fits the least that WebGPU allows.
    pub fn tile(&self) -> Tile {
        let (dims, sizes) = (self.grid.dims, self.equations.record_sizes());
        let fits = |tile: &Tile| {
            let slots = tile.owners() + 2 * self.equations.shape().ghosts * tile.most_lines();
            let threads = tile.owners() + 2 * tile.most_lines();
            let values = sizes.primitive * slots + sizes.edge.max(sizes.face) * threads;
            values * self.precision.bytes() <= self.workgroup_memory
        };
        let tiles = TILES[dims - 1].iter().map(|&cells| Tile { cells, dims });
        tiles
            .reduce(|best, next| if fits(&best) { best } else { next })
            .expect("every list has a tile")
    }

    /// The name and the WGSL of each kernel.
    pub fn kernels(&self) -> [(&'static str, String); 2] {
        [("stage", self.with_physics(STAGE)), ("clock", self.compose(&[CLOCK]))]
    }

    /// `kernel`, together with the model's functions.
    pub fn with_physics(&self, kernel: &[ShaderFile]) -> String {
        let sides = if self.equations.shapes_open_ghosts() { &[] } else { PLAIN_SIDE };
        self.compose(&[PHYSICS, sides, self.equations.shaders(), kernel])
    }

    fn compose(&self, groups: &[&[ShaderFile]]) -> String {
        // The precision comes first, because WGSL wants `enable` before all else.
        let precision = if self.precision == Precision::F32 { F32 } else { F64 };
        let mut text = String::new();
        for (path, source) in precision.iter().chain(groups.iter().copied().flatten()) {
            let _ = write!(text, "// ──── {path}\n\n{source}\n");
        }
        let _ = writeln!(
            text,
            "// ──── This case\n\nalias Vector = vec{}<real>;",
            self.equations.shape().components
        );
        for (name, value) in self.constants() {
            let _ = writeln!(text, "const {name} = {value};");
        }
        expand_array_aliases(text)
    }

    fn constants(&self) -> Vec<(&'static str, String)> {
        let (grid, tile) = (&self.grid, self.tile());
        let (shape, sizes) = (self.equations.shape(), self.equations.record_sizes());
        let passes = self.equations.passes(grid.dims);
        let block = Block::whole(grid, &Default::default());
        let radial = (0..grid.dims).find_map(|axis| Some((axis, block.radius(axis)?)));
        let (radial_axis, (radial_power, first_radius)) = radial.unwrap_or((3, (0, 0.0)));
        let counts = [
            ("DIMS", grid.dims),
            ("COMPONENTS", shape.components),
            ("REACH", shape.ghosts - 1),
            ("STATE_LEN", shape.variables),
            ("STATE_VECTORS", shape.vectors),
            ("RENEWED", shape.renewed as usize),
            ("PRIMITIVE_LEN", sizes.primitive),
            ("PRIMITIVE_VECTORS", sizes.primitive_vectors),
            ("EDGE_LEN", sizes.edge),
            ("FACE_LEN", sizes.face),
            ("MOST_LINES", tile.most_lines()),
            ("PASS_COUNT", passes.len()),
            ("MOST_TRIES", MOST_TRIES as usize),
            ("MOST_HALVINGS", MOST_HALVINGS as usize),
            ("RADIAL_AXIS", radial_axis),
            ("RADIAL_POWER", radial_power as usize),
        ];
        let others = [
            ("FIRST_RADIUS", Constant::Number(first_radius)),
            (
                "OPEN_FACTORS",
                Constant::Pair([false, true].map(|high| block.open_factor(radial_axis, high))),
            ),
            ("SHAPES_OPEN_GHOSTS", Constant::Flag(self.equations.shapes_open_ghosts())),
            ("CFL", Constant::Number(self.stepping.cfl)),
            ("SAFEGUARDS", Constant::Flag(self.stepping.safeguards)),
        ];
        let count = |count: usize| literal(Constant::Count(count));
        let number = |number: f64| literal(Constant::Number(number));
        let lists = [
            ("FLIPPED", list("vec3", shape.flipped.map(|bits| count(bits as usize)))),
            ("TILE", list("vec3", tile.cells.map(count))),
            (
                "GRID_STRIDES",
                list("vec3", [1, grid.cells[0], grid.cells[0] * grid.cells[1]].map(count)),
            ),
            (
                "INVERSE_SPACING",
                list(
                    "Vector",
                    block.inverse_spacing().map(number).into_iter().take(shape.components),
                ),
            ),
            ("PASS_AXES", list("array", passes.iter().map(|pass| count(pass.axes as usize)))),
            ("PASS_BLENDS", list("array", passes.iter().map(|pass| number(pass.blend)))),
        ];
        (counts.map(|(name, value)| (name, Constant::Count(value))).into_iter())
            .chain(others)
            .chain(self.equations.constants())
            .map(|(name, value)| (name, literal(value)))
            .chain(lists)
            .collect()
    }
}

fn literal(constant: Constant) -> String {
    match constant {
        Constant::Flag(flag) => flag.to_string(),
        Constant::Count(count) => format!("{count}u"),
        Constant::Number(number) => format!("real({number:?})"),
        Constant::Pair([first, second]) => format!("vec2<real>({first:?}, {second:?})"),
    }
}

fn list(constructor: &str, items: impl IntoIterator<Item = String>) -> String {
    format!("{constructor}({})", items.into_iter().collect::<Vec<_>>().join(", "))
}

/// Replaces each alias of an array type by the type itself. naga makes a distinct type of each
/// such alias, and then emits SPIR-V and Metal that mix them, which is invalid.
fn expand_array_aliases(mut text: String) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let array_alias = |line: &str| {
        let (name, meaning) = line.strip_prefix("alias ")?.strip_suffix(';')?.split_once(" = ")?;
        meaning.starts_with("array<").then(|| [line, name, meaning].map(String::from))
    };
    while let Some([line, name, meaning]) = text.lines().find_map(array_alias) {
        let rest = text.replacen(&line, "", 1);
        let expanded = rest.split_inclusive(|c| !is_word(c)).flat_map(|piece| {
            let (word, separator) = piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len());
            [if word == name { &meaning } else { word }, separator]
        });
        text = expanded.collect();
    }
    text
}
