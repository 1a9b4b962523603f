//! Entry points. In the IR a stage's inputs and outputs are variables, and in source they are its
//! arguments and its result.

use super::memory::{Index, Pointer};
use super::values::{Expr, Held};
use super::{Writer, lacks};
use naga::{
    Binding, BuiltIn as B, Expression, Interpolation, Sampling, ShaderStage, Statement, TypeInner,
};
use planish_ir::spirv::{BuiltIn, Decoration, ExecutionMode, ExecutionModel, StorageClass};
use planish_ir::{
    EntryPoint, HashSet, Op, Result, Scalar, ScalarKind, Shape, Subject, Type, Value,
};

/// A scalar, a vector or a built-in inside a variable.
#[derive(Clone)]
pub struct Port {
    variable: Value,
    path: Vec<u32>,
    ty: Type,
    name: Option<String>,
    binding: Binding,
}

fn built_in(built_in: BuiltIn, invariant: bool) -> Result<B> {
    Ok(match built_in {
        BuiltIn::Position | BuiltIn::FragCoord => B::Position { invariant },
        BuiltIn::PointSize => B::PointSize,
        BuiltIn::ClipDistance => B::ClipDistances,
        BuiltIn::CullDistance => B::CullDistance,
        BuiltIn::VertexIndex => B::VertexIndex,
        BuiltIn::InstanceIndex => B::InstanceIndex,
        BuiltIn::DrawIndex => B::DrawIndex,
        BuiltIn::ViewIndex => B::ViewIndex,
        BuiltIn::PrimitiveId => B::PrimitiveIndex,
        BuiltIn::FragDepth => B::FragDepth,
        BuiltIn::PointCoord => B::PointCoord,
        BuiltIn::FrontFacing => B::FrontFacing,
        BuiltIn::SampleId => B::SampleIndex,
        BuiltIn::SampleMask => B::SampleMask,
        BuiltIn::GlobalInvocationId => B::GlobalInvocationId,
        BuiltIn::LocalInvocationId => B::LocalInvocationId,
        BuiltIn::LocalInvocationIndex => B::LocalInvocationIndex,
        BuiltIn::WorkgroupId => B::WorkGroupId,
        BuiltIn::NumWorkgroups => B::NumWorkGroups,
        other => return Err(lacks(format_args!("the built-in `{other:?}`"))),
    })
}

