//! What the runner binds and enables, on lavapipe as it is.

use crate::common::Workspace;
use crate::compute;
use planish::runtime::{Binding, Image, Job, Program};
use planish::{Device, Optimizer, Vulkan, VulkanOptions};

fn lavapipe() -> Vulkan {
    Vulkan::open(&VulkanOptions::new().device("lavapipe").validation_layer(true)).unwrap()
}

/// What `planish run` prints.
#[track_caller]
fn printed(source: &str, flags: &str) -> String {
    let line = format!("run a.comp --device lavapipe --validation-layer {flags}");
    Workspace::with(&[("a.comp", source)]).run(line.trim_end()).succeeds().text()
}

#[test]
fn texel_buffers_are_read_and_written() {
    let source = "#version 450
        layout(local_size_x = 3) in;
        layout(binding = 0) uniform usamplerBuffer combined;
        layout(binding = 1) uniform utextureBuffer separate;
        layout(binding = 2, r32ui) uniform uimageBuffer sums;
        void main() {
            int i = int(gl_LocalInvocationIndex);
            imageAtomicAdd(sums, i, texelFetch(combined, i).y + texelFetch(separate, 2 - i).x);
        }";
    let shader = Optimizer::new().read(source.as_bytes(), Some("a.comp".as_ref())).unwrap();
    let entry = &shader.module.entry_points[0];
    let program = Program::new(&shader.module, entry, &Default::default()).unwrap();
    let mut job = Job::new();
    for (binding, scale) in [(0, 1.0), (1, 10.0), (2, 100.0)] {
        let binding = Binding::at(0, binding);
        let resource = program.interface().resources.iter().find(|one| one.slot == binding.slot);
        let format = resource.unwrap().image().unwrap().format;
        let image = Image::new(format, [3, 1, 1], 1, |[x, ..]| [scale * f64::from(x + 1); 4]);
        job.images.insert(binding, image.unwrap());
    }
    job.complete(&program).unwrap();
    let results = Device::Vulkan(lavapipe().into()).run(&shader, &program, &job).unwrap();
    let expected = [131u32, 222, 313].map(u32::to_le_bytes);
    assert_eq!(results.memory[&Binding::at(0, 2)].bytes, expected.as_flattened());
}

#[test]
fn arrays_of_descriptors_may_have_no_length() {
    let source = compute(
        &["EXT_nonuniform_qualifier"],
        "layout(local_size_x = 2) in;
        layout(binding = 0) uniform Given { uint number; } given[];
        layout(binding = 1) uniform samplerBuffer rows[];
        layout(binding = 2, r32ui) uniform readonly uimage2D images[];
        void main() {
            uint i = gl_LocalInvocationIndex;
            words[i] = given[nonuniformEXT(i + 3)].number + textureSize(rows[nonuniformEXT(i)])
                + imageSize(images[nonuniformEXT(i)]).y;
        }",
    );
    let flags = "--size 20x3 --set given[3].number=100 --set given[4].number=200";
    assert!(printed(&source, flags).contains("words = 123, 223\n"));
}

#[test]
fn shaders_run_at_the_subgroup_size_that_is_reported() {
    let source = compute(
        &["KHR_shader_subgroup_arithmetic"],
        "layout(local_size_x = 128) in;
        void main() { atomicMax(words[0], subgroupAdd(1)); }",
    );
    let size = lavapipe().subgroup_size();
    assert!(printed(&source, "--length words=1").ends_with(&format!("words = {size}\n")));
}

#[test]
fn subgroups_rotate_and_take_narrow_types() {
    let source = compute(
        &[
            "KHR_shader_subgroup_rotate",
            "KHR_shader_subgroup_clustered",
            "KHR_shader_subgroup_quad",
            "EXT_shader_explicit_arithmetic_types",
            "EXT_shader_subgroup_extended_types_int8",
        ],
        "layout(local_size_x = 4) in;
        void main() {
            uint i = gl_LocalInvocationIndex;
            uint pair = subgroupClusteredAdd(uint8_t(i), 2);
            words[i] = 100 * subgroupClusteredRotate(i, 1, 4) + 10 * pair + subgroupQuadSwapVertical(i);
        }",
    );
    assert!(printed(&source, "").ends_with("words = 112, 213, 350, 51\n"));
}

#[test]
fn atomics_take_floats_and_64_bits() {
    let source = compute(
        &[
            "EXT_shader_atomic_float",
            "EXT_shader_atomic_float2",
            "EXT_shader_atomic_int64",
            "EXT_shader_explicit_arithmetic_types",
        ],
        "layout(local_size_x = 4) in;
        layout(binding = 0) buffer Totals { uint64_t wide; float sum; float most; };
        void main() {
            atomicAdd(wide, 1ul << 32);
            atomicAdd(sum, 0.5);
            atomicMax(most, float(gl_LocalInvocationIndex));
        }",
    );
    let text = printed(&source, "");
    for line in ["wide = 17179869184\n", "sum = 2.0\n", "most = 3.0\n"] {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn an_atomic_is_refused_by_the_feature_of_its_memory_and_width() {
    let source = compute(
        &["EXT_shader_atomic_float"],
        "shared double total;
        void main() { words[0] = uint(atomicExchange(total, 1.0lf)); }",
    );
    let run = Workspace::with(&[("a.comp", &source)]).run("run a.comp --device lavapipe").exits(1);
    assert!(run.stderr.contains("lacks `shaderSharedFloat64Atomics`"), "{}", run.stderr);
}

#[test]
fn cooperative_matrices_run_in_the_shapes_that_the_device_lists() {
    let source = compute(
        &["KHR_cooperative_matrix", "KHR_memory_scope_semantics", "EXT_shader_explicit_arithmetic_types"],
        "#pragma use_vulkan_memory_model
        layout(local_size_x = 16, local_size_x_id = 1) in;
        layout(constant_id = 0) const int N = 8;
        #define MATRIX(T, USE) coopmat<T, gl_ScopeSubgroup, N, N, gl_MatrixUse##USE>
        void main() {
            MATRIX(float, Accumulator) product = coopMatMulAdd(
                MATRIX(float16_t, A)(2.0), MATRIX(float16_t, B)(3.0), MATRIX(float, Accumulator)(1.0));
            words[0] = uint(product[0]);
        }",
    );
    for environment in ["vulkan1.3", "vulkan1.2"] {
        let flags = format!("--length words=1 --target-env {environment}");
        assert!(printed(&source, &flags).ends_with("words = 49\n"));
    }
    let workspace = Workspace::with(&[("a.comp", &source)]);
    for (constant, message) in [("0=24", "of 24 by 24"), ("1=3", "`subgroupSize`")] {
        let run =
            workspace.run(&format!("run a.comp --device lavapipe --spec {constant}")).exits(1);
        assert!(run.stderr.contains(message), "{}", run.stderr);
    }
}
