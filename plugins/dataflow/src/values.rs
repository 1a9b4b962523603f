//! A graph has only scalars and vectors. So a matrix, an array, a struct or a variable is followed
//! here as a tree of nodes, and an index that is no constant becomes selects.

use crate::errors::lacks;
use crate::graph::{Graph, NodeId, Resource, Scalar, Shape};
use planish_sdk::{Result, Value};

#[derive(Clone, Copy, Debug)]
pub enum Index {
    Fixed(u32),
    Node(NodeId),
}

/// What a value of the IR has become.
#[derive(Clone, Debug)]
pub enum Lowered {
    Node(NodeId),
    Parts(Vec<Lowered>),
    Pointer(Value, Vec<Index>),
    /// A texture, a sampler, or both.
    Handles(Vec<Resource>),
}

impl Lowered {
    pub fn node(&self) -> Result<NodeId> {
        if let Lowered::Node(node) = *self {
            Ok(node)
        } else {
            Err(lacks("op on a value of this type"))
        }
    }

    /// Its nodes, in order.
    pub fn leaves(&self) -> Vec<NodeId> {
        match self {
            Lowered::Parts(parts) => parts.iter().flat_map(Lowered::leaves).collect(),
            other => other.node().into_iter().collect(),
        }
    }
}

impl Graph {
    fn part_count(&self, whole: &Lowered) -> Result<u32> {
        match whole {
            Lowered::Parts(parts) => Ok(parts.len() as u32),
            other => Ok(self.shape(other.node()?).1),
        }
    }

    fn part(&mut self, whole: &Lowered, index: u32) -> Result<Lowered> {
        // The source is undefined past the end, so any part will do.
        let index = index.min(
            self.part_count(whole)?
                .checked_sub(1)
                .ok_or_else(|| lacks("empty or unsized arrays"))?,
        );
        match whole {
            Lowered::Parts(parts) => Ok(parts[index as usize].clone()),
            vector => Ok(Lowered::Node(self.swizzle(&[vector.node()?], vec![index]))),
        }
    }

    fn equals(&mut self, index: NodeId, number: u32) -> NodeId {
        let number = self.splat(self.shape(index), number);
        self.plain("ieq", Shape(Scalar::Bool, 1), &[index, number])
    }

    pub fn select(&mut self, condition: NodeId, yes: &Lowered, no: &Lowered) -> Result<Lowered> {
        Ok(match (yes, no) {
            (Lowered::Parts(yes), Lowered::Parts(no)) => Lowered::Parts(
                yes.iter()
                    .zip(no)
                    .map(|(yes, no)| self.select(condition, yes, no))
                    .collect::<Result<_>>()?,
            ),
            _ if yes.node()? == no.node()? => yes.clone(),
            _ => Lowered::Node(self.plain(
                "select",
                self.shape(yes.node()?),
                &[condition, yes.node()?, no.node()?],
            )),
        })
    }

    pub fn read(&mut self, whole: &Lowered, path: &[Index]) -> Result<Lowered> {
        let Some((&first, rest)) = path.split_first() else { return Ok(whole.clone()) };
        let at = |graph: &mut Graph, index| match whole {
            Lowered::Parts(parts) if let Some(part) = parts.get(index as usize) => {
                graph.read(part, rest)
            }
            _ => graph.part(whole, index).and_then(|part| graph.read(&part, rest)),
        };
        match first {
            Index::Fixed(index) => at(self, index),
            Index::Node(index) => {
                let count = self.part_count(whole)?;
                let mut chosen = at(self, 0)?;
                for number in 1..count {
                    let is_it = self.equals(index, number);
                    let part = at(self, number)?;
                    chosen = self.select(is_it, &part, &chosen)?;
                }
                Ok(chosen)
            }
        }
    }

    pub fn write(&mut self, whole: &mut Lowered, path: &[Index], value: &Lowered) -> Result {
        match (path.split_first(), &mut *whole) {
            (None, _) => *whole = value.clone(),
            (Some((&Index::Fixed(index), rest)), Lowered::Parts(parts)) => {
                if let Some(part) = parts.get_mut(index as usize) {
                    self.write(part, rest, value)?;
                }
            }
            (Some((&Index::Node(index), rest)), Lowered::Parts(parts)) => {
                for (number, part) in (0..).zip(parts) {
                    let is_it = self.equals(index, number);
                    let mut written = part.clone();
                    self.write(&mut written, rest, value)?;
                    *part = self.select(is_it, &written, part)?;
                }
            }
            (_, vector) => {
                let shape = self.shape(vector.node()?);
                let mut lanes = Lowered::Parts(
                    (0..shape.1).map(|lane| self.part(vector, lane)).collect::<Result<_>>()?,
                );
                self.write(&mut lanes, path, value)?;
                *vector = Lowered::Node(self.plain("construct", shape, &lanes.leaves()));
            }
        }
        Ok(())
    }
}
