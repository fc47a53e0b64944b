//! The memory limits of Linux's control groups, which schedulers and containers set.

use super::cap::{Cap, figure, figure_in};
use std::fs::read_to_string;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// For versions 1 and 2: the limit's file, and the lines of `memory.stat` that cannot be reclaimed.
const FILES: [(&str, [&str; 2]); 2] = [
    ("memory.limit_in_bytes", ["total_rss ", "total_shmem "]),
    ("memory.max", ["anon ", "shmem "]),
];

/// Version 1 writes "no limit" as a number far above this.
const UNLIMITED: u64 = 1 << 60;

pub fn caps() -> impl Iterator<Item = Cap> {
    static LIMITED: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
        let [groups, mounts] = ["cgroup", "mountinfo"]
            .map(|name| read_to_string(format!("/proc/self/{name}")).unwrap_or_default());
        folders(&groups, &mounts).into_iter().filter(|folder| cap_of(folder).is_some()).collect()
    });
    LIMITED.iter().filter_map(|folder| cap_of(folder))
}

/// Those of this process's groups and of all their parents, whose limits hold as well.
fn folders(groups: &str, mounts: &str) -> Vec<PathBuf> {
    let has_memory = |list: &str| list.split(',').any(|name| name == "memory");
    let of_mount = |line: &str| {
        let words: Vec<_> = line.split(' ').collect();
        let [_, _, _, root, point, .., kind, _, options] = words[..] else { return None };
        let group = groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            let is_mounted = match kind {
                "cgroup" => has_memory(options) && has_memory(controllers),
                _ => kind == "cgroup2" && controllers.is_empty(),
            };
            is_mounted.then_some(Path::new(path))
        })?;
        // A container mounts only its own part of the tree.
        let below = group.strip_prefix(root).unwrap_or(Path::new(""));
        Some(below.ancestors().map(|part| Path::new(point).join(part)).collect::<Vec<_>>())
    };
    mounts.lines().filter_map(of_mount).flatten().collect()
}

fn cap_of(folder: &Path) -> Option<Cap> {
    FILES.iter().find_map(|(limit, held)| {
        let bytes = figure(folder.join(limit), "").filter(|&bytes| (bytes as u64) < UNLIMITED)?;
        let statistics = read_to_string(folder.join("memory.stat")).unwrap_or_default();
        Some(Cap { bytes, used: held.iter().filter_map(|key| figure_in(&statistics, key)).sum() })
    })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn limits_are_found_in_both_versions_in_parents_and_in_containers() {
        let tree = tempfile::tempdir().unwrap();
        for (name, text) in [
            ("two/job/memory.max", "3000\n"),
            ("two/job/memory.stat", "anon_thp 9\nanon 100\nfile 2000\nshmem 20\n"),
            ("two/job/step/memory.max", "max\n"),
            ("two/other/memory.max", "1\n"),
            ("one/memory.limit_in_bytes", "9223372036854771712\n"),
            ("one/job/memory.limit_in_bytes", "5000\n"),
            ("one/job/memory.stat", "rss 1\ntotal_cache 900\ntotal_rss 70\n"),
        ] {
            let path = tree.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let found = |groups: &str, root: &str, point: &str, kind: &str| {
            let point = tree.path().join(point);
            let mounts = format!(
                "1 0 8:1 / / rw - ext4 /dev/sda rw\n2 1 0:9 {root} {} rw shared:4 - {kind}\n",
                point.display()
            );
            let caps = folders(groups, &mounts).into_iter().filter_map(|folder| cap_of(&folder));
            caps.map(|cap| (cap.bytes, cap.used)).collect::<Vec<_>>()
        };
        let (one, two) = ("cgroup cgroup rw,memory", "cgroup2 cgroup2 rw");
        assert_eq!(found("0::/job/step\n", "/", "two", two), [(3000, 120)]);
        assert_eq!(found("0::/\n", "/", "two/job", two), [(3000, 120)]);
        assert_eq!(found("5:cpu:/other\n4:memory:/job\n0::/\n", "/", "one", one), [(5000, 70)]);
        assert_eq!(found("4:memory:/docker/a\n", "/docker/a", "one/job", one), [(5000, 70)]);
        assert_eq!(found("4:memory:/\n", "/", "one", one), []);
    }
}
