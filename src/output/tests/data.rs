use super::*;
use crate::output::SavedRun;
use crate::output::data::{Codec, npz};
use std::fs;
use std::io::{Cursor, ErrorKind};

const CODECS: [Codec; 3] = [Codec::Csv, Codec::Vti, Codec::Npz];

fn encoded(codec: Codec, snapshot: &Snapshot) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    codec.write(&mut bytes, snapshot).unwrap();
    bytes.into_inner()
}

fn decoded(
    codec: Codec,
    bytes: &[u8],
    case: &Case,
    precision: Precision,
) -> std::io::Result<Snapshot> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    let mut snapshot = painted(case, precision, |_, _| 0.0);
    codec.read(file.path(), &mut snapshot).map(|()| snapshot)
}

#[test]
fn every_format_gives_back_the_same_values() {
    for cells in [&[9000][..], &[7, 3], &[2, 3, 4]] {
        let case = on_grid(bubble(&[]), cells, &[1.0; 3]);
        for (codec, precision) in
            CODECS.into_iter().flat_map(|c| [(c, Precision::F32), (c, Precision::F64)])
        {
            let written = varied(&case, precision, 1);
            let read = decoded(codec, &encoded(codec, &written), &case, precision).unwrap();
            for name in written.names() {
                assert_eq!(read.field(name), written.field(name), "{codec:?} {precision} {name}");
            }
        }
    }
}

#[test]
fn a_cut_file_or_one_of_another_grid_is_refused() {
    let [case, other] = [[7, 3], [5, 3]].map(|cells| on_grid(bubble(&[]), &cells, &[1.0; 2]));
    for codec in CODECS {
        let bytes = encoded(codec, &varied(&case, Precision::F32, 1));
        assert!(decoded(codec, &bytes, &other, Precision::F32).is_err(), "{codec:?}");
        for length in (0..bytes.len() / 2).step_by(37) {
            assert!(decoded(codec, &bytes[..length], &case, Precision::F32).is_err(), "{codec:?}");
        }
    }
}

#[test]
fn a_damaged_archive_never_gives_wrong_values() {
    let case = on_grid(bubble(&[]), &[3], &[1.0]);
    let written = varied(&case, Precision::F32, 1);
    let bytes = encoded(Codec::Npz, &written);
    for place in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[place] ^= 0x80;
        if let Ok(read) = decoded(Codec::Npz, &damaged, &case, Precision::F32) {
            assert!(written.names().iter().all(|name| read.field(name) == written.field(name)));
        }
    }
}

#[test]
fn a_damaged_archive_says_what_is_wrong() {
    let case = on_grid(bubble(&[]), &[3], &[1.0]);
    let written = varied(&case, Precision::F64, 1);
    let mut bytes = encoded(Codec::Npz, &written);
    let error =
        |bytes: &[u8]| decoded(Codec::Npz, bytes, &case, Precision::F64).unwrap_err().to_string();
    assert!(error(&bytes[..bytes.len() - 30]).contains("cut short"));
    let value = written.field("pressure").unwrap()[2].to_le_bytes();
    let place = bytes.windows(8).position(|window| window == value).unwrap();
    bytes[place] ^= 1;
    assert_eq!(error(&bytes), "pressure.npy is damaged");
}

#[test]
fn a_write_that_fails_at_any_byte_is_reported() {
    let snapshot = varied(&on_grid(bubble(&[]), &[3], &[1.0]), Precision::F32, 1);
    let mut disk = encoded(Codec::Npz, &snapshot);
    for room in 0..disk.len() {
        let error = Codec::Npz.write(&mut Cursor::new(&mut disk[..room]), &snapshot).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WriteZero, "{room}");
    }
}

#[test]
fn the_archives_of_a_stored_run_open() {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/format-1");
    for name in ["fields_0000.npz", "xt.npz"] {
        let mut archive = npz::Reader::new(fs::File::open(stored.join(name)).unwrap()).unwrap();
        assert_eq!(archive.numbers("format").unwrap(), [1.0]);
        let density = archive.numbers("density").unwrap();
        assert!(!density.is_empty() && density.iter().all(|&value| value > 0.0), "{name}");
    }
}

#[test]
fn a_folder_gives_back_its_snapshots() {
    let (dir, case) = (tempfile::tempdir().unwrap(), bubble(&[("output.formats", "[csv]")]));
    let (mut recorder, written) =
        (begin(dir.path(), &case, Precision::F64), varied(&case, Precision::F64, 9));
    recorder.write_snapshot(&written, None).unwrap();
    recorder.save(&status(Outcome::Stopped, 9, Precision::F64)).unwrap();
    let run = SavedRun::open(dir.path()).unwrap();
    let read = run.snapshot(0).unwrap();
    assert_eq!((read.time, read.step, read.field("u")), (written.time, 9, written.field("u")));
    assert!(run.snapshot(1).unwrap_err().to_string().contains("no number 1"));
}
