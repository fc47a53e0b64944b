use super::*;
use crate::error::Error;
use std::fs;
use std::io::{ErrorKind, Write};

fn refusal(path: &Path, opening: Opening) -> String {
    match Folder::open(path, opening) {
        Err(Error::Input(message)) => message,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_full_disk_leaves_the_earlier_file_and_no_litter() {
    let dir = tempfile::tempdir().unwrap();
    let folder = Folder::open(dir.path(), Opening::Fresh).unwrap();
    folder.write_whole("checkpoint.bin", |writer| writer.write_all(b"old")).unwrap();
    let failed = folder.write_whole("checkpoint.bin", |writer| {
        writer.write_all(&[0; 100_000])?;
        Err(ErrorKind::StorageFull.into())
    });
    assert!(matches!(failed, Err(Error::Run(message)) if message.contains("disk is full")));
    assert_eq!(fs::read(dir.path().join("checkpoint.bin")).unwrap(), b"old");
    assert_eq!(listing(dir.path()), ["checkpoint.bin"]);
}

#[test]
fn results_are_refused_and_overwriting_removes_only_ours() {
    let dir = tempfile::tempdir().unwrap();
    let case = bubble(&[("output.lines", r#"[{"name":"axis","from":[-0.08,0],"to":[0.08,0]}]"#)]);
    let mut recorder = begin(dir.path(), &case, Precision::F32);
    recorder.write_snapshot(&varied(&case, Precision::F32, 1), None).unwrap();
    recorder.save(&status(Outcome::Finished, 1, Precision::F32)).unwrap();
    drop(recorder);
    let theirs = ["density_1.png", "fields_0000.csv.bak", "notes.txt", "xt_mine.png"];
    for name in theirs.iter().chain(&[".fields_0001.vti.twofluid-partial"]) {
        fs::write(dir.path().join(name), "").unwrap();
    }
    let message = refusal(dir.path(), Opening::Fresh);
    assert!(!message.contains("--resume") && message.contains("--overwrite"), "{message}");
    assert!(refusal(dir.path(), Opening::Resume).contains("nothing to resume"));
    fs::write(dir.path().join(crate::output::CHECKPOINT), "").unwrap();
    assert!(refusal(dir.path(), Opening::Fresh).contains("--resume"));
    Folder::open(dir.path(), Opening::Overwrite).unwrap();
    assert_eq!(listing(dir.path()), theirs);
}

#[test]
fn a_users_own_case_file_is_never_replaced() {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("case.json"), "{}").unwrap();
    assert!(refusal(dir.path(), Opening::Overwrite).contains("no run wrote"));
}

#[test]
fn two_runs_cannot_share_a_folder() {
    let dir = tempfile::tempdir().unwrap();
    let first = Folder::open(dir.path(), Opening::Fresh).unwrap();
    assert!(refusal(dir.path(), Opening::Overwrite).contains("another twofluid"));
    drop(first);
    assert!(Folder::open(dir.path(), Opening::Fresh).is_ok());
}
