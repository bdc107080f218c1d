// SPDX-License-Identifier: Apache-2.0
//! The wall clock, and the boot. The former dates things and never orders or times them, since it
//! can be set back.

use std::time::{SystemTime, UNIX_EPOCH};

use conformance_audit::Date;

/// Milliseconds since the Unix epoch, or 0 before it.
pub fn now_millis() -> i64 {
    let since_epoch = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    i64::try_from(since_epoch.as_millis()).unwrap_or(i64::MAX)
}

/// The kernel's random name for this boot.
pub fn boot_id() -> String {
    let id = std::fs::read_to_string("/proc/sys/kernel/random/boot_id");
    id.unwrap_or_default().trim().to_owned()
}

pub fn date(millis: i64) -> Date {
    Date::from_unix_seconds(millis.max(0).unsigned_abs() / 1000)
}

/// The time in UTC, as RFC 3339 writes it.
pub fn format(millis: i64) -> String {
    let of_day = millis.max(0) % 86_400_000;
    let (hour, minute, second) = (of_day / 3_600_000, of_day / 60_000 % 60, of_day / 1000 % 60);
    format!("{}T{hour:02}:{minute:02}:{second:02}.{:03}Z", date(millis), of_day % 1000)
}

#[cfg(test)]
mod tests {
    #[test]
    fn times_are_written_in_utc() {
        assert_eq!(super::format(1_709_251_199_007), "2024-02-29T23:59:59.007Z");
        assert_eq!(super::format(-1), "1970-01-01T00:00:00.000Z");
    }
}
