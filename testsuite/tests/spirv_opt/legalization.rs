//! What glslang writes for HLSL with no legalization of its own comes out valid, with its handles in
//! any number. The cases are in `testsuite/before_legalization`, and in `legalize` under
//! `PLANISH_FAULTS`.

use crate::tools::{compile, ours, validate};
use libtest_mimic::Trial;
use planish_testsuite::{Outcome, in_repository, shaders_in, test_name};
use std::path::Path;

pub fn trials() -> Vec<Trial> {
    let mut cases = shaders_in(&in_repository("testsuite/before_legalization"));
    if let Some(faults) = std::env::var_os("PLANISH_FAULTS") {
        cases.extend(shaders_in(&in_repository(faults).join("legalize")));
    }
    let trial = |path: std::path::PathBuf| {
        Trial::test(format!("legalization/{}", test_name(&path)), move || Ok(becomes_valid(&path)?))
    };
    let large = Trial::test("legalization/large", || Ok(has_no_limit_on_size()?));
    let placeholder =
        Trial::test("legalization/used_placeholder", || Ok(refuses_a_used_placeholder()?));
    cases.into_iter().map(trial).chain([large, placeholder]).collect()
}

fn from_hlsl(path: &Path) -> Outcome<Vec<u32>> {
    compile("glslang", &["-V", "-D", "-Od", "--amb", "-e", "main", "-S", "frag"], path)
}

fn becomes_valid(path: &Path) -> Outcome {
    let input = if path.extension().is_some_and(|extension| extension == "spvasm") {
        compile("spirv-as", &["--target-env", "vulkan1.0"], path)?
    } else {
        from_hlsl(path)?
    };
    if validate(&input).is_ok() {
        return Err("the case is valid as it is, and so shows nothing".into());
    }
    for flags in [&["--legalize-hlsl"][..], &["--legalize-hlsl", "-O"], &["--legalize-hlsl", "-Os"]]
    {
        validate(&ours(flags, &input)?).map_err(|error| format!("under {flags:?}: {error}"))?;
    }
    Ok(())
}

/// A struct of more members than `sroa` and `promote` take, passed down a long chain of calls.
fn has_no_limit_on_size() -> Outcome {
    let members: String = (0..300).map(|index| format!("float f{index}; ")).collect();
    let mut source = format!(
        "Texture2D picture; SamplerState filtering; struct Large {{ {members} Texture2D picture; }};
        float4 step0(Large large) {{ return large.picture.Sample(filtering, large.f299); }}\n"
    );
    for depth in 1..40 {
        let callee = depth - 1;
        source +=
            &format!("float4 step{depth}(Large large) {{ return step{callee}(large) * 2; }}\n");
    }
    source += "float4 main(float x : X) : SV_Target {
        Large large; large.f299 = x; large.picture = picture; return step39(large); }";
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("large.hlsl");
    std::fs::write(&path, source)?;
    becomes_valid(&path)
}

/// glslang writes a placeholder for a swizzle of a matrix. No value may be made up for it.
fn refuses_a_used_placeholder() -> Outcome {
    let source = "float4 main(float3x3 basis : BASIS) : SV_Target {
        float3 diagonal = basis._11_22_33; return float4(diagonal, 1); }";
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("swizzle.hlsl");
    std::fs::write(&path, source)?;
    let input = from_hlsl(&path)?;
    for flag in ["--legalize-hlsl", "--fix-storage-class"] {
        let error = ours(&[flag], &input).unwrap_err();
        assert!(error.to_string().contains("a pointer is used as one of another type"), "{error}");
    }
    Ok(())
}