impl Writer<'_> {
    /// Whether an input needs no variable, since entry points only load the whole of it.
    pub fn is_argument(&self, global: Value) -> bool {
        let is_vector = self.m.shape(self.pointee(global)).is_some_and(|shape| shape.columns == 1);
        is_vector
            && self
                .m
                .pointee(self.m.ty(global))
                .is_some_and(|pointee| pointee.0 == StorageClass::Input)
            && !self.globals.addressed.contains(&global)
    }

    /// `outer` has the variable and the members that `port` is in, innermost last.
    fn gather(
        &self,
        port: Port,
        outer: &[Subject],
        location: &mut u32,
        ports: &mut Vec<Port>,
    ) -> Result<()> {
        let (m, ty) = (self.m, port.ty);
        let (says, word) = (
            |kind| outer.iter().any(|&subject| m.has_decoration(subject, kind)),
            |kind| outer.iter().rev().find_map(|&subject| m.decoration_word(subject, kind)),
        );
        let own = outer.last().and_then(|&subject| m.built_in(subject));
        let is_idle =
            matches!(own, Some(BuiltIn::PointSize | BuiltIn::ClipDistance | BuiltIn::CullDistance))
                && port.path.first().is_some_and(|&member| {
                    !self.globals.touched.contains(&(port.variable, member))
                });
        let binding = match (own, m.shape(ty).filter(|shape| shape.columns == 1)) {
            _ if is_idle => return Ok(()),
            (Some(own), shape) if own != BuiltIn::SampleMask || shape.is_some() => {
                Binding::BuiltIn(built_in(own, says(Decoration::Invariant))?)
            }
            _ if word(Decoration::Component) > Some(0) => {
                return Err(lacks("an input or an output that shares its location"));
            }
            (_, Some(shape)) => {
                let interpolation = match (
                    says(Decoration::Flat) || !shape.scalar.is_float(),
                    says(Decoration::NoPerspective),
                ) {
                    (true, _) => Interpolation::Flat,
                    (_, true) => Interpolation::Linear,
                    _ => Interpolation::Perspective,
                };
                let samplings = [
                    (Decoration::Centroid, Sampling::Centroid),
                    (Decoration::Sample, Sampling::Sample),
                ];
                let sampling = samplings
                    .into_iter()
                    .find(|pair| interpolation != Interpolation::Flat && says(pair.0))
                    .map(|pair| pair.1);
                let at = std::mem::replace(location, location.saturating_add(1));
                Binding::Location {
                    location: at,
                    interpolation: Some(interpolation),
                    sampling,
                    blend_src: word(Decoration::Index),
                    per_primitive: false,
                }
            }
            _ => {
                return (0..self.part_count(ty)).try_for_each(|index| {
                    let member = (!m.members(ty).is_empty()).then_some(Subject::Member(ty, index));
                    *location = member
                        .and_then(|member| m.decoration_word(member, Decoration::Location))
                        .unwrap_or(*location);
                    let (name, path) = (
                        member.and_then(|member| self.name(member)).or(port.name.clone()),
                        [&port.path[..], &[index]].concat(),
                    );
                    let part = Port {
                        path,
                        ty: m.part_type(ty, index).unwrap_or(ty),
                        name,
                        ..port.clone()
                    };
                    self.gather(part, &[outer, member.as_slice()].concat(), location, ports)
                });
            }
        };
        ports.push(Port { binding, ..port });
        Ok(())
    }

    fn ports(&self, entry: &EntryPoint, class: StorageClass) -> Result<Vec<Port>> {
        let (m, mut ports, mut seen) = (self.m, Vec::new(), HashSet::default());
        let is_port = |&&variable: &&Value| {
            m.pointee(m.ty(variable)).is_some_and(|pointee| pointee.0 == class)
                && seen.insert(variable)
        };
        for &variable in crate::spirv::interface::listed(m, entry).iter().filter(is_port) {
            let whole = Port {
                variable,
                path: Vec::new(),
                ty: self.pointee(variable),
                name: self.name(variable),
                binding: Binding::BuiltIn(B::PointSize),
            };
            self.gather(
                whole,
                &[variable.into()],
                &mut m.decoration_word(variable, Decoration::Location).unwrap_or(0),
                &mut ports,
            )?;
        }
        // A second colour for blending is the only output that needs its index said.
        let has_second = ports
            .iter()
            .any(|port| matches!(port.binding, Binding::Location { blend_src: Some(1), .. }));
        for port in &mut ports {
            if let Binding::Location { blend_src, .. } = &mut port.binding {
                *blend_src = has_second.then_some(blend_src.unwrap_or(0));
            }
        }
        Ok(ports)
    }

    /// The shape of a port in the IR and in source, where each built-in integer is unsigned.
    fn shapes(&self, port: &Port) -> Option<(Shape, Shape)> {
        let shape = self.m.shape(port.ty)?;
        let is_count = shape.scalar.is_int() && matches!(port.binding, Binding::BuiltIn(_));
        Some((
            shape,
            if is_count {
                Shape { scalar: Scalar { kind: ScalarKind::Uint, ..shape.scalar }, ..shape }
            } else {
                shape
            },
        ))
    }

    fn port_type(&mut self, port: &Port) -> Result<super::types::Ty> {
        if let Some((_, shape)) = self.shapes(port) {
            Ok(self.numeric(shape))
        } else {
            self.ty(port.ty)
        }
    }

    fn place(&mut self, port: &Port) -> Result<Pointer> {
        let (mut pointer, mut ty) = (self.pointer(port.variable)?, self.pointee(port.variable));
        for &index in &port.path {
            (pointer, ty) = (
                self.step(pointer, ty, Index::Fixed(index))?,
                self.m.part_type(ty, index).unwrap_or(ty),
            );
        }
        Ok(pointer)
    }

    fn take_inputs(&mut self, entry: &EntryPoint) -> Result<()> {
        for port in self.ports(entry, StorageClass::Input)? {
            let given = self
                .port_type(&port)
                .map(|ty| self.argument(port.name.clone(), ty, Some(port.binding.clone())))?;
            let value = self
                .shapes(&port)
                .map_or(given, |(ours, theirs)| self.bitcast(given, theirs, ours));
            if self.is_argument(port.variable) {
                self.body.values.insert(port.variable, Held::Value(value));
            } else {
                self.place(&port)
                    .map(|pointer| self.say(Statement::Store { pointer: pointer.expr, value }))?;
            }
        }
        Ok(())
    }

    fn declare_outputs(&mut self, entry: &EntryPoint) -> Result<()> {
        let ports = self.ports(entry, StorageClass::Output)?;
        let members = ports
            .iter()
            .map(|port| Ok((port.name.clone(), self.port_type(port)?, None)))
            .collect::<Result<Vec<_>>>()?;
        self.body.function.result = match &ports[..] {
            [] => None,
            [only] => {
                Some(naga::FunctionResult { ty: members[0].1, binding: Some(only.binding.clone()) })
            }
            _ => {
                let plain = self.padded(None, members, 0)?.0;
                let mut inner = self.out.types[plain].inner.clone();
                if let TypeInner::Struct { members, .. } = &mut inner {
                    members
                        .iter_mut()
                        .zip(&ports)
                        .for_each(|(member, port)| member.binding = Some(port.binding.clone()));
                }
                Some(naga::FunctionResult {
                    ty: self.add_type(Some("Outputs".into()), inner),
                    binding: None,
                })
            }
        };
        self.body.outputs = ports;
        Ok(())
    }

    /// What an entry point returns here.
    pub fn outputs(&mut self, ty: super::types::Ty) -> Result<Expr> {
        let mut components = Vec::new();
        for port in self.body.outputs.clone() {
            let value = self
                .place(&port)
                .map(|pointer| self.add(Expression::Load { pointer: pointer.expr }))?;
            components.push(
                self.shapes(&port)
                    .map_or(value, |(ours, theirs)| self.bitcast(value, ours, theirs)),
            );
        }
        Ok(if let [only] = components[..] {
            only
        } else {
            self.add(Expression::Compose { ty, components })
        })
    }

    fn workgroup_size(&self, entry: &EntryPoint) -> [u32; 3] {
        let m = self.m;
        let declared = m.workgroup_size_constant();
        let mode = m
            .mode(entry.function, ExecutionMode::LocalSize)
            .or(m.mode(entry.function, ExecutionMode::LocalSizeId));
        let sides = declared.map(|size| m.args(self.fixed(size))).or(mode).unwrap_or_default();
        let side = |&side: &Value| {
            if m.op(side) == Op::Literal {
                Some(m.word(side))
            } else {
                m.index_value(self.fixed(side))
            }
        };
        [0, 1, 2].map(|axis| sides.get(axis).and_then(side).unwrap_or(0))
    }

    pub fn entry_point(&mut self, entry: &EntryPoint) -> Result<()> {
        use ExecutionMode::*;
        let (stage, workgroup_size) = match entry.stage {
            ExecutionModel::Vertex => (ShaderStage::Vertex, [0; 3]),
            ExecutionModel::Fragment => (ShaderStage::Fragment, [0; 3]),
            ExecutionModel::GLCompute => (ShaderStage::Compute, self.workgroup_size(entry)),
            stage => return Err(lacks(format_args!("the {stage:?} stage"))),
        };
        let mut early_depth_test = None;
        for mode in self.m.header.modes.iter().filter(|mode| mode.function == entry.function) {
            match mode.mode.known() {
                Some(EarlyFragmentTests) => early_depth_test = Some(naga::EarlyDepthTest::Force),
                // The last three are hints.
                Some(
                    OriginUpperLeft | LocalSize | LocalSizeId | DepthReplacing | DepthGreater
                    | DepthLess | DepthUnchanged,
                ) => {}
                _ => return Err(lacks(format_args!("the execution mode `{}`", mode.mode))),
            }
        }
        let function = self.with_body(entry.function, |this| {
            this.take_inputs(entry).and_then(|()| this.declare_outputs(entry))
        })?;
        let (name, (workgroup_size_overrides, mesh_info, task_payload, incoming_ray_payload)) =
            (entry.name.clone(), Default::default());
        self.out.entry_points.push(naga::EntryPoint {
            name,
            stage,
            early_depth_test,
            workgroup_size,
            workgroup_size_overrides,
            function,
            mesh_info,
            task_payload,
            incoming_ray_payload,
        });
        Ok(())
    }
}
