//! Starts a worker, talks to it, and notices when it has crashed or hung.

use super::GpuOptions;
use super::manifest::LOADER_VARIABLES;
use super::protocol::{Answer, COMMAND, Compiled, MARK, Request};
use planish_ir::{Error, ErrorKind, Result, printable};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

/// How long a worker may take to open the driver.
const START_TIMEOUT: Duration = Duration::from_secs(60);

/// How much of a driver's output is searched for the reason of a failure.
const LOG_BYTES: u64 = 1 << 16;

/// A worker, which is killed when this is dropped. A thread serves each of its pipes, so that nothing
/// here waits without a limit.
#[derive(Debug)]
pub struct Process {
    child: Child,
    requests: Sender<Vec<u8>>,
    answers: Receiver<Answer>,
    /// Its standard error.
    log: File,
}

impl Process {
    /// Also gives the name of the driver.
    pub fn start(options: &GpuOptions, manifest: &Path) -> Result<(Process, String)> {
        let mut process = Process::spawn(options, manifest).map_err(|cause| {
            let program = printable(&options.program);
            Error::new(
                ErrorKind::Missing,
                format!("cannot run `{program}` for the driver: {cause}"),
            )
        })?;
        let cause = match process.receive(START_TIMEOUT) {
            Ok(Answer::Ready(driver)) => return Ok((process, driver)),
            Ok(Answer::Failed(message) | Answer::Unsupported { message, .. }) => message,
            Ok(Answer::Compiled(_)) => "it answered out of turn".into(),
            Err(error) => error.message().into(),
        };
        if process.log_text().to_lowercase().contains("unknown family") {
            return Err(Error::input(format!("RADV has no chip `{}`", printable(&options.chip)))
                .with_help("some of its chips are polaris10, vega10, navi10 and navi21"));
        }
        Err(Error::new(ErrorKind::Missing, format!("RADV's null device cannot be opened: {cause}"))
            .with_help("it needs a Mesa that has RADV_FORCE_FAMILY, such as that of Debian 12"))
    }

    fn spawn(options: &GpuOptions, manifest: &Path) -> io::Result<Process> {
        let log = tempfile::tempfile()?;
        let mut child = Command::new(&options.program)
            .args(&options.arguments)
            .arg(COMMAND)
            .envs(LOADER_VARIABLES.map(|name| (name, manifest)))
            .env("RADV_FORCE_FAMILY", &options.chip)
            // A shader that comes from the cache has no statistics.
            .env("MESA_SHADER_CACHE_DISABLE", "true")
            .env("NODEVICE_SELECT", "1")
            .env_remove(planish_plugins::PATH_VARIABLE)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(log.try_clone()?)
            .spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (requests, to_write) = channel();
        let (were_read, answers) = channel();
        let process = Process { child, requests, answers, log };
        let (stdin, stdout) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        std::thread::Builder::new().spawn(move || write_requests(&to_write, stdin))?;
        std::thread::Builder::new().spawn(move || read_answers(stdout, &were_read))?;
        Ok(process)
    }

    pub fn ask(&mut self, request: &Request, timeout: Duration) -> Result<Vec<Compiled>> {
        let cannot = |cause: io::Error| {
            Error::new(ErrorKind::Io, format!("cannot give the shader to the driver: {cause}"))
        };
        self.log.set_len(0).and_then(|()| self.log.rewind()).map_err(cannot)?;
        let mut line = serde_json::to_vec(request).map_err(|cause| cannot(cause.into()))?;
        line.push(b'\n');
        // If the worker has gone, waiting for its answer says how.
        _ = self.requests.send(line);
        match self.receive(timeout)? {
            Answer::Compiled(all) => Ok(all),
            Answer::Unsupported { message, help } => {
                let error = Error::new(ErrorKind::Unsupported, message);
                Err(help.into_iter().fold(error, Error::with_help))
            }
            Answer::Failed(message) | Answer::Ready(message) => Err(self.failure(message)),
        }
    }

    fn receive(&mut self, timeout: Duration) -> Result<Answer> {
        match self.answers.recv_timeout(timeout) {
            Ok(answer) => Ok(answer),
            Err(RecvTimeoutError::Timeout) => {
                let message = format!("the driver had not finished after {timeout:?}");
                Err(Error::new(ErrorKind::Device, message))
            }
            Err(RecvTimeoutError::Disconnected) => {
                _ = self.child.kill();
                let status =
                    self.child.wait().map_or_else(|it| it.to_string(), |it| it.to_string());
                Err(self.failure(format!("the driver crashed ({status})")))
            }
        }
    }

    /// Adds the reason that the driver has printed. Mesa's SPIR-V reader gives it two lines below its
    /// heading.
    fn failure(&mut self, message: String) -> Error {
        let log = self.log_text();
        let mut lines = log.lines().map(str::trim).filter(|line| !line.is_empty());
        let last = lines.clone().next_back();
        let after_heading =
            lines.find(|line| line.starts_with("SPIR-V")).and_then(|_| lines.nth(1));
        match after_heading.or(last) {
            Some(reason) => {
                Error::new(ErrorKind::Device, format!("{message}: {}", printable(reason)))
            }
            None => Error::new(ErrorKind::Device, message),
        }
    }

    /// Empty if it cannot be read, since it only adds to an error.
    fn log_text(&mut self) -> String {
        let mut bytes = Vec::new();
        _ = self.log.rewind().and_then(|()| (&self.log).take(LOG_BYTES).read_to_end(&mut bytes));
        String::from_utf8_lossy(&bytes).into()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn write_requests(lines: &Receiver<Vec<u8>>, mut stdin: ChildStdin) -> io::Result<()> {
    lines.iter().try_for_each(|line| stdin.write_all(&line))
}

fn read_answers(stdout: ChildStdout, answers: &Sender<Answer>) -> io::Result<()> {
    for line in BufReader::new(stdout).split(b'\n') {
        if let Some(json) = line?.strip_prefix(MARK.as_bytes()) {
            _ = answers.send(serde_json::from_slice(json)?);
        }
    }
    Ok(())
}
