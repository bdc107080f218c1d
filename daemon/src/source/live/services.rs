// SPDX-License-Identifier: Apache-2.0
//! The Binder calls that yield evidence. Their arguments are fixed here, and none changes the
//! service's state.

use std::fs::File;
use std::io::{PipeWriter, Write};

use conformance_aidl::parcel::write_bare_fd;
use conformance_audit::evidence::Kind;
use rsbinder::{SHELL_COMMAND_TRANSACTION, SIBinder, StatusCode, hub};

use super::calls::{Error, Transaction};

/// One call, and the kind of evidence that it gives.
#[derive(Clone, Copy)]
pub struct Query {
    pub kind: Kind,
    pub service: &'static str,
    request: Request,
}

#[derive(Clone, Copy)]
enum Request {
    Dump(&'static [&'static str]),
    Command(&'static [&'static str]),
    ListServices,
}

const fn dump(kind: Kind, service: &'static str, args: &'static [&'static str]) -> Query {
    Query { kind, service, request: Request::Dump(args) }
}

/// `package` refuses a dump to a uid that owns no package, but lists the features for anyone.
pub const FEATURES: Query = Query {
    kind: Kind::Features,
    service: "package",
    request: Request::Command(&["list", "features"]),
};
pub const SERVICE_LIST: Query =
    Query { kind: Kind::ServiceList, service: "servicemanager", request: Request::ListServices };
pub const SENSORS: Query = dump(Kind::SensorService, "sensorservice", &[]);
pub const DISPLAY: Query = dump(Kind::Display, "display", &[]);
pub const INPUT: Query = dump(Kind::Input, "input", &[]);
pub const CAMERAS: Query = dump(Kind::Camera, "media.camera", &[]);
pub const CODECS: Query = dump(Kind::MediaPlayer, "media.player", &[]);
pub const GRAPHICS: Query = dump(Kind::SurfaceFlinger, "SurfaceFlinger", &[]);
/// The counters belong to statsd, so they are never enabled, cleared or disabled. No layers are
/// asked for, since those carry the names of apps.
pub const TIME_STATS: Query =
    dump(Kind::TimeStats, "SurfaceFlinger", &["--timestats", "-dump", "-maxlayers", "0"]);

/// The services whose death or return calls for an audit.
pub const AUDITED_SERVICES: [&str; 7] = [
    FEATURES.service,
    SENSORS.service,
    DISPLAY.service,
    INPUT.service,
    CAMERAS.service,
    CODECS.service,
    GRAPHICS.service,
];

impl Query {
    /// The shell command that prints the same.
    pub fn origin(&self) -> String {
        match self.request {
            Request::Dump(args) => [&["dumpsys", self.service], args].concat().join(" "),
            Request::Command(args) => [&["cmd", self.service], args].concat().join(" "),
            Request::ListServices => "service list".into(),
        }
    }

    pub fn transaction(self) -> Transaction {
        // Unlike getService, checkService neither waits for a service nor starts one.
        let find = move || hub::check_service(self.service).ok_or(Error::Absent);
        let owned = |args: &[&str]| Vec::from_iter(args.iter().map(|arg| arg.to_string()));
        Box::new(move |pipe| match self.request {
            Request::Dump(args) => {
                Ok(find()?.as_proxy().ok_or(StatusCode::BadType)?.dump(pipe, &owned(args))?)
            }
            Request::Command(args) => shell_command(&find()?, &owned(args), pipe),
            Request::ListServices => list_services(pipe),
        })
    }
}

/// Sends what libbinder's `IBinder::shellCommand` sends.
fn shell_command(service: &SIBinder, args: &[String], pipe: PipeWriter) -> Result<(), Error> {
    let proxy = service.as_proxy().ok_or(StatusCode::BadType)?;
    let mut request = proxy.prepare_transact(false)?;
    let (input, errors) = (File::open("/dev/null")?, pipe.try_clone()?);
    for fd in [input.into(), pipe.into(), errors.into()] {
        write_bare_fd(&mut request, fd)?;
    }
    request.write(args)?;
    // The callback, through which the service would open files, and the exit code's receiver.
    request.write(&None::<SIBinder>)?;
    request.write(&None::<SIBinder>)?;
    proxy.submit_transact(SHELL_COMMAND_TRANSACTION, &request, 0)?;
    Ok(())
}

/// Writes the names as `dumpsys -l` does.
fn list_services(mut pipe: PipeWriter) -> Result<(), Error> {
    let names = hub::try_list_services(hub::DUMP_FLAG_PRIORITY_ALL).map_err(StatusCode::from)?;
    let lines: String = names.iter().map(|name| format!("  {name}\n")).collect();
    Ok(pipe.write_all(format!("Currently running services:\n{lines}").as_bytes())?)
}
