// SPDX-License-Identifier: Apache-2.0

//! Writes `dumpsys SurfaceFlinger --frametimeline -all` by FrameTimeline.cpp's format strings.

pub const CPU: &str = "SurfaceFlinger deadline missed (while in HWC)";
const PERIOD: f64 = 50.0 / 3.0;

#[derive(Clone)]
struct Frame {
    expected: f64,
    off_by: f64,
    jank: &'static str,
    is_held_by_app: bool,
}

/// A 60 Hz display's frames, of which the dump shows the last 63 and one that is pending.
#[derive(Clone, Default)]
pub struct Timeline {
    frames: Vec<Frame>,
    now: f64,
}

impl Timeline {
    fn add(mut self, count: usize, jank: &'static str, off_by: f64, periods: f64) -> Self {
        for _ in 0..count {
            self.now += periods * PERIOD;
            let noise = (self.frames.len() * 7919 % 1000) as f64 / 1e4;
            let (expected, off_by) = (self.now, off_by + noise);
            self.frames.push(Frame { expected, off_by, jank, is_held_by_app: false });
        }
        self
    }

    pub fn smooth(self, count: usize) -> Self {
        self.add(count, "None", 0.0, 1.0)
    }

    /// Each is a refresh late, and the compositor skips the refresh that it took.
    pub fn missed(self, jank: &'static str, count: usize) -> Self {
        (0..count).fold(self, |timeline, _| timeline.add(1, jank, PERIOD, 1.0).idle(PERIOD))
    }

    /// Frames that follow a miss without a skip, and so are all a refresh behind.
    pub fn stuffed(self, count: usize) -> Self {
        self.idle(-PERIOD).add(count, "SurfaceFlinger Stuffing", PERIOD, 1.0)
    }

    pub fn off_by(self, jank: &'static str, ms: f64, count: usize) -> Self {
        self.add(count, jank, ms, 1.0)
    }

    /// Frames whose buffer was latched before the app's GPU work had ended.
    pub fn held_by_app(self, count: usize) -> Self {
        let mut timeline = self.missed("Display HAL", count);
        timeline.frames.iter_mut().rev().take(count).for_each(|it| it.is_held_by_app = true);
        timeline
    }

    pub fn idle(self, ms: f64) -> Self {
        Self { now: self.now + ms, ..self }
    }

    pub fn text(&self) -> String {
        let all = self.clone().smooth(1).frames;
        let ring = &all[all.len().saturating_sub(64)..];
        let base = ring[0].expected - 2.0 * PERIOD;
        let mut text = format!("Number of display frames : {}\n", ring.len());
        for (number, frame) in ring.iter().enumerate() {
            text += &frame.text(number, base, number + 1 == ring.len());
        }
        text
    }
}

impl Frame {
    fn text(&self, number: usize, base: f64, is_pending: bool) -> String {
        let Self { expected, off_by, jank, is_held_by_app } = *self;
        let mark = if jank == "None" { "" } else { " [*] " };
        let present = match jank {
            _ if is_pending => "Unknown",
            "None" => "On Time",
            _ if off_by < 0.0 => "Early",
            _ => "Late",
        };
        let (due, delta) = (expected - base, if is_pending { 5e6 } else { off_by.abs() });
        let shown = if is_pending { "\tN/A".to_owned() } else { format!("{:10.2}", due + off_by) };
        let table = |indent: &str, start: f64, deadline: f64, end: f64| {
            format!(
                "{indent}\t\t    Start time\t\t|    End time\t\t|    Present time\n\
                 {indent}Expected\t|\t{start:10.2}\t|\t{deadline:10.2}\t|\t{due:10.2}\n\
                 {indent}Actual  \t|\t{start:10.2}\t|\t{end:10.2}\t|\t{shown}\n{indent}{}\n",
                "-".repeat(88)
            )
        };
        let drawn = if is_held_by_app { due + 4.0 } else { due - PERIOD - 8.0 };
        let blame = if is_held_by_app { ", App Deadline Missed" } else { "" };
        format!(
            "Display Frame {number}{mark}\nPrediction State : Valid\nJank Type : {jank}\n\
             Present Metadata : {present} Present\nFinish Metadata: On Time Finish\n\
             Start Metadata: Unknown Start\nVsync Period:  16.666667\nPresent delta: {delta:10.6}\n\
             Present delta % refreshrate: {:10.6}\n{}\n    \
             Layer - TX - com.example.app/com.example.app.Main#87{mark}\n    Token: {}\n    \
             Is Buffer?: 1\n    Owner Pid : 4321\n    Scheduled rendering rate: 0 fps\n    \
             Layer ID : 87\n    Present State : Presented\n    Prediction State : Valid\n    \
             Jank Type : {jank}{blame}\n    Present Metadata : {present} Present\n    \
             Finish Metadata: On Time Finish\n    Last latch time:   0.000000\n    \
             Present delta: {delta:10.6}\n{}\n",
            delta % PERIOD,
            table("", due - PERIOD, due - 1.0, due - 13.0),
            (expected / 8.0) as i64,
            table("    ", due - 2.0 * PERIOD, due - PERIOD, drawn),
        )
    }
}
