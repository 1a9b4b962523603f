//! Gives each texture an image on the device, as a linear-scan register allocator would: textures
//! of one size and format share an image where their live ranges do not overlap.

use super::plan::{Lifetime, PlannedImage, PlannedTexture};
use crate::expansion::{RenderGraph, TextureId};
use crate::image::Image;
use crate::kernel::Kernel;
use std::collections::BTreeMap;

pub fn allocate(
    graph: &RenderGraph,
    kernels: &[Kernel],
    images: &[Image],
    pools: bool,
) -> (BTreeMap<TextureId, PlannedTexture>, Vec<PlannedImage>) {
    let mut textures = live_ranges(graph, kernels);
    let mut in_order: Vec<_> = textures.iter_mut().collect();
    in_order.sort_by_key(|(_, planned)| planned.first_write);

    let mut slots = Vec::<Slot>::new();
    for (texture, planned) in in_order {
        let image = images[texture.0];
        let kind = if planned.persistent { Lifetime::Persistent } else { Lifetime::Pooled };
        let can_share = pools && kind == Lifetime::Pooled;
        // A frame reads the last one's texture while it writes its own.
        let copies = if planned.persistent && planned.first_write.is_some() { 2 } else { 1 };
        for _ in 0..copies {
            let is_free = |slot: &Slot| {
                can_share
                    && slot.planned.kind == Lifetime::Pooled
                    && slot.planned.size == image.size
                    && slot.planned.image.format == image.format
                    && planned.first_write.is_some_and(|write| slot.busy_until < write)
            };
            let index = match slots.iter().position(is_free) {
                Some(index) => index,
                None => add_slot(&mut slots, kind, image),
            };
            slots[index].busy_until = planned.last_read.max(planned.first_write).unwrap_or(0);
            planned.images.push(index);
        }
    }
    (textures, slots.into_iter().map(|slot| slot.planned).collect())
}

/// An image that has been handed out.
struct Slot {
    planned: PlannedImage,
    /// The last pass that needs what it holds.
    busy_until: usize,
}

fn add_slot(slots: &mut Vec<Slot>, kind: Lifetime, image: Image) -> usize {
    let prefix = if kind == Lifetime::Persistent { "kept" } else { "pool" };
    let number = slots.iter().filter(|slot| slot.planned.kind == kind).count();
    let planned = PlannedImage {
        id: format!("{prefix}_{number}"),
        kind,
        size: image.size,
        format: image.format_name(),
        image,
    };
    slots.push(Slot { planned, busy_until: 0 });
    slots.len() - 1
}

/// Each texture that is used, with no images yet. The picture is read after the last pass.
fn live_ranges(graph: &RenderGraph, kernels: &[Kernel]) -> BTreeMap<TextureId, PlannedTexture> {
    let unused = |texture: &TextureId| PlannedTexture {
        id: graph.textures[texture.0].id.clone(),
        first_write: None,
        last_read: None,
        persistent: false,
        images: Vec::new(),
    };
    let mut textures = BTreeMap::new();
    for (index, kernel) in kernels.iter().enumerate() {
        for read in kernel.reads() {
            let planned = textures.entry(read.texture).or_insert_with_key(unused);
            planned.last_read = Some(index);
            planned.persistent |= read.previous;
        }
        for &texture in &kernel.outputs {
            textures.entry(texture).or_insert_with_key(unused).first_write = Some(index);
        }
    }
    textures.entry(graph.render).or_insert_with_key(unused).last_read = Some(kernels.len());
    textures
}
