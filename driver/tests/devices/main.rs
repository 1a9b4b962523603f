//! The Vulkan runner, on lavapipe and on the driver in `mock/`, which acts as other devices.

#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;
mod features;
mod limits;
mod portability;
mod recovery;
mod timing;

use common::{Run, Workspace};
use serde_json::{Value, json};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::PathBuf;

/// A GLSL shader that enables `extensions`.
fn glsl(extensions: &[&str], rest: &str) -> String {
    let mut source = String::from("#version 460\n");
    for extension in extensions {
        source += &format!("#extension GL_{extension} : require\n");
    }
    source + rest
}

/// A compute shader that has the buffer `words`.
fn compute(extensions: &[&str], rest: &str) -> String {
    let words = "layout(set = 1, binding = 0) buffer Words { uint words[]; };";
    glsl(extensions, &format!("{words}\n{rest}"))
}

/// A fragment shader that has the output `colour`.
fn fragment(extensions: &[&str], rest: &str) -> String {
    glsl(extensions, &format!("layout(location = 0) out vec4 colour;\n{rest}"))
}

/// Lavapipe's manifest, among those that the environment names or else the system's.
fn lavapipe_manifest() -> Value {
    let manifests: Vec<PathBuf> = match std::env::var_os("VK_ICD_FILENAMES") {
        Some(named) => std::env::split_paths(&named).collect(),
        None => fs::read_dir("/usr/share/vulkan/icd.d")
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect(),
    };
    let path = manifests.iter().find(|path| path.to_string_lossy().contains("lvp_icd"));
    serde_json::from_slice(&fs::read(path.expect("lavapipe is installed")).unwrap()).unwrap()
}

/// A folder in which the mock is the only driver.
struct Mock(Workspace);

impl Mock {
    /// `settings` are the mock's `NAME=VALUE`s, with spaces between them.
    fn new(settings: &str, files: &[(&str, &str)]) -> Mock {
        let workspace = Workspace::with(files)
            .with_variable("VK_ICD_FILENAMES", "./mock.json")
            .with_variable("VK_DRIVER_FILES", "./mock.json");
        let lavapipe = &lavapipe_manifest()["ICD"];
        // Cargo has put it beside this program.
        let library = format!("{DLL_PREFIX}planish_mock_driver{DLL_SUFFIX}");
        let manifest = json!({
            "file_format_version": "1.0.1",
            "ICD": {
                "library_path": std::env::current_exe().unwrap().with_file_name(library),
                "api_version": lavapipe["api_version"],
                "is_portability_driver": settings.contains("VK_KHR_portability_subset=1"),
            },
        });
        fs::write(workspace.path("mock.json"), manifest.to_string()).unwrap();
        let lines = settings.replace(' ', "\n");
        let lavapipe = lavapipe["library_path"].as_str().unwrap();
        fs::write(workspace.path("device.txt"), format!("{lines}\nlavapipe={lavapipe}\n")).unwrap();
        Mock(workspace)
    }

    fn run(&self, line: &str) -> Run {
        self.0.run(line)
    }

    fn log(&self) -> String {
        String::from_utf8(self.0.read("device.log")).unwrap()
    }

    /// How many lines of the log start so.
    fn count(&self, start: &str) -> usize {
        self.log().lines().filter(|line| line.starts_with(start)).count()
    }
}

/// A shader for `planish run`: the name of its file with any flags after it, and its source.
#[derive(Clone, Copy)]
struct Case<'c>(&'c str, &'c str);

impl Case<'_> {
    fn run(self, settings: &str) -> (Mock, Run) {
        let Case(arguments, source) = self;
        let mock = Mock::new(settings, &[(arguments.split(' ').next().unwrap(), source)]);
        let run = mock.run(&format!("run {arguments} --size 4 --print --validation-layer"));
        (mock, run)
    }

    #[track_caller]
    fn runs(self, settings: &str) -> Mock {
        let (mock, run) = self.run(settings);
        run.succeeds();
        mock
    }

    /// The error has `name`, and the driver has not seen the shader.
    #[track_caller]
    fn is_refused(self, settings: &str, name: &str) {
        let (mock, run) = self.run(settings);
        let said = run.exits(1).stderr;
        assert!(said.contains("error[cannot-execute]") && said.contains(name), "{said}");
        assert_eq!(mock.count("create shader"), 0);
    }

    /// It runs where the limit or the feature `name` is `enough`, and not where it is `too_little`.
    #[track_caller]
    fn needs(self, name: &str, enough: i32, too_little: i32) {
        self.runs(&format!("{name}={enough}"));
        self.is_refused(&format!("{name}={too_little}"), &format!("`{name}`"));
    }
}
