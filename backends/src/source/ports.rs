//! A stage's inputs and outputs. In the IR they are variables, and in source they are the arguments
//! and the result of its entry point.

use super::body::{Expr, Index, Pointer, Port, Translated};
use super::types::Ty;
use super::{SourceLanguage, Writer, audit, blame, lacks};
use naga::{
    Binding, BuiltIn as B, Expression, Interpolation, Sampling, ShaderStage, Statement, TypeInner,
};
use planish_ir::spirv::{BuiltIn, Decoration, StorageClass};
use planish_ir::{Result, Scalar, ScalarKind, Shape, Subject, Value};

impl Writer<'_> {
    /// Whether an input needs no variable, since entry points only load the whole of it.
    pub fn is_argument(&self, global: Value) -> bool {
        let is_vector =
            self.m.shape(self.m.pointee_of(global)).is_some_and(|shape| shape.columns == 1);
        is_vector
            && self.m.class_of(global) == Some(StorageClass::Input)
            && !self.usage.addressed.contains(&global)
    }

    /// `outer` has the variable and the members that `port` is in, innermost last.
    fn gather(
        &mut self,
        port: Port,
        outer: &[Subject],
        location: &mut u32,
        ports: &mut Vec<Port>,
    ) -> Result<()> {
        let m = self.m;
        let ty = port.ty;
        let says = |kind| outer.iter().any(|&subject| m.has_decoration(subject, kind));
        let word = |kind| outer.iter().rev().find_map(|&subject| m.decoration_word(subject, kind));
        let own = outer.last().and_then(|&subject| m.built_in(subject));
        let is_unused =
            matches!(own, Some(BuiltIn::PointSize | BuiltIn::ClipDistance | BuiltIn::CullDistance))
                && port
                    .path
                    .first()
                    .is_some_and(|&member| !self.usage.touched.contains(&(port.variable, member)));
        let is_output = m.class_of(port.variable) == Some(StorageClass::Output);
        if is_output
            && !is_unused
            && m.members(ty).is_empty()
            && says(Decoration::Invariant)
            && own != Some(BuiltIn::Position)
        {
            if self.language != SourceLanguage::Glsl {
                return Err(lacks("an invariant output other than the position"));
            }
            self.extras.directives.insert("#pragma STDGL invariant(all)");
        }
        if own == Some(BuiltIn::DrawIndex) && self.language == SourceLanguage::Glsl {
            self.extras.directives.insert("#extension GL_ARB_shader_draw_parameters : require");
        }
        let binding = match (own, m.shape(ty).filter(|shape| shape.columns == 1)) {
            _ if is_unused => return Ok(()),
            (Some(own), shape) if own != BuiltIn::SampleMask || shape.is_some() => {
                Binding::BuiltIn(audit::built_in(own, says(Decoration::Invariant), self.language)?)
            }
            _ if word(Decoration::Component) > Some(0) => {
                return Err(lacks("an input or an output that shares its location"));
            }
            (_, Some(shape)) => {
                let interpolation = if says(Decoration::Flat) || !shape.scalar.is_float() {
                    Interpolation::Flat
                } else if says(Decoration::NoPerspective) {
                    Interpolation::Linear
                } else {
                    Interpolation::Perspective
                };
                if !is_output && interpolation == Interpolation::Flat && says(Decoration::Sample) {
                    return Err(lacks("a flat input that turns on sample shading"));
                }
                let sampling = if interpolation == Interpolation::Flat {
                    None
                } else if says(Decoration::Centroid) {
                    Some(Sampling::Centroid)
                } else if says(Decoration::Sample) {
                    Some(Sampling::Sample)
                } else {
                    None
                };
                let at = std::mem::replace(location, location.saturating_add(1));
                Binding::Location {
                    location: at,
                    interpolation: Some(interpolation),
                    sampling,
                    blend_src: word(Decoration::Index),
                    per_primitive: false,
                }
            }
            _ => return self.gather_parts(&port, outer, location, ports),
        };
        ports.push(Port { binding, ..port });
        Ok(())
    }

    /// Gathers the ports in each member, element or column of `whole`.
    fn gather_parts(
        &mut self,
        whole: &Port,
        outer: &[Subject],
        location: &mut u32,
        ports: &mut Vec<Port>,
    ) -> Result<()> {
        let m = self.m;
        for index in 0..self.part_count(whole.ty) {
            let mut part = whole.clone();
            part.path.push(index);
            part.ty = m.part_type(whole.ty, index).unwrap_or(whole.ty);
            let mut subjects = outer.to_vec();
            if !m.members(whole.ty).is_empty() {
                let member = Subject::Member(whole.ty, index);
                *location = m.decoration_word(member, Decoration::Location).unwrap_or(*location);
                part.name = self.name(member).or(part.name);
                subjects.push(member);
            }
            self.gather(part, &subjects, location, ports)?;
        }
        Ok(())
    }

    /// The inputs or the outputs among the variables of an entry point.
    fn ports(&mut self, variables: &[Value], class: StorageClass) -> Result<Vec<Port>> {
        let m = self.m;
        let mut ports = Vec::new();
        for &variable in variables.iter().filter(|&&variable| m.class_of(variable) == Some(class)) {
            let whole = Port {
                variable,
                path: Vec::new(),
                ty: self.m.pointee_of(variable),
                name: self.name(variable),
                binding: Binding::BuiltIn(B::PointSize),
            };
            self.gather(
                whole,
                &[variable.into()],
                &mut m.decoration_word(variable, Decoration::Location).unwrap_or(0),
                &mut ports,
            )
            .map_err(|error| blame(m, variable, error))?;
        }
        // The vertex stage's inputs and the fragment stage's outputs are not interpolated.
        let is_interpolated =
            (self.body.stage == Some(ShaderStage::Fragment)) == (class == StorageClass::Input);
        // A second colour for blending is the only output that needs its index said.
        let has_second = ports
            .iter()
            .any(|port| matches!(port.binding, Binding::Location { blend_src: Some(1), .. }));
        for port in &mut ports {
            if let Binding::Location { blend_src, interpolation, sampling, .. } = &mut port.binding
            {
                if !is_interpolated {
                    (*interpolation, *sampling) = (None, None);
                }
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

    fn port_type(&mut self, port: &Port) -> Result<Ty> {
        if let Some((_, shape)) = self.shapes(port) {
            Ok(self.numeric(shape))
        } else {
            self.ty(port.ty)
        }
    }

    fn place(&mut self, port: &Port) -> Result<Pointer> {
        let mut pointer = self.pointer(port.variable)?;
        let mut ty = self.m.pointee_of(port.variable);
        for &index in &port.path {
            pointer = self.step(pointer, ty, Index::Fixed(index))?;
            ty = self.m.part_type(ty, index).unwrap_or(ty);
        }
        Ok(pointer)
    }

    pub fn take_inputs(&mut self, variables: &[Value]) -> Result<()> {
        for port in self.ports(variables, StorageClass::Input)? {
            let ty = self.port_type(&port)?;
            let mut value = self.argument(port.name.clone(), ty, Some(port.binding.clone()));
            if let Some((ours, theirs)) = self.shapes(&port) {
                value = self.bitcast(value, theirs, ours);
            }
            if self.is_argument(port.variable) {
                self.body.values.insert(port.variable, Translated::Value(value));
            } else {
                let pointer = self.place(&port)?.expr;
                self.push(Statement::Store { pointer, value });
            }
        }
        Ok(())
    }

    pub fn declare_outputs(&mut self, variables: &[Value]) -> Result<()> {
        let ports = self.ports(variables, StorageClass::Output)?;
        let members = ports
            .iter()
            .map(|port| Ok((port.name.clone(), self.port_type(port)?, None)))
            .collect::<Result<Vec<_>>>()?;
        self.body.function.result = match &ports[..] {
            [] => None,
            // In HLSL only a member can have a location for Vulkan.
            [only]
                if self.language != SourceLanguage::Hlsl
                    || !matches!(only.binding, Binding::Location { location: 1.., .. }) =>
            {
                Some(naga::FunctionResult { ty: members[0].1, binding: Some(only.binding.clone()) })
            }
            _ => {
                let (mut inner, _) = self.padded_members(members, 0, false)?;
                if let TypeInner::Struct { members, .. } = &mut inner {
                    for (member, port) in members.iter_mut().zip(&ports) {
                        member.binding = Some(port.binding.clone());
                    }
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
    pub fn outputs(&mut self, ty: Ty) -> Result<Expr> {
        let mut components = Vec::new();
        for port in self.body.outputs.clone() {
            let pointer = self.place(&port)?.expr;
            let mut value = self.add(Expression::Load { pointer });
            if let Some((ours, theirs)) = self.shapes(&port) {
                value = self.bitcast(value, ours, theirs);
            }
            components.push(value);
        }
        let is_struct =
            self.body.function.result.as_ref().is_some_and(|result| result.binding.is_none());
        Ok(match components[..] {
            [only] if !is_struct => only,
            _ => self.add(Expression::Compose { ty, components }),
        })
    }
}
