// SPDX-License-Identifier: Apache-2.0
//! A QEMU guest with the real Binder driver and SELinux, driven through a root shell.
//!
//! guest/init and guest/functions.sh say what is in it.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::initramfs::Initramfs;
use crate::{PATIENCE, program, repository, skip_unless_ci, wait_for};

/// Ends each command's output, before its exit code.
const END_MARK: &str = "@@end ";
/// Under `-icount`, QEMU 7.2 now and then fails to advance an idle guest's clock until its main
/// loop has an event. So after this much silence, it gets one on its monitor.
const NUDGE_AFTER: Duration = Duration::from_millis(500);
const KERNEL_ARGS: &str = "console=ttyS0 quiet security=selinux panic=-1 cryptomgr.notests";

/// A guest that is being put together.
pub struct GuestBuilder {
    folder: TempDir,
    files: Initramfs,
    tier: PathBuf,
    memory_mib: u32,
}

impl GuestBuilder {
    /// Adds a file or a folder, in place of what is at that path.
    pub fn file(self, guest_path: &str, host_path: impl AsRef<Path>) -> Self {
        self.files.copy(guest_path, host_path.as_ref());
        self
    }

    /// Adds a file with these contents.
    pub fn text(self, guest_path: &str, contents: &str) -> Self {
        self.files.write(guest_path, contents.as_bytes());
        self
    }

    /// Adds a program or library that was built for the host, with the libraries that it needs.
    pub fn program(self, guest_path: &str, host_path: impl AsRef<Path>) -> Self {
        self.files.copy_program(guest_path, host_path.as_ref());
        self
    }

    /// Loads this binary policy at boot, in place of sepolicy/ on its test base.
    pub fn policy(self, host_path: impl AsRef<Path>) -> Self {
        self.file("/sepolicy", host_path)
    }

    /// Gives it this much memory, which also holds its files.
    pub fn memory_mib(self, memory_mib: u32) -> Self {
        Self { memory_mib, ..self }
    }

    /// Boots to the shell. No service runs yet.
    pub fn boot(self) -> Guest {
        let archive = self.folder.path().join("initramfs");
        self.files.pack(&archive);
        let console = format!("file:{}", self.folder.path().join("console").display());
        let monitor = self.folder.path().join("monitor");
        let mut qemu = Command::new("qemu-system-x86_64")
            .args(["-nodefaults", "-nic", "none", "-display", "none", "-no-reboot", "-cpu", "max"])
            // The guest's clock counts instructions, at 250 million a second, so that what a test
            // times in it does not depend on the host's speed or load.
            .args(["-accel", "tcg", "-icount", "shift=2", "-rtc", "clock=vm"])
            .args(["-m", &self.memory_mib.to_string(), "-append", KERNEL_ARGS])
            .args(["-serial", &console, "-chardev", "stdio,id=shell,signal=off"])
            .args(["-serial", "chardev:shell"])
            .args(["-monitor", &format!("unix:{},server=on,wait=off", monitor.display())])
            .args([
                Path::new("-kernel"),
                &self.tier.join("vmlinuz"),
                Path::new("-initrd"),
                &archive,
            ])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("cannot run qemu-system-x86_64");
        let (input, output) = (qemu.stdin.take().unwrap(), qemu.stdout.take().unwrap());
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            let mut lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()))
        });
        let mut guest = Guest { qemu, input, lines, monitor, folder: self.folder };
        let booted = guest.read_output("the boot");
        assert_eq!(booted.code, 0, "the guest did not boot: {}", booted.text);
        guest
    }
}

/// What a command left.
#[derive(Debug)]
pub struct Output {
    /// Its exit code.
    pub code: i32,
    /// Its standard output and error, without the last line end.
    pub text: String,
}

/// A running guest. Dropping it pulls the plug.
pub struct Guest {
    qemu: Child,
    input: ChildStdin,
    lines: Receiver<String>,
    monitor: PathBuf,
    folder: TempDir,
}

