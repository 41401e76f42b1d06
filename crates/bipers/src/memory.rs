//! The memory that this process holds, and that it may have.

use std::fs::read_to_string;
use std::num::NonZero;
use std::path::Path;
use std::sync::OnceLock;

/// The bytes that the process holds now, or 0 if the system does not tell.
pub fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |it| it.physical_mem as u64)
}

/// A budget that keeps a job from being killed, or 8 GiB where the system does not tell.
///
/// On Linux it is three quarters of what is left of the machine's memory, or of the least limit that
/// the process's control groups or Slurm set; and at most half of what `ulimit -v` and `ulimit -d`
/// leave, as those count memory that is reserved and never used.
pub fn default_budget() -> u64 {
    shared_budget(NonZero::<u64>::MIN)
}

/// The [`default_budget`] of one among so many `processes`, which share the memory equally.
pub fn shared_budget(processes: NonZero<u64>) -> u64 {
    static ALLOWED: OnceLock<Option<u64>> = OnceLock::new();
    let allowed = ALLOWED.get_or_init(|| {
        let by_slurm = allowed_by_slurm(|name| std::env::var(name).ok());
        Some(allowed(Path::new("/"))?.min(by_slurm.unwrap_or(u64::MAX)))
    });
    let Some(allowed) = *allowed else { return 8 << 30 };
    let [limits, status] =
        ["/proc/self/limits", "/proc/self/status"].map(|it| read_to_string(it).unwrap_or_default());
    // A file that is mapped for reading takes address space, but is no data.
    let left =
        [("Max address space", "VmSize:"), ("Max data size", "VmData:")].map(|(limit, held)| {
            let held = number_after(&status, held).unwrap_or(0) << 10;
            Some(number_after(&limits, limit)?.saturating_sub(held) / 2)
        });
    let share = (allowed / processes).saturating_sub(resident()) / 4 * 3;
    left.into_iter().flatten().fold(share, u64::min).max(16 << 20)
}

/// What Slurm has granted on this node, which it may enforce with no control group. It counts in MiB,
/// and 0 stands for all that there is.
fn allowed_by_slurm(variable: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let number = |name: &str| variable(name)?.parse::<u64>().ok().filter(|&it| it > 0);
    let by_cores = || number("SLURM_MEM_PER_CPU")?.checked_mul(number("SLURM_CPUS_ON_NODE")?);
    number("SLURM_MEM_PER_NODE").or_else(by_cores)?.checked_mul(1 << 20)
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
        // Past `memory.high` a process is not killed, but slowed almost to a halt.
        let (mount, files) = match controllers {
            "" => ("sys/fs/cgroup", &["memory.max", "memory.high"][..]),
            _ if controllers.split(',').any(|it| it == "memory") => {
                ("sys/fs/cgroup/memory", &["memory.limit_in_bytes"][..])
            }
            _ => return None,
        };
        let folders = Path::new(group).ancestors().map(|group| root.join(mount).join(group));
        let paths = folders.flat_map(|folder| files.iter().map(move |file| folder.join(file)));
        paths.filter_map(|path| read_to_string(path).ok()?.trim().parse().ok()).min()
    });
    Some(limits.fold(machine, u64::min))
}

#[test]
fn slurm_grants_memory_by_the_node_or_by_the_core() {
    let with = |set: &[(&str, &str)]| {
        allowed_by_slurm(|name| Some(set.iter().find(|it| it.0 == name)?.1.into()))
    };
    assert_eq!(with(&[("SLURM_MEM_PER_NODE", "4096"), ("SLURM_CPUS_ON_NODE", "8")]), Some(4 << 30));
    assert_eq!(with(&[("SLURM_MEM_PER_CPU", "256"), ("SLURM_CPUS_ON_NODE", "8")]), Some(2 << 30));
    assert_eq!(with(&[("SLURM_MEM_PER_NODE", "0")]), None);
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
    assert_eq!(with(&[("sys/fs/cgroup/memory.high", "6000\n")]), Some(6000));
    std::fs::remove_dir_all(root).unwrap();
}
