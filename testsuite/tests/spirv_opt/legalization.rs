//! What glslang writes for HLSL with no legalization of its own comes out valid, with its handles in
//! any number. The cases are in `testsuite/before_legalization`, and in `legalize` under
//! `PLANISH_FAULTS`.

use crate::tools::{compile, ours, validate};
use libtest_mimic::Trial;
use planish_opt::drop_in::DropIn;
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
    let refused = Trial::test("legalization/refused", || Ok(refuses_what_has_no_legal_form()?));
    cases.into_iter().map(trial).chain([large, refused]).collect()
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

/// Each of these is invalid in every environment, and no legal form would mean the same.
fn refuses_what_has_no_legal_form() -> Outcome {
    // glslang writes a placeholder for a swizzle of a matrix.
    let swizzle = "float4 main(float3x3 basis : BASIS) : SV_Target {
        float3 diagonal = basis._11_22_33; return float4(diagonal, 1); }";
    let boolean_output = "bool main() : SV_Target { return true; }";
    let nested_buffer = "struct Row { float cells[]; }; RWStructuredBuffer<Row> rows;
        float main() : SV_Target { return rows[1].cells[2]; }";
    let cases = [
        ("--legalize-hlsl", swizzle, "a pointer is used as one of another type"),
        ("--fix-storage-class", swizzle, "a pointer is used as one of another type"),
        ("--legalize-hlsl", boolean_output, "and so no boolean"),
        ("--legalize-hlsl", nested_buffer, "cannot be an array of blocks"),
    ];
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("case.hlsl");
    for (flag, source, reason) in cases {
        std::fs::write(&path, source)?;
        let mut optimizer = DropIn::default();
        optimizer.add_flag(flag, false)?;
        let Err(error) = optimizer.run(&from_hlsl(&path)?, &mut |_, _| {}) else {
            return Err(format!("this was taken: {source}").into());
        };
        assert!(error.to_string().contains(reason), "{error}");
    }
    Ok(())
}
