//! Fields from VTK image data: in text, base64 or raw bytes, plain or compressed by zlib.

use super::fields::{Fields, within_limit};
use super::numbers::Element;
use crate::case::initial::arrays::Array;
use crate::case::problem::excerpt;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use roxmltree::Node;
use std::io::Read;

const UNSOUND: &str = "it is damaged, cut short or no VTK image data. Save it again as .vti.";

/// How a file stores binary arrays.
struct Storage<'a> {
    /// Of the counts of bytes that come before an array.
    header: Element,
    is_compressed: bool,
    appended: &'a [u8],
    appended_is_raw: bool,
}

pub fn read(bytes: &[u8]) -> Result<Fields, String> {
    let (xml, appended) = without_appended(bytes).ok_or(UNSOUND)?;
    let document =
        roxmltree::Document::parse(xml.trim_start_matches('\u{feff}')).map_err(|_| UNSOUND)?;
    let (root, named) = (document.root_element(), |name| {
        document.descendants().filter(move |node| node.has_tag_name(name))
    });
    let image = named("ImageData").next().ok_or(UNSOUND)?;
    let is_turned = numbers(image, "Direction")
        .is_some_and(|axes| axes != [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
    if named("Piece").count() != 1 || is_turned {
        return Err(
            "its grid is turned, or is in several pieces. Resample it to one plain image.".into()
        );
    }
    let compressor = root.attribute("compressor").filter(|name| !name.is_empty());
    if compressor.is_some_and(|name| name != "vtkZLibDataCompressor") {
        return Err(
            "it is compressed by another method than zlib. Save it with zlib, or with none.".into(),
        );
    }
    let storage = Storage {
        header: Element {
            kind: 'u',
            bytes: if root.attribute("header_type") == Some("UInt64") { 8 } else { 4 },
            is_big_endian: root.attribute("byte_order") == Some("BigEndian"),
        },
        is_compressed: compressor.is_some(),
        appended,
        appended_is_raw: named("AppendedData")
            .any(|node| node.attribute("encoding") == Some("raw")),
    };
    let arrays_of = |kind| {
        named(kind).flat_map(|node| node.children()).filter(|node| node.has_tag_name("DataArray"))
    };
    let is_at_points = arrays_of("CellData").next().is_none();
    let nodes: Vec<_> = arrays_of(if is_at_points { "PointData" } else { "CellData" }).collect();
    let (extent, [origin, spacing]) = (
        numbers::<6>(image, "WholeExtent").ok_or(UNSOUND)?,
        ["Origin", "Spacing"].map(|name| numbers::<3>(image, name)),
    );
    let (origin, spacing) = (origin.unwrap_or([0.0; 3]), spacing.unwrap_or([1.0; 3]));

    let dims = (0..3).rfind(|axis| extent[2 * axis + 1] > extent[2 * axis]).ok_or(UNSOUND)? + 1;
    let count = |axis: usize| {
        ((extent[2 * axis + 1] - extent[2 * axis]) as usize)
            .saturating_add(is_at_points.into())
            .max(1)
    };
    let counts: Vec<_> = (0..dims).map(count).collect();
    let cells = counts.iter().fold(1_usize, |cells, &count| cells.saturating_mul(count));
    within_limit(cells.saturating_mul(nodes.len().max(1)))?;
    if !spacing[..dims].iter().all(|&width| width > 0.0) {
        return Err("its spacing is not positive. Resample it to one plain image.".into());
    }
    // A point stands for the cell around it.
    let face = |axis: usize, n: usize| {
        origin[axis] + (extent[2 * axis] + n as f64 - 0.5 * f64::from(is_at_points)) * spacing[axis]
    };
    let faces =
        (0..dims).map(|axis| Some((0..=counts[axis]).map(|n| face(axis, n)).collect())).collect();
    let array = |node: Node| {
        let name = node.attribute("Name").unwrap_or_default().to_owned();
        if node.attribute("NumberOfComponents").is_some_and(|count| count != "1") {
            return Err(format!(
                "`{}` has several components. Save each as a field of its own, such as `u` and `v`.",
                excerpt(&name)
            ));
        }
        let values = storage.values(node, cells).filter(|values| values.len() == cells);
        let values = values.ok_or_else(|| {
            format!(
                "`{}` is damaged, or does not have {cells} values. Save the file again.",
                excerpt(&name)
            )
        })?;
        Ok(Array { name, shape: counts.iter().rev().copied().collect(), values })
    };
    Ok(Fields { arrays: nodes.into_iter().map(array).collect::<Result<_, _>>()?, counts, faces })
}

/// Appended bytes are no XML, so they are cut off first.
fn without_appended(bytes: &[u8]) -> Option<(String, &[u8])> {
    const TAG: &[u8] = b"<AppendedData";
    let Some(tag) = bytes.windows(TAG.len()).position(|window| window == TAG) else {
        return Some((String::from_utf8_lossy(bytes).into(), &[]));
    };
    let mark = tag + bytes[tag..].iter().position(|&byte| byte == b'_')?;
    Some((
        format!("{}</AppendedData></VTKFile>", String::from_utf8_lossy(&bytes[..mark])),
        &bytes[mark + 1..],
    ))
}

fn numbers<const N: usize>(node: Node, name: &str) -> Option<[f64; N]> {
    let words = node.attribute(name)?.split_whitespace();
    words
        .map(|word| word.parse().ok().filter(|x: &f64| x.is_finite()))
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}

impl Storage<'_> {
    fn values(&self, node: Node, cells: usize) -> Option<Vec<f64>> {
        let name = node.attribute("type")?;
        let bits: usize = name.trim_start_matches(char::is_alphabetic).parse().ok()?;
        let element = Element {
            kind: name.chars().next()?.to_ascii_lowercase(),
            bytes: bits / 8,
            ..self.header
        };
        let size = Some(cells * element.bytes).filter(|_| element.is_known())?;
        let text = node.children().filter_map(|child| child.text().filter(|_| child.is_text()));
        let bytes = match node.attribute("format")? {
            "ascii" => {
                return text
                    .flat_map(str::split_whitespace)
                    .map(|word| word.parse().ok())
                    .collect();
            }
            "binary" => self.unpack(&from_base64(String::from_iter(text).as_bytes(), size)?, size),
            _ => {
                let stored = self.appended.get(node.attribute("offset")?.trim().parse().ok()?..)?;
                if self.appended_is_raw {
                    self.unpack(stored, size)
                } else {
                    self.unpack(&from_base64(stored, size)?, size)
                }
            }
        };
        Some(element.decode(&bytes?))
    }

    /// The `size` bytes that follow a header.
    fn unpack(&self, stored: &[u8], size: usize) -> Option<Vec<u8>> {
        let word = |n: usize| {
            Some(
                *self
                    .header
                    .decode(stored.get(n * self.header.bytes..)?.get(..self.header.bytes)?)
                    .first()? as usize,
            )
        };
        if !self.is_compressed {
            return stored
                .get(self.header.bytes..)?
                .get(..size)
                .filter(|_| word(0) == Some(size))
                .map(Vec::from);
        }
        // The count of blocks, two sizes before compression, and then each block's after it.
        let (blocks, mut bytes) = (word(0)?.min(stored.len()), Vec::new());
        let mut rest = stored.get((3 + blocks) * self.header.bytes..)?;
        for block in 0..blocks {
            let own;
            (own, rest) = rest.split_at_checked(word(3 + block)?)?;
            flate2::read::ZlibDecoder::new(own)
                .take((size + 1 - bytes.len()) as u64)
                .read_to_end(&mut bytes)
                .ok()?;
        }
        Some(bytes)
    }
}

/// As much as an array of `size` bytes can need. Its header is padded apart from it, so this goes
/// by groups of four letters.
fn from_base64(text: &[u8], size: usize) -> Option<Vec<u8>> {
    let letters = text
        .iter()
        .copied()
        .take_while(|&letter| letter != b'<')
        .filter(|letter| !letter.is_ascii_whitespace());
    let (letters, mut bytes): (Vec<_>, _) = (letters.take(2 * size + 4096).collect(), Vec::new());
    letters
        .chunks_exact(4)
        .try_for_each(|group| STANDARD.decode_vec(group, &mut bytes).ok())
        .map(|()| bytes)
}
