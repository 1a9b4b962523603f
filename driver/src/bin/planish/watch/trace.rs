//! The timeline of `--trace`, in the Trace Event format that Perfetto and Chrome open.

use serde_json::{Value as Json, json};
use std::time::{Duration, Instant};

struct Event {
    name: &'static str,
    start: Instant,
    time: Duration,
    changed: bool,
}

/// The steps of one shader.
#[derive(Default)]
pub struct Trace {
    file: String,
    thread: usize,
    events: Vec<Event>,
}

impl Trace {
    pub fn add(
        &mut self,
        file: &str,
        name: &'static str,
        start: Instant,
        time: Duration,
        changed: bool,
    ) {
        if self.events.is_empty() {
            (self.file, self.thread) =
                (file.into(), rayon::current_thread_index().unwrap_or(0) + 1);
        }
        self.events.push(Event { name, start, time, changed });
    }

    /// A slice for the shader, and one inside it for each step.
    fn slices(&self, origin: Instant) -> impl Iterator<Item = Json> {
        let slice = move |name: &str, start: Instant, end: Instant, args: Json| {
            let [ts, dur] = [start - origin, end - start].map(|time| time.as_nanos() as f64 / 1e3);
            json!({ "name": name, "ph": "X", "pid": 1, "tid": self.thread, "ts": ts, "dur": dur, "args": args })
        };
        let whole = self.events.first().zip(self.events.last());
        let whole = whole
            .map(|(first, last)| slice(&self.file, first.start, last.start + last.time, json!({})));
        let steps = self.events.iter().map(move |event| {
            slice(
                event.name,
                event.start,
                event.start + event.time,
                json!({ "changed": event.changed }),
            )
        });
        whole.into_iter().chain(steps)
    }

    pub fn json<'t>(all: impl Iterator<Item = &'t Trace>, origin: Instant) -> String {
        let lines: Vec<String> =
            all.flat_map(|trace| trace.slices(origin)).map(|slice| slice.to_string()).collect();
        format!("{{\"traceEvents\": [\n{}\n]}}\n", lines.join(",\n"))
    }
}
