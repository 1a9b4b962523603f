//! One program with one pipeline, and the checks of what comes out.

use crate::failure::{Check, Failure};
use crate::promises::{Behaviour, Form};
use crate::{Expectation, instructions, require_finished};
use planish::ir::specialization::{self, Setting};
use planish::ir::spirv::Capability;
use planish::ir::{Module, text};
use planish::passes::{Uniforms, VariantSource};
use planish::runtime::{Constant, SpecId, Specialization, show_number};
use planish::{
    Device, Format, Optimizer, Output, PreshaderOptions, Shader, SourceLanguage, Target,
};

/// A program, its input, and a pipeline.
#[derive(Clone)]
pub struct Case {
    /// The seed that the case was generated from.
    pub seed: u64,
    /// The pipeline, divided at its outermost commas.
    pub stages: Vec<String>,
    pub(super) module: Module,
    pub(super) input: Vec<u32>,
    pub(super) constants: Specialization,
    /// Those of the constants that are fixed before the passes run, as by `--spec`.
    pub(super) fixed: Vec<SpecId>,
    pub(super) target: Target,
    pub(super) settings: Settings,
}

/// What all the cases of a property have in common.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub fast_math: bool,
    pub has_preshader: bool,
    pub is_through_wgsl: bool,
    pub lacks_int64: bool,
    pub is_variant: bool,
    pub device: Option<&'static Device>,
}

/// An output that has passed the checks that need no other program.
pub struct Interpreted {
    output: Output,
    shader: Shader,
    expectation: Expectation,
}

impl Interpreted {
    /// The words of the shader, and of its preshader.
    pub fn modules(&self) -> impl Iterator<Item = &[u32]> {
        let preshader = self.output.preshader.iter().map(|preshader| &preshader.words[..]);
        preshader.chain([&self.output.words[..]])
    }

    pub fn validate(&self) -> Result<(), Failure> {
        self.modules().try_for_each(planish::validate).map_err(|it| Check::Valid.failure(it))
    }

    /// Runs a valid output on the property's device, if it has one.
    pub fn run_on(&self, device: Option<&Device>) -> Result<(), Failure> {
        let Some(device) = device else { return Ok(()) };
        self.expectation.check(device, &self.shader).map_err(|it| Check::Device.failure(it))
    }
}

/// Divides pipeline text at the commas that are in no brackets.
pub fn stages_of(text: &str) -> Vec<String> {
    let mut depth = 0;
    let is_divider = |sign: char| {
        depth += i32::from("(<".contains(sign)) - i32::from(")>".contains(sign));
        sign == ',' && depth == 0
    };
    text.split(is_divider).map(String::from).collect()
}

impl Case {
    /// How many instructions the program has.
    pub fn size(&self) -> usize {
        instructions(&self.module).len()
    }

    pub(super) fn optimizer(&self, passes: &str) -> planish::Result<Optimizer> {
        let optimizer = Optimizer::new()
            .passes(passes)?
            .target(self.target.clone())?
            .fast_math(self.settings.fast_math)
            .verify_each(true);
        Ok(if self.settings.has_preshader && matches!(passes, "flatten" | "O3") {
            optimizer.preshader(PreshaderOptions::new())
        } else {
            optimizer
        })
    }

    /// The id and the text of the value of each constant that is fixed.
    fn fixed_values(&self) -> Vec<(String, String)> {
        let mut values = Vec::new();
        for constant in Constant::all(&self.module) {
            if self.fixed.contains(&constant.id) {
                let value = show_number(constant.scalar, self.constants[&constant.id]);
                values.push((constant.id.0.to_string(), value));
            }
        }
        values
    }

    fn optimized(&self, optimizer: &Optimizer) -> planish::Result<Shader> {
        let mut shader = Shader::new(planish::guarded(|| self.specialized(optimizer))?);
        optimizer.run(&mut shader, &mut |_| {})?;
        Ok(shader)
    }

    fn specialized(&self, optimizer: &Optimizer) -> planish::Result<Module> {
        let mut module = self.module.clone();
        let values = self.fixed_values();
        if self.settings.is_variant {
            let pipeline = self.stages.join(",").parse()?;
            let source = VariantSource::new(module, &pipeline, optimizer.settings())?;
            let constants: Vec<_> =
                values.iter().map(|(name, text)| Setting { name, text }).collect();
            return Ok(source.variant(&constants, &Uniforms::default())?.0);
        }
        for (id, value) in values {
            specialization::freeze(&mut module, &id, &value)?;
        }
        Ok(module)
    }

