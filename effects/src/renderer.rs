//! Runs a plan on a Vulkan device, frame after frame.

use crate::assembly::Command;
use crate::expansion::Read;
use crate::kernel::{Clock, Word};
use crate::{Code, Plan, Result};
use planish_backends::vulkan::{Canvas, Descriptor, Player, Sequence, Step, Vulkan};
use planish_runtime::{Binding, Filter, Slot};
use std::collections::BTreeMap;

/// A plan's images and pipelines on a device. Its images keep what the last frame left.
pub struct Renderer<'r> {
    plan: &'r Plan,
    player: Player<'r>,
    /// For each program, the buffer at each binding.
    buffers: Vec<BTreeMap<usize, usize>>,
    frames: usize,
    last_time: Option<f64>,
}

/// A rendered frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// Its width and height in pixels.
    pub size: [u32; 2],
    /// Rows from the top, of red, green, blue and alpha, at eight bits each.
    pub bytes: Vec<u8>,
}

fn number(binding: Binding) -> usize {
    if let Slot::Descriptor { binding, .. } = binding.slot { binding as usize } else { 0 }
}

fn descriptor(step: &mut Step, unit: usize) -> &mut Descriptor {
    let mut blank = Descriptor::default();
    blank.sampler.filter = Filter::Nearest;
    step.descriptors.resize(step.descriptors.len().max(unit + 1), blank);
    &mut step.descriptors[unit]
}

/// The commands, with the images of a frame of this number.
fn steps(plan: &Plan, buffers: &[BTreeMap<usize, usize>], frame: usize) -> Vec<Step> {
    let mut all = Vec::new();
    let mut step = Step::default();
    let written = |texture| plan.image(Read { texture, previous: false }, frame);
    for command in &plan.commands {
        match *command {
            Command::SetGlobal => {}
            Command::BindProgram { program } => {
                step.program = program;
                for (&unit, &buffer) in &buffers[program] {
                    descriptor(&mut step, unit).buffer = Some(buffer);
                }
            }
            Command::BindTexture { unit, read } => {
                descriptor(&mut step, unit).image = Some(plan.image(read, frame))
            }
            Command::BindSampler { unit, sampler } => descriptor(&mut step, unit).sampler = sampler,
            Command::BindStorage { unit, texture } => {
                descriptor(&mut step, unit).image = Some(written(texture))
            }
            Command::BindTarget { texture } => step.targets.push(written(texture)),
            Command::Clear { texture, colour } => step.clears.push((written(texture), colour)),
            Command::Draw { viewport } => all.push_mut(std::mem::take(&mut step)).area = viewport,
            Command::Dispatch { workgroups } => {
                all.push_mut(std::mem::take(&mut step)).groups = workgroups
            }
        }
    }
    all
}

impl<'r> Renderer<'r> {
    /// Sets `plan` up on a device. No frame is drawn yet.
    pub fn new(plan: &'r Plan, vulkan: &'r Vulkan) -> Result<Self> {
        let mut sequence = Sequence::default();
        let mut buffers = Vec::new();
        sequence.images = plan
            .images
            .iter()
            .map(|planned| Canvas {
                format: planned.image.format,
                size: planned.size,
                colour: planned.image.clear,
            })
            .collect();
        for planned in &plan.programs {
            sequence.programs.push((planned.program.clone(), planned.words.clone()));
            let mut by_binding = BTreeMap::new();
            for (binding, words) in &planned.tables {
                by_binding.insert(*binding, sequence.buffers.len());
                sequence.buffers.push(4 * words.len());
            }
            if let Some(preshader) = &planned.preshader
                && let Some(results) = preshader.binding()
            {
                by_binding.insert(number(results), sequence.buffers.len());
                sequence.buffers.push(preshader.size());
            }
            buffers.push(by_binding);
        }
        let turns = plan.textures.values().map(|texture| texture.images.len()).max().unwrap_or(1);
        sequence.frames = (0..2).take(turns).map(|frame| steps(plan, &buffers, frame)).collect();
        Ok(Renderer {
            plan,
            player: Player::new(vulkan, &sequence)?,
            buffers,
            frames: 0,
            last_time: None,
        })
    }

    /// Starts the next frame, which shows `time` in seconds. The last one is waited for first.
    pub fn start(&mut self, time: f64) -> Result<()> {
        let delta = time - self.last_time.unwrap_or(time);
        let mut contents = Vec::new();
        let bits = |word: &Word| match *word {
            Word::Fixed(bits) => bits,
            Word::Live(Clock::Time, scalar) => scalar.bits_of(time) as u32,
            Word::Live(Clock::DeltaTime, scalar) => scalar.bits_of(delta) as u32,
            Word::Live(Clock::Frame, scalar) => scalar.bits_of(self.frames as f64) as u32,
        };
        for (planned, buffers) in self.plan.programs.iter().zip(&self.buffers) {
            let mut bytes = BTreeMap::new();
            for (binding, table) in &planned.tables {
                let words: Vec<u32> = table.iter().map(bits).collect();
                bytes.insert(Binding::at(0, *binding as u32), planish_spirv::bytes(&words));
            }
            if let Some(preshader) = &planned.preshader
                && let Some(binding) = preshader.binding()
            {
                let results = preshader.evaluate(&bytes)?;
                bytes.insert(binding, results);
            }
            for (binding, bytes) in bytes {
                contents.push((buffers[&number(binding)], bytes));
            }
        }
        let has_turns = self.plan.textures.values().any(|texture| texture.images.len() > 1);
        self.player.start(if has_turns { self.frames % 2 } else { 0 }, &contents)?;
        self.frames += 1;
        self.last_time = Some(time);
        Ok(())
    }

    /// Waits for the frame that was started.
    pub fn finish(&mut self) -> Result<()> {
        Ok(self.player.wait()?)
    }

    /// The picture of the last frame, which must have been [finished](Renderer::finish).
    pub fn picture(&mut self) -> Result<Picture> {
        if self.player.is_running() {
            return Err(Code::ReadbackForbidden
                .error("a picture cannot be read inside a frame")
                .help("finish the frame first"));
        }
        let index =
            self.plan.image(Read { texture: self.plan.render, previous: false }, self.frames + 1);
        let image = self.plan.images[index].image;
        let texels = self.player.read(index)?;
        // Shaders count their rows from the bottom.
        let rows = texels.chunks(image.size[0] as usize * image.format.size()).rev();
        let channels = rows
            .flat_map(|row| row.chunks(image.format.size()))
            .flat_map(|texel| image.format.decode(texel));
        Ok(Picture {
            size: image.size,
            bytes: channels.map(|channel| (channel * 255.0).round() as u8).collect(),
        })
    }

    /// Draws the next frame, and gives its picture.
    pub fn render(&mut self, time: f64) -> Result<Picture> {
        self.start(time)?;
        self.finish()?;
        self.picture()
    }
}
