//! Entry points, with their stages and execution modes.

use super::{SourceLanguage, Writer, lacks};
use naga::ShaderStage;
use planish_ir::spirv::{ExecutionMode, ExecutionModel};
use planish_ir::{EntryPoint, Function, HashMap, Op, Result, Value};
use planish_spirv::internals::Interfaces;

/// One side of a workgroup.
#[derive(Clone, Copy, Default)]
struct Side {
    /// Its value, or its default.
    len: u32,
    /// The id of the specialization constant that sets it.
    id: Option<u32>,
}

impl Writer<'_> {
    pub fn entry_points(&mut self) -> Result<()> {
        let m = self.m;
        let mut modes = HashMap::<Function, Vec<&planish_ir::ExecutionMode>>::default();
        for mode in &m.header.modes {
            modes.entry(mode.function).or_default().push(mode);
        }
        let interfaces = Interfaces::of(m);
        let declared_size = m.workgroup_size_constant();
        for entry in &m.entry_points {
            let modes = modes.get(&entry.function).map_or(&[][..], Vec::as_slice);
            self.entry_point(entry, modes, &interfaces.listed(m, entry), declared_size)?;
        }
        Ok(())
    }

    /// `declared_size` is the constant that overrides the size of every workgroup.
    fn entry_point(
        &mut self,
        entry: &EntryPoint,
        modes: &[&planish_ir::ExecutionMode],
        variables: &[Value],
        declared_size: Option<Value>,
    ) -> Result<()> {
        use ExecutionMode::*;
        let stage = match entry.stage {
            ExecutionModel::Vertex => ShaderStage::Vertex,
            ExecutionModel::Fragment => ShaderStage::Fragment,
            ExecutionModel::GLCompute => ShaderStage::Compute,
            stage => return Err(lacks(format_args!("the {stage:?} stage"))),
        };
        let mut early_depth_test = None;
        let mut size: &[Value] = &[];
        for mode in modes {
            match mode.mode.known() {
                Some(EarlyFragmentTests) => early_depth_test = Some(naga::EarlyDepthTest::Force),
                Some(LocalSize | LocalSizeId) => size = &mode.operands,
                Some(OriginUpperLeft | DepthReplacing) => {}
                // These promise how the depth changes, which only lets a device test it early.
                Some(DepthGreater | DepthLess | DepthUnchanged) => {}
                _ => return Err(lacks(format_args!("the execution mode `{}`", mode.mode))),
            }
        }
        if let Some(declared) = declared_size.filter(|_| stage == ShaderStage::Compute) {
            if self.m.op(declared) != Op::SpecComposite {
                return Err(self.lacks_specialization(
                    declared,
                    "that the size of the workgroup is worked out from",
                ));
            }
            size = self.m.args(declared);
        }
        let mut sides = [Side::default(); 3];
        for (side, &value) in sides.iter_mut().zip(size) {
            *side = self.side(value)?;
        }
        let function = self.with_body(entry.function, |this| {
            this.body.stage = Some(stage);
            this.take_inputs(variables)?;
            this.declare_outputs(variables)
        })?;
        self.extras.workgroup_ids.push(sides.map(|side| side.id));
        self.out.entry_points.push(naga::EntryPoint {
            name: entry.name.clone(),
            stage,
            early_depth_test,
            workgroup_size: sides.map(|side| side.len),
            workgroup_size_overrides: None,
            function,
            mesh_info: None,
            task_payload: None,
            incoming_ray_payload: None,
        });
        Ok(())
    }

    fn side(&self, value: Value) -> Result<Side> {
        let m = self.m;
        let fixed =
            if m.op(value) == Op::Literal { Some(m.word(value)) } else { m.index_value(value) };
        if let Some(len) = fixed {
            return Ok(Side { len, id: None });
        }
        let len = m.index_value(self.default_of(value)).unwrap_or(0);
        match self.constant_behind(value) {
            Some((id, _)) if self.language != SourceLanguage::Hlsl => {
                Ok(Side { len, id: Some(id) })
            }
            _ => Err(self.lacks_specialization(value, "that sets the size of the workgroup")),
        }
    }
}
