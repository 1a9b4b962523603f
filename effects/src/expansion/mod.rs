//! Stage 3: turns each effect into its passes and textures.

mod graph;
mod parameters;

use crate::analysis::{Argument, Graph, Node, Source};
use crate::definition::{self, Reference};
use crate::error::over_limit;
use crate::syntax::{Span, Surface};
use crate::{Code, Library, Result};
pub use graph::*;
use indexmap::IndexMap;
use parameters::Parameters;

const MOST_PASSES: usize = 20_000;

/// An index into [`Expander::slots`]. The surfaces come first, and then black.
#[derive(Clone, Copy, PartialEq, Eq)]
struct SlotId(usize);

const BLACK: SlotId = SlotId(Surface::COUNT as usize);

/// A name that passes write, and the texture that it stands for now.
struct Slot {
    model: Texture,
    is_persistent: bool,
    current: Option<TextureId>,
    versions: usize,
}

/// What a pass reads.
#[derive(Clone, Copy)]
enum Input {
    Written(TextureId),
    /// Nothing has written it yet. It stands for the slot's last texture: of the frame before if the
    /// slot is persistent, and otherwise of this frame, so that the pass must wait for it.
    Last(SlotId),
}

struct Expander<'e> {
    library: &'e Library,
    out: RenderGraph,
    slots: Vec<Slot>,
    /// Of each node.
    results: Vec<Input>,
    /// Of each pass.
    inputs: Vec<IndexMap<String, Input>>,
}

pub fn expand(
    graph: Graph,
    source: &str,
    size: [u32; 2],
    library: &Library,
) -> Result<RenderGraph> {
    let Graph { nodes, writes, render, warnings } = graph;

    let out = RenderGraph {
        size,
        textures: Vec::new(),
        passes: Vec::new(),
        surfaces: Vec::new(),
        render: TextureId(0),
        warnings,
    };
    let mut this =
        Expander { library, out, slots: Vec::new(), results: Vec::new(), inputs: Vec::new() };
    for name in (0..Surface::COUNT).map(|index| Surface(index).to_string()).chain(["black".into()])
    {
        this.slot(this.screen(name), true);
    }
    let mut writes = writes.iter().peekable();
    for node in &nodes {
        while let Some(write) = writes.next_if(|write| write.after <= node.id.0) {
            this.write(write.surface, this.source(write.source), &write.span)?;
        }
        this.node(node).map_err(|error| error.at(source, &node.span))?;
    }
    for write in writes {
        this.write(write.surface, this.source(write.source), &write.span)?;
    }
    this.out.render =
        this.resolve(this.read(SlotId(render.map_or(0, |surface| surface.0.into())))).texture;
    for (index, inputs) in std::mem::take(&mut this.inputs).into_iter().enumerate() {
        this.out.passes[index].inputs =
            inputs.into_iter().map(|(name, input)| (name, this.resolve(input))).collect();
    }
    Ok(this.out)
}

