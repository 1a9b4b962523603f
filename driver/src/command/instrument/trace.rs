//! The timeline of `--trace`, in the Trace Event format that Perfetto and Chrome open.

use serde_json::{Value as Json, json};
use std::time::{Duration, Instant};

/// One run of a pass, or the reading or the writing of a shader.
pub struct Span {
    pub name: &'static str,
    pub start: Instant,
    pub time: Duration,
    pub changed: bool,
}

impl Span {
    fn end(&self) -> Instant {
        self.start + self.time
    }
}

/// The steps of one shader.
#[derive(Default)]
pub struct Trace {
    file: String,
    /// From 1.
    thread: usize,
    spans: Vec<Span>,
}

impl Trace {
    pub fn add(&mut self, file: &str, span: Span) {
        if self.spans.is_empty() {
            self.file = file.into();
            self.thread = rayon::current_thread_index().unwrap_or(0) + 1;
        }
        self.spans.push(span);
    }
}

/// An event for each shader, and one inside it for each step.
pub fn json<'t>(traces: impl Iterator<Item = &'t Trace>, origin: Instant) -> String {
    let microseconds = |time: Duration| time.as_nanos() as f64 / 1e3;
    let mut events = Vec::new();
    for trace in traces {
        let mut add = |name: &str, start: Instant, end: Instant, args: Json| {
            let event = json!({
                "name": name,
                "ph": "X",
                "pid": 1,
                "tid": trace.thread,
                "ts": microseconds(start - origin),
                "dur": microseconds(end - start),
                "args": args,
            });
            events.push(event.to_string());
        };
        if let (Some(first), Some(last)) = (trace.spans.first(), trace.spans.last()) {
            add(&trace.file, first.start, last.end(), json!({}));
        }
        for span in &trace.spans {
            add(span.name, span.start, span.end(), json!({ "changed": span.changed }));
        }
    }
    format!("{{\"traceEvents\": [\n{}\n]}}\n", events.join(",\n"))
}