impl Guest {
    /// A guest with the daemon, the stand-ins and the sample device. `None`, after saying so, where
    /// `scripts/setup-kernel-tier` has not run.
    pub fn builder() -> Option<GuestBuilder> {
        Self::builder_with_daemon(&program("daemon-under-test"))
    }

    /// The same, with another build of the daemon for this machine.
    pub fn builder_with_daemon(daemon: &Path) -> Option<GuestBuilder> {
        let tier = repository("target/kernel-tier");
        if !tier.join("ready").exists() {
            skip_unless_ci("THE KERNEL TIER IS NOT SET UP; run scripts/test");
            return None;
        }
        let folder = tempfile::tempdir().unwrap();
        let policy = folder.path().join("sepolicy");
        let compiled = Command::new(repository("scripts/build-test-policy")).arg(&policy).output();
        assert!(compiled.as_ref().unwrap().status.success(), "{compiled:?}");

        let files = Initramfs::new(folder.path().join("root"));
        let builder = GuestBuilder { folder, files, tier: tier.clone(), memory_mib: 384 }
            .file("/", repository("tests/guest"))
            .text("/system/etc/public.libraries.txt", "libandroid.so\n")
            .text("/system/etc/security/cacerts/01419da9.0", "")
            .text(
                "/vendor/etc/fstab.guest",
                "/dev/vdb /data ext4 noatime fileencryption=adiantum\n",
            )
            .file("/bin/busybox", tier.join("busybox"))
            .file("/binder_linux.ko", tier.join("binder_linux.ko"))
            .file("/sample", repository("demo/sample"))
            .program("/system_ext/bin/conformanced", daemon)
            .program("/bin/stand-in", program("stand-in"));
        Some(builder.policy(policy))
    }

    /// Runs one line in the guest's shell, whose variables last from line to line.
    #[track_caller]
    pub fn try_run(&mut self, line: &str) -> Output {
        assert!(!line.contains('\n'), "one line at a time: {line}");
        writeln!(self.input, "{line}").expect("the guest has stopped");
        self.read_output(line)
    }

    /// Runs a line that must succeed, and returns what it printed.
    #[track_caller]
    pub fn run(&mut self, line: &str) -> String {
        let Output { code, text } = self.try_run(line);
        assert_eq!(code, 0, "`{line}` failed: {text}");
        text
    }

    /// Runs a line until it succeeds.
    #[track_caller]
    pub fn wait_until(&mut self, line: &str) -> String {
        let line = format!("usleep 100000; {line}");
        wait_for(&line, || Some(self.try_run(&line)).filter(|out| out.code == 0)).text
    }

    /// The daemon's dump with `--json` and these arguments, parsed.
    #[track_caller]
    pub fn json(&mut self, args: &str) -> serde_json::Value {
        let text = self.run(&format!("dump --json {args} | tr -s ' \\n' ' '"));
        serde_json::from_str(&text).unwrap_or_else(|error| panic!("{error}: {text}"))
    }

    #[track_caller]
    fn read_output(&mut self, awaited: &str) -> Output {
        let mut lines = Vec::new();
        loop {
            let line = self.read_line();
            let line = line.unwrap_or_else(|error| panic!("no end of `{awaited}`: {error}"));
            if let Some(code) = line.strip_prefix(END_MARK) {
                let text = lines.join("\n").trim_end_matches('\n').to_owned();
                return Output { code: code.parse().unwrap(), text };
            }
            lines.push(line);
        }
    }

    fn read_line(&self) -> Result<String, RecvTimeoutError> {
        let deadline = Instant::now() + 2 * PATIENCE;
        loop {
            match self.lines.recv_timeout(NUDGE_AFTER) {
                // A QEMU that is still starting refuses the connection, and needs no nudge.
                Err(RecvTimeoutError::Timeout) if Instant::now() < deadline => {
                    drop(UnixStream::connect(&self.monitor));
                }
                result => return result,
            }
        }
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        let _ = self.qemu.kill();
        let _ = self.qemu.wait();
        if std::thread::panicking() {
            let console = fs::read(self.folder.path().join("console")).unwrap_or_default();
            eprintln!("The guest's console:\n{}", String::from_utf8_lossy(&console));
        }
    }
}
