//! Fields from a NumPy archive, as a run, `savez` or `savez_compressed` writes it.

use super::fields::{Fields, faces_around, within_limit};
use super::numbers::Element;
use crate::case::initial::arrays::Array;
use crate::case::problem::excerpt;
use crate::grid::AXIS_NAMES;
use std::io::{Cursor, Read};

const MAX_HEADER_BYTES: usize = 1 << 16;
const MAX_ARRAYS: usize = 1000;

struct Header {
    element: Element,
    shape: Vec<usize>,
    is_fortran: bool,
}

pub fn read(bytes: &[u8]) -> Result<Fields, String> {
    let unsound =
        |_| "it is damaged, cut short or no NumPy archive. Save it with `numpy.savez`.".to_owned();
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unsound)?;
    if archive.len() > MAX_ARRAYS {
        return Err(format!("it has over {MAX_ARRAYS} arrays. Save only the fields."));
    }
    let (mut arrays, mut total) = (Vec::new(), 0_usize);
    // The first round reads only the sizes.
    for (index, reads_values) in [false, true]
        .into_iter()
        .flat_map(|round| (0..archive.len()).map(move |n| (n, round)))
        .collect::<Vec<_>>()
    {
        let mut entry = archive.by_index(index).map_err(unsound)?;
        let name = String::from_utf8_lossy(entry.name_raw()).trim_end_matches(".npy").to_owned();
        let header = header(&mut entry).ok_or_else(|| {
            format!(
                "`{}` is no array of real numbers. Save it as float32 or float64, or leave it out.",
                excerpt(&name)
            )
        })?;
        let count =
            header.shape.iter().fold(1_usize, |count, &length| count.saturating_mul(length));
        if !reads_values {
            total = total.saturating_add(count);
            within_limit(total)?;
            continue;
        }
        let (mut bytes, size) = (Vec::new(), count * header.element.bytes);
        if entry.take(size as u64 + 1).read_to_end(&mut bytes).ok() != Some(size) {
            return Err(format!(
                "`{}` is damaged or cut short. Save the file again.",
                excerpt(&name)
            ));
        }
        let mut values = header.element.decode(&bytes);
        if header.is_fortran {
            values = transposed(&values, &header.shape);
        }
        arrays.push(Array { name, shape: header.shape, values });
    }
    on_grid(arrays)
}

fn header(entry: &mut impl Read) -> Option<Header> {
    let (mut magic, mut length) = ([0; 8], [0; 4]);
    entry.read_exact(&mut magic).ok().filter(|()| magic.starts_with(b"\x93NUMPY"))?;
    entry.read_exact(&mut length[..if magic[6] == 1 { 2 } else { 4 }]).ok()?;
    let mut text = vec![0; (u32::from_le_bytes(length) as usize).min(MAX_HEADER_BYTES)];
    entry.read_exact(&mut text).ok()?;
    let text = String::from_utf8(text).ok()?.replace(' ', "");
    let after = |key: &str, end: char| text.split_once(key)?.1.split(end).next();
    let mut element = after("'descr':'", '\'')?.chars();
    let (is_big_endian, kind) = (element.next()? == '>', element.next()?);
    let element = Element { kind, bytes: element.as_str().parse().ok()?, is_big_endian };
    let lengths = after("'shape':(", ')')?.split(',').filter(|length| !length.is_empty());
    let shape = lengths.map(|length| length.parse().ok()).collect::<Option<_>>()?;
    element.is_known().then(|| Header {
        element,
        shape,
        is_fortran: text.contains("'fortran_order':True"),
    })
}

/// From the first index fastest to the last.
fn transposed(values: &[f64], shape: &[usize]) -> Vec<f64> {
    let source = |number: usize| {
        let digits = shape.iter().rev().fold((number, 0), |(rest, source), &length| {
            (rest / length, source * length + rest % length)
        });
        values[digits.1]
    };
    (0..values.len()).map(source).collect()
}

/// Coordinates are lists, or whole arrays as `meshgrid` gives them.
fn on_grid(arrays: Vec<Array>) -> Result<Fields, String> {
    let (coordinates, arrays): (Vec<_>, Vec<_>) =
        arrays.into_iter().partition(|array| AXIS_NAMES.contains(&&*array.name));
    let first = arrays
        .iter()
        .find(|array| !array.shape.is_empty())
        .ok_or("it holds no array of a field. Add them.")?;
    let counts: Vec<_> = first.shape.iter().rev().copied().collect();
    let (name, shape) = (excerpt(&first.name), &first.shape);
    if counts.len() > 3 || counts.contains(&0) {
        return Err(format!(
            "`{name}` has the shape {shape:?}. Give one to three axes, indexed [z, y, x]."
        ));
    }
    if let Some(other) =
        arrays.iter().find(|array| !array.shape.is_empty() && array.shape != *shape)
    {
        let (other, own) = (excerpt(&other.name), &other.shape);
        return Err(format!(
            "`{other}` has the shape {own:?}, and `{name}` has {shape:?}. Give all fields one shape."
        ));
    }
    let faces = (0..counts.len()).map(|axis| {
        let Some(given) = coordinates.iter().find(|array| array.name == AXIS_NAMES[axis]) else { return Ok(None) };
        let stride = match &given.shape {
            own if *own == [counts[axis]] => 1,
            own if own == shape => counts[..axis].iter().product(),
            own => {
                return Err(format!(
                    "`{}` has the shape {own:?}, and `{name}` has {shape:?}. Give the cells' centres, and index the fields [z, y, x].",
                    given.name
                ));
            }
        };
        let centers: Vec<_> = given.values.iter().step_by(stride).take(counts[axis]).copied().collect();
        faces_around(&centers, axis).map_err(|why| format!("{why} Index the arrays [z, y, x]."))
    });
    Ok(Fields { faces: faces.collect::<Result<_, _>>()?, counts, arrays })
}
