// SPDX-License-Identifier: Apache-2.0
//! System services that replay the sample device's dumps, or misbehave on request.
//!
//! In /run/stand-in, `NAME.behaviour` says how a service meets its next call, and `NAME.calls`
//! gets a line with each call's arguments. `NAME.broken` appears when a write fails.

use std::fs::{self, File};
use std::io::{self, Write};
use std::time::Duration;

use anyhow::Result;
use conformance_audit::evidence::Kind;
use rsbinder::{
    Binder, Interface, Parcel, ParcelFileDescriptor, ProcessState, Remotable,
    SHELL_COMMAND_TRANSACTION, SIBinder, StatusCode, TransactionCode, hub,
};

/// The size of a `flat_binder_object`.
const OBJECT_BYTES: usize = 24;

pub fn run(names: &[&str]) -> Result<()> {
    crate::await_services(&[])?;
    for name in names {
        hub::add_service(name, Binder::new(Service(name.to_string())).as_binder())?;
    }
    Ok(ProcessState::join_thread_pool()?)
}

/// While this file exists, no app handles the action.
fn unhandled(action: &str) -> String {
    format!("/run/stand-in/{action}.unhandled")
}

struct Service(String);

impl Service {
    fn answer(
        &self,
        output: &mut dyn Write,
        args: &[String],
        kind: Option<Kind>,
    ) -> io::Result<()> {
        self.write(output, args, kind).inspect_err(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe {
                let _ = File::create(format!("/run/stand-in/{}.broken", self.0));
            }
        })
    }

    fn write(&self, output: &mut dyn Write, args: &[String], kind: Option<Kind>) -> io::Result<()> {
        let name = &self.0;
        let calls = format!("/run/stand-in/{name}.calls");
        let line = format!("[{}]\n", args.join(" "));
        File::options().create(true).append(true).open(calls)?.write_all(line.as_bytes())?;

        let behaviour = || fs::read_to_string(format!("/run/stand-in/{name}.behaviour"));
        while behaviour().is_ok_and(|word| word.trim() == "hang") {
            std::thread::sleep(Duration::from_millis(200));
        }
        let dump = kind.map(|kind| self.recording(kind)).transpose()?.unwrap_or_default();
        match behaviour().unwrap_or_default().trim() {
            "die" => {
                output.write_all(&dump[..dump.len() / 2])?;
                std::process::exit(1)
            }
            "deny" => self.deny(output),
            "flood" => output.write_all(&vec![b'x'; 6 << 20]),
            // As ProviderInfo::dump in AOSP's CameraProviderManager.cpp.
            "lose-hal" => writeln!(output, "   <Error dumping device 0 state: Broken pipe (-32)>"),
            _ => output.write_all(&dump),
        }
    }

    /// The next of the files in `/run/stand-in/FILE_NAME.queue/`, which is used up, or the sample's.
    fn recording(&self, kind: Kind) -> io::Result<Vec<u8>> {
        let queue = fs::read_dir(format!("/run/stand-in/{}.queue", kind.file_name()));
        match queue.into_iter().flatten().flatten().map(|entry| entry.path()).min() {
            Some(next) => fs::read(&next).and_then(|dump| fs::remove_file(next).map(|()| dump)),
            None => fs::read(format!("/sample/{}", kind.file_name())),
        }
    }

    /// Real services report a refusal as a success, with this line.
    fn deny(&self, output: &mut dyn Write) -> io::Result<()> {
        let (pid, uid) = (rsbinder::get_calling_pid(), rsbinder::get_calling_uid());
        writeln!(output, "Permission Denial: can't dump {} from pid={pid}, uid={uid}", self.0)
    }
}

impl Remotable for Service {
    fn descriptor() -> &'static str {
        "org.conformanced.test.IStandIn"
    }

    /// Reads a shell command as `android.os.Binder.onTransact` does: three descriptors, the
    /// arguments, a callback and a result receiver.
    fn on_transact(
        &self,
        code: TransactionCode,
        request: &mut Parcel,
        _: &mut Parcel,
    ) -> rsbinder::Result<()> {
        if code != SHELL_COMMAND_TRANSACTION || self.0 != "package" {
            return Err(StatusCode::UnknownTransaction);
        }
        // rsbinder reads a descriptor only after the words 1 and 0, which the first object ends in.
        request.set_data_position(OBJECT_BYTES - 8);
        let mut output =
            File::from(std::os::fd::OwnedFd::from(request.read::<ParcelFileDescriptor>()?));
        request.set_data_position(3 * OBJECT_BYTES);
        let args: Vec<String> = request.read()?;
        let _: (Option<SIBinder>, Option<SIBinder>) = (request.read()?, request.read()?);
        let kind = (args == ["list", "features"]).then_some(Kind::Features);
        self.answer(&mut output, &args, kind)?;
        // As PackageManagerShellCommand with --components.
        match args.first().map(String::as_str) {
            Some(_) if args.iter().any(|arg| fs::exists(unhandled(arg)).unwrap_or(false)) => {
                writeln!(output, "No activities found")?
            }
            Some("query-activities" | "query-services") => writeln!(output, "com.acme.app/.Main")?,
            _ => {}
        }
        Ok(())
    }

    fn on_dump(&self, output: &mut dyn Write, args: &[String]) -> rsbinder::Result<()> {
        let kind = match (self.0.as_str(), args.first().map(String::as_str)) {
            // It wants usage-stats access too, which no uid without a package can have.
            ("package", _) => return Ok(self.deny(output)?),
            ("SurfaceFlinger", Some("--timestats")) => Some(Kind::TimeStats),
            ("SurfaceFlinger", Some("--frametimeline")) => Some(Kind::FrameTimeline),
            ("sensorservice", Some("--proto")) => Some(Kind::SensorProto),
            (name, _) => Kind::from_service(name),
        };
        Ok(self.answer(output, args, kind)?)
    }
}
