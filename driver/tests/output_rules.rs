//! The verifier of binaries finds each rule broken, and the writer mends what it can.

use planish::ir::spirv::Op;
use planish::{Grammar, Optimizer};
use planish_spirv::verify;

/// The words of a fragment shader with these declarations and this code, as they are written.
fn assemble(declarations: &str, code: &str) -> Vec<u32> {
    let source = format!(
        r#"OpCapability Shader
        OpCapability ImageQuery
        OpCapability StorageBuffer16BitAccess
        OpMemoryModel Logical GLSL450
        OpEntryPoint Fragment %main "main"
        OpExecutionMode %main OriginUpperLeft
        %void = OpTypeVoid
        %action = OpTypeFunction %void
        %int = OpTypeInt 32 1
        %two = OpConstant %int 2
        {declarations}
        %main = OpFunction %void None %action
        %entry = OpLabel
        {code}
        OpReturn
        OpFunctionEnd"#
    );
    Optimizer::new().read(source.as_bytes(), Some("a.spvasm".as_ref())).unwrap().words.unwrap()
}

fn assert_found_and_mended(words: &[u32], rule: &str, kept: Op) {
    let error = verify(words, Grammar::built_in()).unwrap_err().to_string();
    assert!(error.contains(rule), "{error}");
    let output = Optimizer::new().passes("").unwrap().optimize(words).unwrap();
    verify(&output.words, Grammar::built_in()).unwrap();
    assert!(planish::disassemble(&output.words).unwrap().contains(&format!("Op{kept:?}")));
}

#[test]
fn a_handle_from_another_block() {
    let declarations = "%Image = OpTypeImage %int 2D 0 0 0 1 Unknown
        %Pointer = OpTypePointer UniformConstant %Image
        %texture = OpVariable %Pointer UniformConstant
        %bool = OpTypeBool
        %flag = OpSpecConstantTrue %bool";
    let code = "%image = OpLoad %Image %texture
        OpSelectionMerge %after None
        OpBranchConditional %flag %then %after
        %then = OpLabel
        %levels = OpImageQueryLevels %int %image
        OpBranch %after
        %after = OpLabel";
    assert_found_and_mended(&assemble(declarations, code), "another block", Op::ImageQueryLevels);
}

#[test]
fn a_negative_constant_index() {
    let declarations = "%Pair = OpTypeArray %int %two
        %PairPointer = OpTypePointer Private %Pair
        %Pointer = OpTypePointer Private %int
        %pair = OpVariable %PairPointer Private
        %before = OpConstant %int -1";
    let code = "%element = OpAccessChain %Pointer %pair %before";
    assert_found_and_mended(&assemble(declarations, code), "negative constant", Op::AccessChain);
}

#[test]
fn an_undefined_value_of_a_storage_only_type() {
    let declarations = "%short = OpTypeInt 16 1\n%any = OpUndef %short";
    let code = "%wide = OpSConvert %int %any";
    assert_found_and_mended(&assemble(declarations, code), "storage-only", Op::SConvert);
}
