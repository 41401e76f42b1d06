//! The memory that this process holds, and that it may have.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::OnceLock;

/// The bytes that the process holds now, or 0 if the system does not tell.
pub fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |it| it.physical_mem as u64)
}

/// A budget that keeps a job from being killed, or 8 GiB where the system does not tell.
///
/// On Linux it is three quarters of what is left of the machine's memory, or of the least limit on
/// the process's control groups; and at most half of what `ulimit -v` and `ulimit -d` leave, as
/// those count memory that is reserved and never used.
pub fn default_budget() -> u64 {
    static ALLOWED: OnceLock<Option<u64>> = OnceLock::new();
    let Some(allowed) = *ALLOWED.get_or_init(|| allowed(Path::new("/"))) else { return 8 << 30 };
    let held = memory_stats::memory_stats().map_or([0; 2], |it| [it.physical_mem, it.virtual_mem]);
    let limits = read_to_string("/proc/self/limits").unwrap_or_default();
    let limits = ["Max address space", "Max data size"].map(|name| number_after(&limits, name));
    let reserved = limits.into_iter().flatten().map(|it| it.saturating_sub(held[1] as u64) / 2);
    reserved.fold(allowed.saturating_sub(held[0] as u64) / 4 * 3, u64::min).max(16 << 20)
}

fn number_after(text: &str, name: &str) -> Option<u64> {
    text.split_once(name)?.1.split_whitespace().next()?.parse().ok()
}

/// The least of the machine's memory and the limits on the groups above the process, v1 and v2.
fn allowed(root: &Path) -> Option<u64> {
    let machine =
        number_after(&read_to_string(root.join("proc/meminfo")).ok()?, "MemTotal:")? << 10;
    let groups = read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let limits = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (mount, file) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|it| it == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let limit = |group: &Path| {
            read_to_string(root.join(mount).join(group).join(file)).ok()?.trim().parse().ok()
        };
        Path::new(group).ancestors().filter_map(limit).min()
    });
    Some(limits.fold(machine, u64::min))
}

#[test]
fn the_least_limit_above_the_process_counts() {
    let root = std::env::temp_dir().join(format!("bipers-groups-{}", std::process::id()));
    let with = |files: &[(&str, &str)]| {
        for (name, text) in files {
            std::fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
            std::fs::write(root.join(name), text).unwrap();
        }
        allowed(&root)
    };
    assert_eq!(with(&[]), None);
    assert_eq!(with(&[("proc/meminfo", "MemTotal:  100 kB\nMemFree: 1 kB\n")]), Some(102_400));
    let second = [
        ("proc/self/cgroup", "0::/slurm/job/step\n"),
        ("sys/fs/cgroup/slurm/job/step/memory.max", "max\n"),
        ("sys/fs/cgroup/slurm/job/memory.max", "7000\n"),
        ("sys/fs/cgroup/slurm/other/memory.max", "10\n"),
        ("sys/fs/cgroup/memory.max", "9000\n"),
    ];
    assert_eq!(with(&second), Some(7000));
    let first = [
        ("proc/self/cgroup", "5:pids:/slurm/other\n4:cpu,memory:/a/b\n0::/\n"),
        ("sys/fs/cgroup/memory/a/memory.limit_in_bytes", "8000\n"),
    ];
    assert_eq!(with(&first), Some(8000));
    std::fs::remove_dir_all(root).unwrap();
}
