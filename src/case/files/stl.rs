//! A closed mesh from an STL file, in text or binary.

use crate::case::initial::facets::Facet;
use crate::case::limits;
use crate::case::problem::{excerpt, number};
use crate::case::read::decode::{decode, tidy};
use crate::case::vector::{Vector, between, moved};
use std::collections::HashMap;
use std::io::Cursor;

const HEADER_BYTES: usize = 80;
const FACET_BYTES: usize = 50;

/// Corners within this share of the mesh's size are one corner. Text files round them.
const WELD: f64 = 1e-6;

pub struct Mesh {
    corners: Vec<Vector>,
    triangles: Vec<[u32; 3]>,
    /// Whether the triangles on either side of each edge run along it in opposite senses.
    pub is_oriented: bool,
}

impl Mesh {
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        let mut stream = Cursor::new(normalized(bytes)?);
        let damaged = |error: std::io::Error| {
            format!("it is no sound STL file ({}). Export it again.", excerpt(&error.to_string()))
        };
        let mut facets = Vec::new();
        for triangle in stl_io::create_stl_reader(&mut stream).map_err(damaged)? {
            facets.push(triangle.map_err(damaged)?.vertices.map(|corner| corner.0.map(f64::from)));
        }
        if let Some(facet) =
            facets.iter().position(|facet| !facet.as_flattened().iter().all(|x| x.is_finite()))
        {
            return Err(format!(
                "facet {} has a corner that is not a finite number. Export it again.",
                facet + 1
            ));
        }
        // Corners that are close but apart are joined only if the mesh needs it.
        Self::joined(&facets, 0.0).or_else(|_| Self::joined(&facets, WELD))
    }

    pub fn facets(&self) -> impl Iterator<Item = Facet> {
        self.triangles.iter().map(|triangle| triangle.map(|corner| self.corners[corner as usize]))
    }

    /// The edges where the plane halfway up the mesh cuts it.
    pub fn section(&self) -> Vec<Facet> {
        let [low, high] = extent(&self.corners, 2);
        let height = 0.5 * (low + high);
        let of_triangle = |facet: Facet| {
            let cut = |is_rising: bool| {
                let edges = (0..3).map(|n| [facet[n], facet[(n + 1) % 3]]);
                let [below, above] = (edges.map(|[a, b]| if is_rising { [a, b] } else { [b, a] }))
                    .find(|[a, b]| a[2] <= height && height < b[2])?;
                let [x, y, _] = moved(
                    below,
                    between(below, above),
                    (height - below[2]) / (above[2] - below[2]),
                );
                Some([x, y, 0.0])
            };
            let (from, to) = (cut(true)?, cut(false)?);
            (from != to).then_some([from, to, to])
        };
        self.facets().filter_map(of_triangle).collect()
    }

    fn joined(facets: &[Facet], tolerance: f64) -> Result<Self, String> {
        let widths =
            [0, 1, 2].map(|axis| extent(facets.as_flattened(), axis)).map(|[low, high]| high - low);
        let step = tolerance * widths.into_iter().fold(0.0, f64::max);
        let (mut corners, mut known) = (Vec::new(), HashMap::new());
        let mut index = |corner: Vector| {
            // Adding zero makes −0 the same as 0.
            let place = corner.map(|x| {
                if step > 0.0 { (x / step).round() as i64 } else { (x + 0.0).to_bits() as i64 }
            });
            if step > 0.0 {
                let around = (0..27)
                    .map(|n| [0, 1, 2].map(|axis| place[axis] + n / [1, 3, 9][axis] % 3 - 1));
                if let Some(&index) =
                    [place].into_iter().chain(around).find_map(|near| known.get(&near))
                {
                    return index;
                }
            }
            *known.entry(place).or_insert_with(|| {
                corners.push(corner);
                corners.len() as u32 - 1
            })
        };
        let triangles = facets.iter().map(|facet| facet.map(&mut index));
        let triangles: Vec<_> = triangles.filter(|[a, b, c]| a != b && b != c && c != a).collect();
        if triangles.is_empty() {
            return Err("it has no facets with any area. Export the solid again.".into());
        }

        let edges = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let mut edges: Vec<_> = edges.map(|[a, b]| ([a.min(b), a.max(b)], a < b)).collect();
        edges.sort_unstable();
        let uses = || edges.chunk_by(|a, b| a.0 == b.0);
        if let Some(open) = uses().find(|uses| uses.len() % 2 == 1) {
            let [from, to] = open[0].0.map(|corner| {
                corners[corner as usize]
                    .map(|x| number(format!("{x:.5e}").parse().unwrap_or(x)))
                    .join(", ")
            });
            return Err(format!(
                "the mesh is not closed: {} edges border a hole or a loose facet, such as the one from ({from}) \
                 to ({to}). Make it watertight, and export it again.",
                uses().filter(|uses| uses.len() % 2 == 1).count()
            ));
        }
        let is_oriented =
            uses().all(|uses| 2 * uses.iter().filter(|edge| edge.1).count() == uses.len());
        Ok(Self { corners, triangles, is_oriented })
    }
}

fn extent(corners: &[Vector], axis: usize) -> [f64; 2] {
    corners
        .iter()
        .fold([f64::MAX, f64::MIN], |[low, high], at| [low.min(at[axis]), high.max(at[axis])])
}

/// The file as `stl_io` takes it. Real binary files may begin with "solid", and real text may be in
/// capitals, in UTF-16, or hold several solids.
fn normalized(bytes: &[u8]) -> Result<Vec<u8>, String> {
    let within_limit = |count: usize| match count {
        ..=limits::FACETS => Ok(()),
        _ => Err(format!(
            "it has {count} facets, and the limit is {}. Export a coarser mesh.",
            limits::FACETS
        )),
    };
    let declared = bytes
        .get(HEADER_BYTES..)
        .and_then(<[u8]>::first_chunk)
        .map(|&word| u32::from_le_bytes(word) as usize);
    let room = bytes.len().saturating_sub(HEADER_BYTES + 4) / FACET_BYTES;
    // Four bytes of text declare more facets than any file within the limit has room for.
    if let Some(count) = declared.filter(|&count| count <= room && count > 0) {
        return within_limit(count).map(|()| [&[0; HEADER_BYTES], &bytes[HEADER_BYTES..]].concat());
    }
    let text = decode(bytes).map(|(text, _)| tidy(&text).to_lowercase()).unwrap_or_default();
    if text.contains('\0') || !text.trim_start().starts_with("solid") {
        return Err(match declared {
            Some(count @ 1..=limits::FACETS) => format!(
                "it is cut short: it declares {count} facets, and holds {room}. Export it again."
            ),
            Some(count) if bytes.contains(&0) && count > 0 => format!(
                "it is no STL file, or is cut short: it declares {count} facets, and the limit is {}. Export it again.",
                limits::FACETS
            ),
            _ => "it is no STL file, or has no facets. Export the solid as STL, in text or binary."
                .into(),
        });
    }
    within_limit(text.matches("endfacet").count())?;
    let mut plain = String::from("solid mesh\n");
    for line in text
        .lines()
        .map(str::trim)
        .filter(|line| !line.starts_with("solid") && !line.starts_with("endsolid"))
    {
        // The normals are not used, and some programs write NaN for them.
        plain += if line.starts_with("facet") { "facet normal 0 0 0" } else { line };
        plain.push('\n');
    }
    Ok((plain + "endsolid").into_bytes())
}
