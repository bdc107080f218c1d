// SPDX-License-Identifier: Apache-2.0

//! Writes `dumpsys sensorservice` as SensorService.cpp does from Android 8 on.

/// `count` equal intervals.
pub fn every(interval_ms: f64, count: usize) -> Vec<f64> {
    vec![interval_ms; count]
}

/// A dump whose first sensor, if it has events, delivers them from 10:00:00.
#[derive(Clone, Default)]
pub struct SensorDump {
    sensors: Vec<(u32, String)>,
    selected_ms: Option<f64>,
    intervals_ms: Vec<f64>,
    registrations: String,
    start_seconds: u32,
}

impl SensorDump {
    /// An accelerometer of 5 to 200 Hz that has stopped.
    pub fn stopped(intervals_ms: &[f64]) -> Self {
        Self { intervals_ms: intervals_ms.to_vec(), ..Self::default() }
            .sensor(1, "continuous | minRate=5.00Hz | maxRate=200.00Hz | no batching | non-wakeUp")
    }

    /// The same accelerometer, selected at a period.
    pub fn running(selected_ms: f64, intervals_ms: &[f64]) -> Self {
        Self { selected_ms: Some(selected_ms), ..Self::stopped(intervals_ms) }
    }

    pub fn sensor(mut self, kind: u32, details: &str) -> Self {
        self.sensors.push((kind, details.to_owned()));
        self
    }

    /// Adds an older registration.
    pub fn registration(mut self, head: &str, package: &str, period_us: u32) -> Self {
        self.registrations += &format!("{head} pid=  800 uid= 1000 package={package}");
        if head.contains('+') {
            self.registrations += &format!(" samplingPeriod={period_us}us batchingPeriod=0us");
        }
        self.registrations.push('\n');
        self
    }

    pub fn later_by(self, start_seconds: u32) -> Self {
        Self { start_seconds, ..self }
    }

    pub fn text(&self) -> String {
        let mut text = String::from("Sensor Device:\nTotal 1 h/w sensors, 1 running:\n");
        if let Some(ms) = self.selected_ms {
            text += &format!(
                "0x00000001) active-count = 1; sampling_period(ms) = {{{ms:.1}}}, selected = {ms:.2} ms; \
                 batching_period(ms) = {{0.0}}, selected = 0.00 ms\n"
            );
        }
        text += "Sensor List:\n";
        for (handle, (kind, details)) in (1..).zip(&self.sensors) {
            text += &format!(
                "{handle:#010x}) Part {handle}   | Acme | ver: 1 | type: android.sensor.x({kind}) | \
                 perm: n/a | flags: 0x00000000\n\t{details} | \n"
            );
        }
        text += "Fusion States:\nRecent Sensor events:\n";
        if !self.intervals_ms.is_empty() {
            text += &format!("Part 1: last {} events\n", self.intervals_ms.len() + 1);
            let mut seconds = f64::from(self.start_seconds);
            for (number, ms) in (1..).zip([0.0].iter().chain(&self.intervals_ms)) {
                seconds += ms / 1000.0;
                let wall = format!("10:{:02}:{:06.3}", (seconds / 60.0) as u32, seconds % 60.0);
                text += &format!(
                    "\t{number:2} (ts={:.9}, wall={wall}) 0.10, 9.81, 0.20, \n",
                    seconds + 500.0
                );
            }
        }
        text + "Active sensors:\nPrevious Registrations:\n" + &self.registrations
    }
}

/// `dumpsys sensorservice --proto`, of sensors given as handle, type, range and resolution.
pub fn proto(sensors: &[(u8, u8, f32, f32)]) -> Vec<u8> {
    let message = |tag: u8, body: &[u8]| [&[tag, body.len() as u8], body].concat();
    let sensor = |(handle, kind, range, step): &(u8, u8, f32, f32)| {
        let head = [0x08, *handle, 0x12, 1, b'A', 0x30, *kind, 0xb5, 1];
        message(0x0a, &[&head[..], &range.to_le_bytes(), &[0xbd, 1], &step.to_le_bytes()].concat())
    };
    let list: Vec<u8> = sensors.iter().flat_map(sensor).collect();
    [vec![0x08, 0xff, 0x01], message(0x1a, &list), message(0x7a, b"private")].concat()
}
