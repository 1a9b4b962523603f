//! Finds RADV's manifest, so that the worker loads that driver and no other.

use planish_ir::{Error, ErrorKind, Result};
use std::env;
use std::path::{Path, PathBuf};

/// Names the manifest, where it is not among the installed ones.
const VARIABLE: &str = "PLANISH_RADV";

/// The loader's variables that list manifests or their folders.
pub const LOADER_VARIABLES: [&str; 2] = ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"];

const SYSTEM_FOLDERS: [&str; 4] = [
    "/etc/vulkan/icd.d",
    "/usr/local/share/vulkan/icd.d",
    "/usr/share/vulkan/icd.d",
    "/run/opengl-driver/share/vulkan/icd.d",
];

pub fn find() -> Result<PathBuf> {
    let found = match env::var_os(VARIABLE) {
        Some(given) => Some(PathBuf::from(given)).filter(|path| path.is_file()),
        None => places().iter().find_map(|place| radv_at(place)),
    };
    found.ok_or_else(|| {
        Error::new(ErrorKind::Missing, "Mesa's RADV driver, which makes the estimate, is not found")
            .with_help(format!(
                "install it (Debian: `apt install libvulkan1 mesa-vulkan-drivers`), or set {VARIABLE} \
                 to its radeon_icd.json; it needs no GPU"
            ))
    })
}

fn places() -> Vec<PathBuf> {
    let mut places = Vec::new();
    for list in LOADER_VARIABLES.into_iter().filter_map(env::var_os) {
        places.extend(env::split_paths(&list));
    }
    places.extend(SYSTEM_FOLDERS.map(PathBuf::from));
    places
}

/// `place` is a manifest, or a folder that may have one for each architecture.
fn radv_at(place: &Path) -> Option<PathBuf> {
    let names = [format!("radeon_icd.{}.json", env::consts::ARCH), "radeon_icd.json".into()];
    let candidate =
        |name: &String| if place.ends_with(name) { place.into() } else { place.join(name) };
    names.iter().map(candidate).find(|path: &PathBuf| path.is_file())
}
