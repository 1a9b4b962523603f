//! Finds when each texture is alive, and gives it an image on the device.

use super::plan::{Holder, PlannedImage, PlannedTexture};
use super::{Image, limits};
use crate::expansion::{RenderGraph, TextureId};
use crate::kernel::Kernel;
use std::collections::BTreeMap;

pub fn allocate(
    graph: &RenderGraph,
    kernels: &[Kernel],
    images: &[Image],
    pools: bool,
) -> (BTreeMap<TextureId, PlannedTexture>, Vec<PlannedImage>) {
    let mut textures = BTreeMap::new();
    let mut note = |texture: TextureId, at: usize, is_write: bool, is_kept: bool| {
        let new = || PlannedTexture {
            id: graph.textures[texture.0].id.clone(),
            first_write: None,
            last_read: None,
            persistent: false,
            images: Vec::new(),
        };
        let planned = textures.entry(texture).or_insert_with(new);
        *(if is_write { &mut planned.first_write } else { &mut planned.last_read }) = Some(at);
        planned.persistent |= is_kept;
    };
    for (at, kernel) in kernels.iter().enumerate() {
        kernel.reads().into_iter().for_each(|read| note(read.texture, at, false, read.previous));
        kernel.outputs.iter().for_each(|&texture| note(texture, at, true, false));
    }
    note(graph.render, kernels.len(), false, false);

    // Each image, with the last pass that needs what it holds.
    let (mut all, mut in_order) =
        (Vec::<(PlannedImage, usize)>::new(), textures.iter_mut().collect::<Vec<_>>());
    in_order.sort_by_key(|(_, planned)| planned.first_write);
    for (texture, planned) in in_order {
        let image = images[texture.0];
        let holder = if planned.persistent { Holder::Persistent } else { Holder::Pooled };
        // A frame reads the last one's texture while it writes its own.
        for _ in 0..1 + usize::from(planned.persistent && planned.first_write.is_some()) {
            let is_free = |(old, busy): &(PlannedImage, usize)| {
                pools
                    && [holder, old.kind] == [Holder::Pooled; 2]
                    && (old.size, old.image.format) == (image.size, image.format)
                    && Some(*busy) < planned.first_write
            };
            let index = all.iter().position(is_free).unwrap_or_else(|| {
                let id = format!(
                    "{}_{}",
                    if planned.persistent { "kept" } else { "pool" },
                    all.iter().filter(|(old, _)| old.kind == holder).count()
                );
                all.push((
                    PlannedImage {
                        id,
                        kind: holder,
                        size: image.size,
                        format: limits::format_name(image.format),
                        image,
                    },
                    0,
                ));
                all.len() - 1
            });
            all[index].1 = planned.last_read.max(planned.first_write).unwrap_or(0);
            planned.images.push(index);
        }
    }
    (textures, all.into_iter().map(|(image, _)| image).collect())
}
