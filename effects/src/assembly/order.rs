//! Which passes run, and in what order.

use crate::expansion::{Pass, TextureId};
use crate::image::Image;
use crate::kernel::{Kernel, KernelOptimizer};
use crate::{Code, Result};
use planish_ir::{HashMap, HashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A topological sort by Kahn's algorithm, which keeps to the program's order where it can. A read
/// of the last frame waits for nothing.
pub fn sorted(passes: &[Pass]) -> Result<Vec<&Pass>> {
    let writers: HashMap<TextureId, usize> = passes
        .iter()
        .enumerate()
        .flat_map(|(index, pass)| pass.outputs.values().map(move |&texture| (texture, index)))
        .collect();
    let needs = |index: usize| {
        passes[index]
            .inputs
            .values()
            .filter(|read| !read.previous)
            .filter_map(|read| writers.get(&read.texture).copied())
    };
    let mut waiting = vec![0; passes.len()];
    let mut readers = vec![Vec::new(); passes.len()];
    for (index, count) in waiting.iter_mut().enumerate() {
        for writer in needs(index) {
            readers[writer].push(index);
            *count += 1;
        }
    }
    let mut ready = (0..passes.len())
        .filter(|&index| waiting[index] == 0)
        .map(Reverse)
        .collect::<BinaryHeap<_>>();
    let mut order = Vec::new();
    while let Some(Reverse(index)) = ready.pop() {
        order.push(&passes[index]);
        for &reader in &readers[index] {
            waiting[reader] -= 1;
            if waiting[reader] == 0 {
                ready.push(Reverse(reader));
            }
        }
    }
    // Each pass that is left waits for another such, so following those comes round.
    let Some(stuck) = waiting.iter().position(|&count| count > 0) else { return Ok(order) };
    let next = |&index: &usize| needs(index).find(|&writer| waiting[writer] > 0);
    let inside = std::iter::successors(Some(stuck), next).nth(passes.len()).unwrap_or(stuck);
    let others = std::iter::successors(next(&inside), next).take_while(|&index| index != inside);
    let names: Vec<&str> =
        [inside].into_iter().chain(others).take(8).map(|index| &*passes[index].id).collect();
    let error =
        Code::Cycle.error(format!("these passes wait for each other: {}", names.join(", ")));
    Err(passes[inside].effect.blame(
        error.help("mark a texture `persistent`, so that it is read as the last frame left it"),
    ))
}

/// Drops the kernels that the picture does not need, in this frame or in a later one.
pub fn drop_unread(kernels: &mut Vec<Kernel>, render: TextureId) {
    let writers: HashMap<TextureId, &Kernel> = kernels
        .iter()
        .flat_map(|kernel| kernel.outputs.iter().map(move |&texture| (texture, kernel)))
        .collect();
    let mut needed = HashSet::from_iter([render]);
    let mut pending = vec![render];
    while let Some(texture) = pending.pop() {
        let Some(writer) = writers.get(&texture) else { continue };
        for read in writer.reads() {
            if needed.insert(read.texture) {
                pending.push(read.texture);
            }
        }
    }
    drop(writers);
    kernels.retain(|kernel| kernel.outputs.iter().any(|texture| needed.contains(texture)));
}

/// Puts each kernel into its only reader, where that can take it.
pub fn merged(
    kernels: Vec<Kernel>,
    render: TextureId,
    images: &[Image],
    optimizer: &mut KernelOptimizer,
) -> Result<Vec<Kernel>> {
    // `None` stands for a reader outside this frame's passes: the screen, or the next frame.
    let mut readers = HashMap::<TextureId, HashSet<Option<usize>>>::default();
    readers.entry(render).or_default().insert(None);
    for (index, kernel) in kernels.iter().enumerate() {
        for read in kernel.reads() {
            let reader = if read.previous { None } else { Some(index) };
            readers.entry(read.texture).or_default().insert(reader);
        }
    }
    let mut done = Vec::<Option<Kernel>>::new();
    let mut writers = HashMap::<TextureId, usize>::default();
    for mut kernel in kernels {
        for read in kernel.reads() {
            if !read.previous
                && readers[&read.texture].len() == 1
                && let Some(&writer) = writers.get(&read.texture)
                && let Some(producer) = &done[writer]
                && kernel.absorb(producer, images, optimizer)?
            {
                done[writer] = None;
            }
        }
        writers.extend(kernel.outputs.iter().map(|&texture| (texture, done.len())));
        done.push(Some(kernel));
    }
    Ok(done.into_iter().flatten().collect())
}
