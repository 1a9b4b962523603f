//! `planish._native`, which the Python package in `../python` wraps. `_native.pyi` has its signatures.
//!
//! Options and rows cross as JSON. So the same text sets up a job here and on a worker of a cluster.
//! Every call that does work releases the GIL.

mod catalog;
mod errors;
mod features;
mod files;
mod gpu;
mod graph;
mod jobs;
mod module;
mod options;
mod report;
mod tune;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        catalog::{
            feature_names, load_plugin, op_names, passes, pipelines, read_config, rules,
            search_plugins, targets,
        },
        files::{Finder, read_file, write_file},
        gpu::{Gpu, serve_gpu},
        jobs::{
            bench::BenchJob, check::CheckJob, optimize::OptimizeJob, stats::StatsJob, tune::TuneJob,
        },
        module::Module,
        report::{Merge, Report},
        tune::tune,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
