// SPDX-License-Identifier: Apache-2.0
//! Sends the log to logcat on Android, and to standard error elsewhere.

use log::{Level, LevelFilter, Log, Metadata, Record};

/// Starts logging. Panics are logged too, since init discards a service's standard error.
pub fn init() {
    if log::set_boxed_logger(Box::new(Filtered(sink()))).is_ok() {
        log::set_max_level(LevelFilter::Info);
        std::panic::set_hook(Box::new(|panic| log::error!("{panic}")));
    }
}

/// Drops rsbinder's notes on routine events, such as a client that hangs up.
struct Filtered<L>(L);

impl<L: Log> Log for Filtered<L> {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.level() == Level::Error || !metadata.target().starts_with("rs")
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            self.0.log(record);
        }
    }

    fn flush(&self) {}
}

#[cfg(target_os = "android")]
fn sink() -> impl Log {
    use android_logger::{AndroidLogger, Config, LogId};
    let config = Config::default()
        .with_tag("conformanced")
        .with_log_buffer(LogId::System)
        .with_max_level(LevelFilter::Info);
    AndroidLogger::new(config)
}

#[cfg(not(target_os = "android"))]
fn sink() -> impl Log {
    use std::io::Write;

    struct StandardError;

    impl Log for StandardError {
        fn enabled(&self, _: &Metadata) -> bool {
            true
        }

        fn log(&self, record: &Record) {
            let level = record.level().as_str().to_lowercase();
            let line = format!("conformanced: {level}: {}\n", record.args());
            // A closed standard error is no reason to stop auditing.
            let _ = std::io::stderr().write_all(line.as_bytes());
        }

        fn flush(&self) {}
    }

    StandardError
}
