//! A Vulkan driver that hands its work to lavapipe, and acts as another device.
//!
//! It is a driver and not a layer so that it lies below the loader and the validation layer, which
//! then judge the runner by what the mock reports. It reads `NAME=VALUE` settings from `device.txt`
//! in the current folder, and appends what it is asked to do to `device.log`.

// Each function here is an entry point of Vulkan. The loader passes it the pointers that the
// specification promises, and it passes them on to lavapipe's function of the same name.
#![allow(unsafe_code, unsafe_op_in_unsafe_fn, clippy::missing_safety_doc)]

mod device;
mod physical;

use ash::vk;
use std::collections::BTreeMap;
use std::ffi::{CStr, c_char};
use std::io::Write;
use std::sync::{LazyLock, Mutex};

type Function = unsafe extern "system" fn();

static SETTINGS: LazyLock<String> =
    LazyLock::new(|| std::fs::read_to_string("device.txt").unwrap());

static LAVAPIPE: LazyLock<libloading::Library> = LazyLock::new(|| {
    // SAFETY: the test names the library that the loader would have loaded.
    unsafe { libloading::Library::new(setting::<String>("lavapipe").unwrap()) }.unwrap()
});

/// Lavapipe's function for each one that is replaced.
static REPLACED: Mutex<BTreeMap<String, Function>> = Mutex::new(BTreeMap::new());

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    let value = SETTINGS.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('='))?;
    Some(value.parse().unwrap_or_else(|_| panic!("`{name}` cannot be `{value}`")))
}

/// Replaces `field` with the setting of this name, if there is one.
fn apply<T: std::str::FromStr>(name: &str, field: &mut T) {
    if let Some(value) = setting(name) {
        *field = value;
    }
}

fn log(line: impl std::fmt::Display) {
    let mut file = std::fs::File::options().create(true).append(true).open("device.log").unwrap();
    file.write_all(format!("{line}\n").as_bytes()).unwrap();
}

/// Lavapipe's function `name`, which has the type `T`.
unsafe fn lavapipe<T>(name: &str) -> T {
    std::mem::transmute_copy(&REPLACED.lock().unwrap()[name])
}

/// The struct with this tag in the chain that starts at `head`.
unsafe fn find_tag<'c, T>(head: *const impl Sized, tag: vk::StructureType) -> Option<&'c mut T> {
    let mut next = head.cast::<vk::BaseOutStructure>().cast_mut();
    while !next.is_null() && (*next).s_type != tag {
        next = (*next).p_next;
    }
    next.cast::<T>().as_mut()
}

unsafe fn find<'c, T: vk::TaggedStructure>(head: *const impl Sized) -> Option<&'c mut T> {
    find_tag(head, T::STRUCTURE_TYPE)
}

/// The mock's function of this name where it has one, and otherwise lavapipe's.
unsafe fn choose(name: *const c_char, original: vk::PFN_vkVoidFunction) -> vk::PFN_vkVoidFunction {
    let original = original?;
    let name = CStr::from_ptr(name).to_str().unwrap().trim_end_matches("KHR");
    let own = match name {
        "vkGetDeviceProcAddr" => Some(get_device_proc_addr as *const ()),
        _ => physical::replacement(name).or(device::replacement(name)),
    };
    let Some(own) = own else { return Some(original) };
    REPLACED.lock().unwrap().insert(name.into(), original);
    Some(std::mem::transmute::<*const (), Function>(own))
}

unsafe extern "system" fn get_device_proc_addr(
    device: vk::Device,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    choose(name, lavapipe::<vk::PFN_vkGetDeviceProcAddr>("vkGetDeviceProcAddr")(device, name))
}

#[unsafe(no_mangle)]
pub unsafe extern "system" fn vk_icdGetInstanceProcAddr(
    instance: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    let original = LAVAPIPE.get::<vk::PFN_vkGetInstanceProcAddr>(b"vk_icdGetInstanceProcAddr");
    choose(name, original.unwrap()(instance, name))
}

#[unsafe(no_mangle)]
pub unsafe extern "system" fn vk_icdGetPhysicalDeviceProcAddr(
    instance: vk::Instance,
    name: *const c_char,
) -> vk::PFN_vkVoidFunction {
    let original =
        LAVAPIPE.get::<vk::PFN_vkGetInstanceProcAddr>(b"vk_icdGetPhysicalDeviceProcAddr");
    choose(name, original.unwrap()(instance, name))
}

#[unsafe(no_mangle)]
pub unsafe extern "system" fn vk_icdNegotiateLoaderICDInterfaceVersion(
    version: *mut u32,
) -> vk::Result {
    type Negotiate = unsafe extern "system" fn(*mut u32) -> vk::Result;
    LAVAPIPE.get::<Negotiate>(b"vk_icdNegotiateLoaderICDInterfaceVersion").unwrap()(version)
}