    /// Makes each check that comes before [`Check::Valid`].
    pub(super) fn interpret(&self) -> Result<Interpreted, Failure> {
        let refused = |error: planish::Error| Check::Compiles.failure(error);
        let expected = Behaviour::expected(&self.module, &self.input, &self.constants)?;
        let passes = self.stages.join(",");
        let optimizer = self.optimizer(&passes).map_err(refused)?;
        let optimized = self.optimized(&optimizer).map_err(refused)?;
        if self.stages == ["flatten"] {
            require_finished(&optimized.module, optimizer.settings())
                .map_err(|it| Check::Finished.failure(it))?;
        }
        let for_wgsl = self.settings.is_through_wgsl.then(|| optimized.clone());
        let (output, shader) = optimizer.written(optimized).map_err(refused)?;
        if self.settings.lacks_int64
            && shader.module.header.capabilities.contains(&Capability::Int64.into())
        {
            return Err(Check::Finished.failure("the output has the capability Int64"));
        }
        let form = Form { passes: &passes, optimizer: &optimizer, fixed: &self.fixed };
        form.check(&self.module, &shader.module)?;
        expected.check(&shader.module, &self.input, &self.constants)?;
        let expectation = Expectation {
            input: self.input.clone(),
            constants: self.constants.clone(),
            output: expected.output(),
        };
        if let Some(optimized) = for_wgsl {
            check_as_wgsl(&optimizer, optimized, &expectation)?;
        }
        Ok(Interpreted { output, shader, expectation })
    }

    /// Makes each check up to `last`, and perhaps some more.
    pub(super) fn check_up_to(&self, last: Check) -> Result<(), Failure> {
        let interpreted = self.interpret()?;
        if last >= Check::Valid {
            interpreted.validate()?;
        }
        if last >= Check::Device {
            interpreted.run_on(self.settings.device)?;
        }
        Ok(())
    }

    /// The text of a file test that fails as this case does, unless that is as WGSL, as a variant or
    /// on a device.
    pub fn file_test(&self) -> String {
        let words = |words: &[u32]| words.iter().map(|it| format!(" {it:#x}")).collect::<String>();
        let mut lines = vec![
            format!("passes: {}", self.stages.join(",")),
            format!("target: {}", self.target.name),
            "promises".into(),
        ];
        if self.stages == ["flatten"] {
            lines.push("finished".into());
        }
        if self.settings.has_preshader {
            lines.push("preshader".into());
        }
        if !self.settings.fast_math {
            lines.push("no-fast-math".into());
        }
        let fixed: String =
            self.fixed_values().iter().map(|(id, value)| format!(" {id}={value}")).collect();
        if !fixed.is_empty() {
            lines.push(format!("spec:{fixed}"));
        }
        let constants: String =
            self.constants.iter().map(|(id, bits)| format!(" {}={bits}", id.0)).collect();
        let expected = Behaviour::expected(&self.module, &self.input, &self.constants);
        lines.push(format!("input:{}", words(&self.input)));
        lines.push(format!("specialize:{constants}"));
        lines.push(format!("specialized:{}", words(&expected.map_or(vec![], |it| it.output()))));
        let directives: String = lines.iter().map(|line| format!("; {line}\n")).collect();
        directives + &text::print(&self.module)
    }
}

fn check_as_wgsl(
    optimizer: &Optimizer,
    optimized: Shader,
    expectation: &Expectation,
) -> Result<(), Failure> {
    let emitted = optimizer.emit(optimized, &Format::Source(SourceLanguage::Wgsl));
    let bytes = emitted.map_err(|error| Check::Wgsl.failure(error))?.bytes;
    let outcome = match optimizer.read(&bytes, Some("a.wgsl".as_ref())) {
        Ok(again) => expectation.check(&Device::interpreter(), &again),
        Err(error) => Err(error.into()),
    };
    let text = String::from_utf8_lossy(&bytes);
    outcome.map_err(|error| Check::Wgsl.failure(format!("{error}\n{text}")))
}
