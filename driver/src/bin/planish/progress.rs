//! Shows the events of a batch on standard error. A bar is drawn only on a terminal.

use crate::report;
use indicatif::{ProgressBar, ProgressStyle};
use planish::batch::Event;

pub fn bar(len: usize, noun: &str) -> ProgressBar {
    let template = format!("{{bar:40}} {{pos}}/{{len}} {noun}, {{eta}} left");
    match ProgressStyle::with_template(&template) {
        Ok(style) if len > 1 => ProgressBar::new(len as u64).with_style(style),
        _ => ProgressBar::hidden(),
    }
}

pub fn spinner() -> ProgressBar {
    let spinner = ProgressBar::new_spinner();
    spinner.enable_steady_tick(std::time::Duration::from_millis(100));
    spinner
}

/// A callback that prints the messages about each input, above a bar.
pub fn printer() -> impl FnMut(Event) + Send {
    let mut shaders = ProgressBar::hidden();
    move |event| match event {
        Event::Started { total } => shaders = bar(total, "shaders"),
        Event::Note { text, .. } => shaders.suspend(|| report::print(text)),
        Event::Warning { input, message } => {
            shaders.suspend(|| report::print(&report::warning(&input.name(), message)));
        }
        Event::Error { input, error } => {
            shaders.suspend(|| report::print(&report::error(Some(&input.name()), error)));
        }
        Event::Finished { .. } => shaders.inc(1),
        Event::Ended => shaders.finish_and_clear(),
        _ => {}
    }
}