impl Expander<'_> {
    fn screen(&self, id: String) -> Texture {
        Texture {
            id,
            size: self.out.size.map(|side| Some(side.into())),
            format: None,
            clear: [0.0; 4],
            effect: None,
        }
    }

    fn slot(&mut self, model: Texture, is_persistent: bool) -> SlotId {
        self.slots.push(Slot { model, is_persistent, current: None, versions: 0 });
        SlotId(self.slots.len() - 1)
    }

    fn read(&self, slot: SlotId) -> Input {
        self.slots[slot.0].current.map_or(Input::Last(slot), Input::Written)
    }

    fn source(&self, source: Source) -> Input {
        match source {
            Source::Node(node) => self.results[node.0],
            Source::Surface(surface) => self.read(SlotId(surface.0.into())),
        }
    }

    /// A new texture for a slot to stand for.
    fn renew(&mut self, slot: SlotId) -> TextureId {
        let slot = &mut self.slots[slot.0];
        let id = if slot.versions == 0 {
            slot.model.id.clone()
        } else {
            format!("{}#{}", slot.model.id, slot.versions)
        };
        slot.versions += 1;
        self.out.textures.push(Texture { id, ..slot.model.clone() });
        *slot.current.insert(TextureId(self.out.textures.len() - 1))
    }

    /// A slot that is never written gets a texture that keeps its colour from frame to frame.
    fn resolve(&mut self, input: Input) -> Read {
        match input {
            Input::Written(texture) => Read { texture, previous: false },
            Input::Last(slot) => {
                self.slots[slot.0].is_persistent |= self.slots[slot.0].current.is_none();
                Read {
                    texture: self.slots[slot.0].current.unwrap_or_else(|| self.renew(slot)),
                    previous: self.slots[slot.0].is_persistent,
                }
            }
        }
    }

    /// A surface is only another name for a texture of this frame. Any other is copied first.
    fn write(&mut self, surface: Surface, input: Input, span: &Span) -> Result<()> {
        let slot = SlotId(surface.0.into());
        let texture = match (input, self.library.copier()) {
            (Input::Written(texture), _)
                if self.out.textures[texture.0].size == self.slots[slot.0].model.size =>
            {
                texture
            }
            (_, Some(effect)) => {
                let texture = self.renew(slot);
                let id = format!("{surface}.copy");
                let outputs = [("color".into(), texture)].into();
                self.out.passes.push(Pass {
                    id,
                    effect: effect.clone(),
                    index: 0,
                    program: "main".into(),
                    defines: IndexMap::new(),
                    uniforms: IndexMap::new(),
                    inputs: IndexMap::new(),
                    outputs,
                    viewport: None,
                });
                self.inputs.push([("inputTex".into(), input)].into());
                texture
            }
            _ => return Err(Code::UnknownIdent.error("the library has no `copy` effect")),
        };
        self.slots[slot.0].current = Some(texture);
        self.out.surfaces.push(SurfaceWrite { surface, texture, span: span.clone() });
        Ok(())
    }

    fn node(&mut self, node: &Node) -> Result<()> {
        let definition = node.effect.definition()?;
        let func = &node.effect.func;
        if node.input.is_none() && definition.takes_input() {
            return Err(Code::NoInput
                .error(format!("`{func}` needs an input, and nothing comes before it"))
                .help(format!("write `osc().{func}()`, or `src(o0).{func}()`")));
        }
        let parameters = Parameters { node, definition };
        let mut slots = IndexMap::new();
        for (name, texture) in &definition.textures {
            let size = [(&texture.width, 0), (&texture.height, 1)]
                .map(|(spec, axis)| parameters.side(spec.as_ref(), self.out.size[axis]));
            let id = format!("tex_{}_{name}", node.id);
            let clear = texture.clear.unwrap_or_default();
            let model = Texture {
                id,
                size,
                format: texture.format.clone(),
                clear,
                effect: Some(node.effect.clone()),
            };
            slots.insert(
                name.as_str(),
                self.slot(model, texture.persistent || name.starts_with("global_")),
            );
        }
        let declared = slots.get("outputTex").or(slots.get("outputColor")).copied();
        let output = declared
            .unwrap_or_else(|| self.slot(self.screen(format!("tex_{}_out", node.id)), false));
        let slot_of = |name: &str| match definition.reference(name)? {
            Reference::Output => Some(output),
            Reference::Texture(name) => slots.get(name).copied(),
            Reference::Surface(surface) => Some(SlotId(surface.0.into())),
            Reference::OwnSurface => node.destination.map(|surface| SlotId(surface.0.into())),
            Reference::Input | Reference::Parameter(_) => None,
        };
        for (index, pass) in definition.passes.iter().enumerate() {
            let runs = parameters.runs(pass);
            let uniforms = parameters.uniforms(pass).map_err(|error| node.effect.blame(error))?;
            if runs > (MOST_PASSES.saturating_sub(self.out.passes.len())) as u64 {
                return Err(over_limit(format!("the program has more than {MOST_PASSES} passes")));
            }
            for run in 0..runs {
                let id = format!(
                    "{}.{func}.{}{}",
                    node.id,
                    pass.name,
                    if runs > 1 { format!("#{run}") } else { String::new() }
                );
                let outputs = self.connect(node, pass, run, &slot_of)?;
                let mut uniforms = uniforms.clone();
                uniforms.entry("iteration".into()).or_insert(vec![run as f64]);
                let effect = node.effect.clone();
                let program = pass.program.clone();
                let defines = parameters.defines(pass);
                self.out.passes.push(Pass {
                    id,
                    effect,
                    index,
                    program,
                    defines,
                    uniforms,
                    inputs: IndexMap::new(),
                    outputs,
                    viewport: pass.viewport,
                });
            }
        }
        // If conditions have left out every pass that makes a result, the input goes through.
        let passed = node.input.map_or(Input::Last(BLACK), |input| self.source(input));
        self.results.push(self.slots[output.0].current.map_or(passed, Input::Written));
        Ok(())
    }

    /// Records what one run of a pass reads, and gives what it writes.
    fn connect(
        &mut self,
        node: &Node,
        pass: &definition::Pass,
        run: u64,
        slot_of: &impl Fn(&str) -> Option<SlotId>,
    ) -> Result<IndexMap<String, TextureId>> {
        let definition = node.effect.definition()?;
        let pair =
            pass.pingpong.iter().flatten().filter_map(|name| slot_of(name)).collect::<Vec<_>>();
        let is_paired = |name: &String| slot_of(name).is_some_and(|slot| pair.contains(&slot));
        let mut inputs = IndexMap::new();
        for (index, (key, name)) in pass.inputs.iter().enumerate() {
            let source = match definition.reference(name) {
                Some(Reference::Input) => node.input,
                Some(Reference::Parameter(name))
                    if let Some(&Argument::Picture(source)) = node.params.get(name) =>
                {
                    source
                }
                _ => None,
            };
            let own = source.map_or_else(
                || self.read(slot_of(name).unwrap_or(BLACK)),
                |source| self.source(source),
            );
            // Where no input is of the pair, the first is where the iterations start.
            let follows = pair
                .first()
                .filter(|_| run > 0 && index == 0 && !pass.inputs.values().any(is_paired));
            inputs.insert(key.clone(), follows.map_or(own, |&slot| self.read(slot)));
        }
        self.inputs.push(inputs);
        let mut outputs = IndexMap::new();
        for (index, (key, name)) in pass.outputs.iter().enumerate() {
            let Some(slot) = slot_of(name) else { continue };
            let texture = self.renew(slot);
            outputs.insert(key.clone(), texture);
            if is_paired(name) || (index == 0 && !pass.outputs.values().any(is_paired)) {
                for slot in &pair {
                    self.slots[slot.0].current = Some(texture);
                }
            }
            if let Some(Reference::Surface(surface)) = definition.reference(name) {
                self.out.surfaces.push(SurfaceWrite { surface, texture, span: node.span.clone() });
            }
        }
        Ok(outputs)
    }
}
