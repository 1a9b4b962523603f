//! Loads Vulkan, listens to the validation layer, and picks a device.

use super::support::Support;
use super::{failed, lock};
use ash::ext::debug_utils;
use ash::vk;
use planish_ir::{Error, ErrorKind, Result};
use std::ffi::{CStr, c_void};
use std::sync::{Arc, Mutex};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

type Objections = Mutex<Vec<String>>;

pub struct Instance {
    pub handle: ash::Instance,
    messenger: Option<(debug_utils::Instance, vk::DebugUtilsMessengerEXT)>,
    objections: Arc<Objections>,
    /// Keeps the library loaded.
    pub entry: ash::Entry,
}

fn no_driver(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Missing, format!("there is no Vulkan driver: {cause}")).with_help(
        "install your GPU's driver, or lavapipe, which needs no GPU (Debian: `apt install \
         libvulkan1 mesa-vulkan-drivers`); or use `--device interpreter`",
    )
}

fn has_extension(entry: &ash::Entry, name: &CStr) -> bool {
    // SAFETY: it only asks a question of the loader.
    let offered = unsafe { entry.enumerate_instance_extension_properties(None) };
    offered.unwrap_or_default().iter().any(|one| one.extension_name_as_c_str() == Ok(name))
}

/// # Safety
/// `message` is valid, and `objections` points to a live [`Objections`].
unsafe extern "system" fn note_objection(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    message: *const vk::DebugUtilsMessengerCallbackDataEXT,
    objections: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes a valid message, and the pointer that the messenger was made with.
    let (text, objections) =
        unsafe { ((*message).message_as_c_str(), &*objections.cast::<Objections>()) };
    lock(objections).push(text.unwrap_or_default().to_string_lossy().into());
    vk::FALSE
}

impl Instance {
    pub fn new(validates: bool) -> Result<Instance> {
        // SAFETY: the system's Vulkan loader is trusted, and `entry` outlives all that comes of it.
        let entry = unsafe { ash::Entry::load() }.map_err(no_driver)?;
        let application = vk::ApplicationInfo::default()
            .application_name(c"planish")
            .api_version(vk::API_VERSION_1_3);
        let layers = [VALIDATION_LAYER.as_ptr()];
        let mut extensions = Vec::new();
        let mut info = vk::InstanceCreateInfo::default().application_info(&application);
        if validates {
            info = info.enabled_layer_names(&layers);
            extensions.push(debug_utils::NAME.as_ptr());
        }
        // Without this, the loader hides a driver that has only a subset of Vulkan, as MoltenVK does.
        if has_extension(&entry, vk::KHR_PORTABILITY_ENUMERATION_NAME) {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
            extensions.push(vk::KHR_PORTABILITY_ENUMERATION_NAME.as_ptr());
        }
        let info = info.enabled_extension_names(&extensions);
        // SAFETY: `info` and what it points to outlive the call.
        let handle = unsafe { entry.create_instance(&info, None) }.map_err(|code| match code {
            vk::Result::ERROR_LAYER_NOT_PRESENT => {
                Error::new(ErrorKind::Missing, "the Khronos validation layer is not installed")
                    .with_help(
                        "install the Vulkan SDK (Debian: `apt install vulkan-validationlayers`)",
                    )
            }
            _ => no_driver(code),
        })?;
        let utils = validates.then(|| debug_utils::Instance::new(&entry, &handle));
        let mut instance = Instance { handle, messenger: None, objections: Arc::default(), entry };
        if let Some(utils) = utils {
            use vk::DebugUtilsMessageSeverityFlagsEXT as Severity;
            let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
                .message_severity(Severity::ERROR | Severity::WARNING)
                .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
                .pfn_user_callback(Some(note_objection))
                .user_data(Arc::as_ptr(&instance.objections).cast_mut().cast());
            // SAFETY: the extension is enabled, and the messenger is destroyed before `objections`.
            let messenger = unsafe { utils.create_debug_utils_messenger(&info, None) };
            instance.messenger =
                Some((utils, messenger.map_err(failed("listen to the validation layer"))?));
        }
        Ok(instance)
    }

    /// Fails with what the validation layer has said since the last call, if anything.
    pub fn take_objections(&self) -> Result<()> {
        match &std::mem::take(&mut *lock(&self.objections))[..] {
            [] => Ok(()),
            all => Err(Error::new(
                ErrorKind::Device,
                format!("the validation layer objects: {}", all.join("\n")),
            )),
        }
    }

    pub fn choose(&self, wanted: Option<&str>) -> Result<Support> {
        // SAFETY: the instance is live.
        let physical = unsafe { self.handle.enumerate_physical_devices() }.map_err(no_driver)?;
        let mut devices: Vec<Support> =
            physical.into_iter().filter_map(|one| Support::of(self, one)).collect();
        devices.sort_by_key(Support::rank);
        let names: Vec<String> = devices
            .iter()
            .enumerate()
            .map(|(index, one)| format!("{index}: {}", one.name))
            .collect();
        let Some(wanted) = wanted.filter(|_| !devices.is_empty()) else {
            return devices
                .into_iter()
                .next()
                .ok_or_else(|| no_driver("no device has Vulkan 1.1, compute and graphics"));
        };
        // Lavapipe goes by the name of the rasterizer under it.
        let part = wanted.to_lowercase().replace("lavapipe", "llvmpipe");
        let index = wanted.parse().ok().filter(|&index: &usize| index < 16);
        let index = index
            .or_else(|| devices.iter().position(|one| one.name.to_lowercase().contains(&part)));
        index.and_then(|index| devices.into_iter().nth(index)).ok_or_else(|| {
            Error::new(ErrorKind::Missing, format!("there is no Vulkan device `{wanted}`"))
                .with_help(format!("the devices are {}", names.join(", ")))
        })
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: its device, if it had one, has been destroyed.
        unsafe {
            if let Some((utils, messenger)) = &self.messenger {
                utils.destroy_debug_utils_messenger(*messenger, None);
            }
            self.handle.destroy_instance(None);
        }
    }
}
