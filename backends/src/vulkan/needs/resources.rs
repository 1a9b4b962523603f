//! How many descriptors a stage may have, and what it may do with them.

use super::Needs;
use super::stages::location_count;
use crate::vulkan::descriptors::{Entries, entries};
use ash::vk::{self, DescriptorType as Type};
use planish_ir::{HashSet, Result};
use planish_runtime::{Place, Stage, unsupported};

const SAMPLERS: &[Type] = &[Type::SAMPLER, Type::COMBINED_IMAGE_SAMPLER];
const TEXTURES: &[Type] =
    &[Type::SAMPLED_IMAGE, Type::COMBINED_IMAGE_SAMPLER, Type::UNIFORM_TEXEL_BUFFER];
const STORAGE_IMAGES: &[Type] = &[Type::STORAGE_IMAGE, Type::STORAGE_TEXEL_BUFFER];

/// Vulkan sets no limit, but a driver may keep a table up to the highest binding.
const HIGHEST_BINDING: u32 = u16::MAX as u32;

fn count(entries: &Entries, types: &[Type]) -> u64 {
    let matching = entries.values().filter(|entry| types.contains(&entry.ty));
    matching.map(|entry| u64::from(entry.count)).sum()
}

impl Needs<'_> {
    pub(super) fn check_resources(&self) -> Result<()> {
        let entries = entries(self.program)?;
        self.check_slots(&entries)?;
        self.check_counts(&entries)?;
        let support = self.support;
        let features = &support.features;
        let interface = self.program.interface();
        for resource in interface.used_resources() {
            let name = &resource.name;
            if interface.stage == Stage::Fragment && resource.is_writable {
                support.require(
                    &format!("the writable `{name}` in a fragment shader"),
                    ("fragmentStoresAndAtomics", features.core.fragment_stores_and_atomics),
                )?;
            }
            if resource.is_compared
                && resource.has_sampler()
                && features.has_extension(vk::KHR_PORTABILITY_SUBSET_NAME)
            {
                support.require(
                    &format!("the depth comparison of `{name}`"),
                    ("mutableComparisonSamplers", features.portability.mutable_comparison_samplers),
                )?;
            }
        }
        Ok(())
    }

    fn check_slots(&self, entries: &Entries) -> Result<()> {
        let limit = ("maxBoundDescriptorSets", self.support.limits.max_bound_descriptor_sets);
        for &(set, binding) in entries.keys() {
            self.support.at_most("the count of descriptor sets", u64::from(set) + 1, limit)?;
            if binding > HIGHEST_BINDING {
                return Err(unsupported(format!(
                    "a binding's number is {binding}, and the Vulkan runner allows {HIGHEST_BINDING}"
                )));
            }
        }
        Ok(())
    }

    fn check_counts(&self, entries: &Entries) -> Result<()> {
        let support = self.support;
        let limits = &support.limits;
        let textures = count(entries, TEXTURES);
        let uniform_buffers = count(entries, &[Type::UNIFORM_BUFFER]);
        let storage_buffers = count(entries, &[Type::STORAGE_BUFFER]);
        let storage_images = count(entries, STORAGE_IMAGES);
        let outputs = &self.program.interface().outputs;
        support.at_most(
            "the count of samplers",
            count(entries, SAMPLERS),
            ("maxPerStageDescriptorSamplers", limits.max_per_stage_descriptor_samplers),
        )?;
        support.at_most(
            "the count of textures",
            textures,
            ("maxPerStageDescriptorSampledImages", limits.max_per_stage_descriptor_sampled_images),
        )?;
        support.at_most(
            "the count of uniform buffers",
            uniform_buffers,
            (
                "maxPerStageDescriptorUniformBuffers",
                limits.max_per_stage_descriptor_uniform_buffers,
            ),
        )?;
        support.at_most(
            "the count of storage buffers",
            storage_buffers,
            (
                "maxPerStageDescriptorStorageBuffers",
                limits.max_per_stage_descriptor_storage_buffers,
            ),
        )?;
        support.at_most(
            "the count of storage images",
            storage_images,
            ("maxPerStageDescriptorStorageImages", limits.max_per_stage_descriptor_storage_images),
        )?;
        support.at_most(
            "the count of buffers, images and output locations",
            textures + uniform_buffers + storage_buffers + storage_images + location_count(outputs),
            ("maxPerStageResources", limits.max_per_stage_resources),
        )?;
        if self.program.interface().stage == Stage::Fragment {
            support.at_most(
                "the count of storage buffers, storage images and targets",
                storage_buffers + storage_images + self.target_count(),
                (
                    "maxFragmentCombinedOutputResources",
                    limits.max_fragment_combined_output_resources,
                ),
            )?;
        }
        Ok(())
    }

    fn target_count(&self) -> u64 {
        let places = self.program.interface().outputs.iter().map(|port| port.lane.place);
        let locations: HashSet<Place> =
            places.filter(|place| matches!(place, Place::Location(_))).collect();
        locations.len() as u64
    }
}
