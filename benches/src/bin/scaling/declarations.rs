//! Times `-O`, from SPIR-V to SPIR-V, on modules with very many entry points or forward pointers.

use anyhow::Result;
use planish_opt::ir::text;
use planish_opt::{Optimizer, spirv};
use std::fmt::Write;

const COUNTS: [usize; 2] = [1_000, 10_000];

/// IR text with a number of units.
type Shape = fn(usize) -> Result<String>;

const SHAPES: [(&str, Shape); 2] =
    [("entry points", entry_points), ("forward pointers", forward_pointers)];

/// Each has a buffer of its own, and calls a function that they all share.
fn entry_points(count: usize) -> Result<String> {
    let mut source = String::from("$Buffer = struct @Block { u32 @Offset(0) }\n");
    for n in 0..count {
        writeln!(
            source,
            "entry GLCompute %main{n} \"main{n}\"
            mode %main{n} LocalSize 1, 1, 1
            %buffer{n}: ptr<StorageBuffer, $Buffer> = global @DescriptorSet(0) @Binding({n})"
        )?;
    }
    source += "fn %square(%x: u32) -> u32 {\n %product = imul %x, %x\n return %product\n }\n";
    for n in 0..count {
        writeln!(
            source,
            "fn %main{n}() {{
              %member{n} = access %buffer{n}, 0u
              %old{n} = load %member{n}
              %new{n} = call %square, %old{n}
              store %member{n}, %new{n}
              return
            }}"
        )?;
    }
    Ok(source)
}

/// A ring of structs, each of which points to itself and to the next, and a walk around it.
fn forward_pointers(count: usize) -> Result<String> {
    let mut source = String::from(
        "spirv 1.5
        capability Shader
        capability PhysicalStorageBufferAddresses
        memory_model PhysicalStorageBuffer64 GLSL450
        entry GLCompute %main \"main\"
        mode %main LocalSize 1, 1, 1\n",
    );
    for n in 0..count {
        let next = (n + 1) % count;
        writeln!(
            source,
            "$Node{n} = struct @Block {{
              ptr<PhysicalStorageBuffer, $Node{next}> @Offset(0)
              ptr<PhysicalStorageBuffer, $Node{n}> @Offset(8)
              u32 @Offset(16)
            }}"
        )?;
    }
    source += "$Root = struct @Block { ptr<PhysicalStorageBuffer, $Node0> @Offset(0) }
        %root: ptr<PushConstant, $Root> = global
        fn %main() {
          %first = access %root, 0u
          %node0 = load %first\n";
    for n in 0..count {
        let next = n + 1;
        // The numbers after a pointer say `Aligned`, and to how many bytes.
        writeln!(
            source,
            "%mark{n} = access %node{n}, 2u
            store %mark{n}, 1u, 2, 4
            %link{n} = access %node{n}, 0u
            %node{next} = load %link{n}, 2, 8"
        )?;
    }
    Ok(source + "return\n }")
}

pub fn run(rounds: usize) -> Result<()> {
    let optimizer = Optimizer::new();
    println!("\n{:<28}{:>12}{:>14}{:>8}", "-O", "1,000", "10,000", "ratio");
    for (name, shape) in SHAPES {
        let write = |&count| {
            let source = shape(count)?;
            Ok(planish_opt::guarded(|| spirv::write(text::parse(&source)?))?)
        };
        let modules = COUNTS.iter().map(write).collect::<Result<Vec<_>>>()?;
        let [small, large] = super::time_both(&modules, rounds, |words| optimizer.optimize(words))?;
        println!("{name:<28}{small:>9.2} ms{large:>11.2} ms{:>8.1}", large / small);
    }
    Ok(())
}
