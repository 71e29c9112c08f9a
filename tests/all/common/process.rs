//! Commands written as one line, and commands that are interrupted or measured while they run.

use super::{Outcome, Sandbox};
use std::process::Command;
use std::time::{Duration, Instant};

/// Ten million small classes, searched literally: steady progress in little memory, and no end.
pub const ENDLESS: &str = "check mem-opt-id-bound -n 4 -f 0 --id-bound 64 --no-reduction --threads 1";

/// Only a hang takes this long, however loaded the machine.
const HANG: Duration = Duration::from_secs(90);

pub fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// Runs `ringcheck` with the words of `line`, in a sandbox that is then thrown away.
pub fn run_line(line: &str) -> Outcome {
    Sandbox::new().run_line(line)
}

/// A sandbox with `work/my.star`, which loads `shared.star`. It disperses robots only if none is faulty.
pub fn with_split_script() -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("work")).unwrap();
    sandbox.write("work/my.star", include_str!("../../data/loading.star"));
    sandbox.write("shared.star", "def enough_rounds(n):\n    return n\n");
    sandbox
}

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < HANG, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

impl Sandbox {
    pub fn run_line(&self, line: &str) -> Outcome {
        self.run(&words(line))
    }

    /// Runs a shell script in which `ringcheck` is the binary under test.
    pub fn shell(&self, script: &str) -> Outcome {
        Outcome::of(self.program("sh").args(["-c", script]))
    }

    /// Another program, which finds the binary under test first on its `PATH`.
    pub fn program(&self, name: impl AsRef<std::ffi::OsStr>) -> Command {
        let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_ringcheck")).parent().unwrap().to_owned();
        let path = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths([binaries].into_iter().chain(std::env::split_paths(&path))).unwrap();
        let mut command = Command::new(name);
        command.current_dir(self.root()).env("PATH", path);
        command
    }

    /// Makes `./other`, which behaves like `ringcheck` and is not the same file.
    pub fn make_other_build(&self) {
        self.shell(r#"cp "$(command -v ringcheck)" other && echo >> other"#).exits(0);
    }

    /// The sorted names in a directory of the sandbox.
    pub fn names_in(&self, directory: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(directory)).unwrap();
        let mut names: Vec<String> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs `script` as [`shell`](Self::shell) does, but never as root, whom permissions and `ulimit -u` do not bind.
    #[cfg(unix)]
    pub fn shell_without_root(&self, script: &str) -> Outcome {
        use std::os::unix::process::CommandExt;
        const NOBODY: u32 = 65534;
        // SAFETY: the call takes no argument.
        if unsafe { libc::geteuid() } != 0 {
            return Outcome::of(self.program("bash").args(["-c", script]));
        }
        // The checkout may be closed to that user.
        let binaries = Sandbox::new();
        binaries.shell(r#"cp "$(command -v ringcheck)" . && chmod 755 . ringcheck"#).exits(0);
        self.shell(&format!("chown -R {NOBODY} .")).exits(0);
        let mut bash = self.program("bash");
        bash.env("PATH", format!("{}:/usr/bin:/bin", binaries.root().display()));
        Outcome::of(bash.uid(NOBODY).gid(NOBODY).args(["-c", script]))
    }

    /// Starts `program` on an endless search, and returns once that has saved some work in `saved/`.
    #[cfg(unix)]
    pub fn start_working(&self, program: &mut Command, flags: &str) -> Running {
        let running = Running::start(program.args(words(&format!("{ENDLESS} --checkpoint saved {flags}"))), None);
        let saved = || std::fs::read_to_string(self.path("saved/checkpoint")).ok();
        let has_ledger = |file: String| super::tamper::checkpoint_body(&file)["ledgers"]["4"].is_array();
        wait_until("a class to be done", || saved().is_some_and(has_ledger));
        running
    }

    #[cfg(unix)]
    pub fn start(&self, line: &str) -> Running {
        Running::start(&mut self.command(&words(line)), None)
    }
}

/// A command in the background. It is killed on drop.
#[cfg(unix)]
pub struct Running {
    /// `None` once it has been waited for.
    id: Option<libc::pid_t>,
    output: Sandbox,
}

#[cfg(unix)]
impl Running {
    /// Stderr goes to `terminal` if there is one.
    #[expect(clippy::zombie_processes, reason = "`wait4` reaps it, and reports its peak memory")]
    pub fn start(command: &mut Command, terminal: Option<std::fs::File>) -> Running {
        let output = Sandbox::new();
        let file = |name: &str| std::fs::File::create(output.path(name)).unwrap();
        let child = command.stdout(file("stdout")).stderr(terminal.unwrap_or(file("stderr"))).spawn().unwrap();
        Running { id: Some(child.id().try_into().unwrap()), output }
    }

    pub fn signal(&self, signal: libc::c_int) {
        // SAFETY: the call takes no pointer, and the ID is that of a child that has not been reaped.
        assert_eq!(unsafe { libc::kill(self.id.unwrap(), signal) }, 0);
    }

    /// Whether it has a handler for `signal` by now.
    #[cfg(all(target_os = "linux", feature = "scripts"))]
    pub fn handles(&self, signal: libc::c_int) -> bool {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.id.unwrap())).unwrap();
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(caught.trim(), 16).unwrap() >> (signal - 1) & 1 == 1
    }

    pub fn stdout(&self) -> String {
        self.output.read("stdout")
    }

    pub fn stderr(&self) -> String {
        self.output.read("stderr")
    }

    pub fn finish(self) -> Outcome {
        self.finish_with_peak_memory().0
    }

    /// The peak is in bytes of resident memory.
    pub fn finish_with_peak_memory(mut self) -> (Outcome, u64) {
        // SAFETY: `rusage` is plain numbers, for which zero is valid.
        let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
        let id = self.id.unwrap();
        // SAFETY: both pointers are to live values.
        wait_until("the command to end", || unsafe { libc::wait4(id, &mut status, libc::WNOHANG, &mut usage) } == id);
        self.id = None;
        let code = libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status));
        let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
        (Outcome { code, stdout: self.stdout(), stderr: self.stderr() }, u64::try_from(usage.ru_maxrss).unwrap() * unit)
    }
}

#[cfg(unix)]
impl Drop for Running {
    fn drop(&mut self) {
        if let Some(id) = self.id {
            self.signal(libc::SIGKILL);
            // SAFETY: a null status is allowed.
            unsafe { libc::waitpid(id, std::ptr::null_mut(), 0) };
        }
    }
}
