//! NVIDIA's ops on cooperative matrices. Lavapipe lacks them, so each expected value is worked out
//! from the specification.

use planish::runtime::{Interpreter, Job, Program};
use planish::{Error, Optimizer};

/// Six invocations, in subgroups of four, share 4 by 4 matrices. `counted` holds 0 to 63.
const KERNEL: &str = "#version 450
#extension GL_KHR_cooperative_matrix : require
#extension GL_KHR_memory_scope_semantics : require
#extension GL_NV_cooperative_matrix2 : require
#extension GL_NV_cooperative_matrix_decode_vector : require
#extension GL_EXT_buffer_reference : require
layout(local_size_x = 6) in;
layout(binding = 0) buffer Results { uint results[16]; };
layout(binding = 1) buffer Counted { uint counted[64]; };
layout(buffer_reference, buffer_reference_align = 4) buffer Pair { uint first, second; };
#define MATRIX(side) coopmat<uint, gl_ScopeWorkgroup, side, side, gl_MatrixUseAccumulator>
#define TENSOR(mode, side) setTensorLayoutDimensionNV(createTensorLayoutNV(2, mode), side, side)
#define SLICE(tensor, top, left) sliceTensorLayoutNV(tensor, top, 4, left, 4)

uint decode(const in Pair pair, const in uint block[2], const in uint within[2]) {
    return 1000 * pair.second + 100 * block[1] + within[1];
}
uvec2 decode_two(const in Pair pair, const in uint block[2], const in uint within[2]) {
    return 1000 * pair.second + 100 * block[1] + within[1] + uvec2(50, 51);
}
uint label(const in uint row, const in uint column, const in uint own, const in uint other, const in uint more) {
    return 1000 * row + 100 * column + own - other + more;
}
uint add(const in uint a, const in uint b) { return a + b; }

void main() {
    MATRIX(4) m = MATRIX(4)(99), numbered;
    coopMatLoad(numbered, counted, 0, 4, gl_CooperativeMatrixLayoutRowMajor);
    STATEMENTS
    coopMatStore(m, results, 0, 4, gl_CooperativeMatrixLayoutRowMajor);
}";

fn run(statements: &str) -> Result<Vec<u32>, Error> {
    let source = KERNEL.replace("STATEMENTS", statements);
    let module = Optimizer::new().read(source.as_bytes(), Some("a.comp".as_ref())).unwrap().module;
    let program = Program::new(&module, &module.entry_points[0], &Default::default())?;
    let mut job = Job::new();
    job.subgroup_size = 4;
    let counted: Vec<String> = (0..64).map(|n| n.to_string()).collect();
    job.set(&program, "counted", &counted.iter().map(String::as_str).collect::<Vec<_>>())?;
    job.complete(&program)?;
    let results = Interpreter::new().run(&program, &job)?;
    let bytes = &results.memory.values().next().unwrap().bytes;
    Ok(bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect())
}

#[track_caller]
fn gives(statements: &str, component: impl Fn(u32, u32) -> u32) {
    let expected: Vec<u32> = (0..16).map(|n| component(n / 4, n % 4)).collect();
    assert_eq!(run(statements).unwrap(), expected, "{statements}");
}

fn load(operands: &str) -> String {
    format!("coopMatLoadTensorNV(m, counted, 0, {operands});")
}

#[test]
fn a_slice_is_read_with_the_strides_of_its_tensor() {
    gives(&load("SLICE(TENSOR(0, 8), 1, 2)"), |row, column| 8 * (row + 1) + column + 2);
    gives(&load("SLICE(SLICE(TENSOR(0, 8), 1, 2), 1, 1)"), |row, column| 8 * row + column + 19);
    let strided = "setTensorLayoutStrideNV(TENSOR(0, 4), 10, 2)";
    gives(&load(strided), |row, column| 10 * row + 2 * column);
}

#[test]
fn each_clamp_mode_has_its_own_outside() {
    let constant = "setTensorLayoutClampValueNV(SLICE(TENSOR(1, 8), 6, -1), 77)";
    let inside = |row, column| row < 2 && column > 0;
    gives(
        &load(constant),
        |row, column| if inside(row, column) { 8 * row + column + 47 } else { 77 },
    );
    // The rows run from -1 to 2 and the columns from 1 to 4, in a tensor of 3 by 3.
    let modes = [
        (2, [0, 0, 1, 2], [1, 2, 2, 2]),
        (3, [2, 0, 1, 2], [1, 2, 0, 1]),
        (4, [1, 0, 1, 2], [1, 2, 1, 0]),
    ];
    for (mode, rows, columns) in modes {
        let component = |row: u32, column: u32| 3 * rows[row as usize] + columns[column as usize];
        gives(&load(&format!("SLICE(TENSOR({mode}, 3), -1, 1)")), component);
    }
    let error = run(&load("SLICE(TENSOR(0, 3), 0, 0)")).unwrap_err();
    assert!(error.message().contains("out of the range of its tensor"), "{error}");
}

#[test]
fn a_store_outside_its_tensor_is_dropped() {
    let statements = "barrier();
        coopMatStoreTensorNV(m, counted, 0, SLICE(TENSOR(3, 4), 2, -1));
        barrier();
        coopMatLoadTensorNV(m, counted, 0, TENSOR(0, 4));";
    gives(statements, |row, column| if row >= 2 && column < 3 { 99 } else { 4 * row + column });
}

#[test]
fn a_view_permutes_reshapes_and_clips() {
    let through = |view: &str| load(&format!("SLICE(TENSOR(0, 8), 0, 0), {view}"));
    gives(&through("createTensorViewNV(2, false, 1, 0)"), |row, column| 8 * column + row);
    let halves = "setTensorViewDimensionsNV(createTensorViewNV(3, true, 1, 0, 2), 2, 2, 4)";
    gives(&through(halves), |row, column| 8 * [0, 2, 1, 3][row as usize] + column);
    let clipped = "setTensorViewClipNV(createTensorViewNV(2, false, 0, 1), 1, 2, 0, 4)";
    gives(&through(clipped), |row, column| match row {
        1 | 2 => 8 * (row - 1) + column,
        _ => 99,
    });
}

#[test]
fn a_decode_function_gets_the_address_and_the_coordinates_of_its_block() {
    // Each row has two blocks of four components, and the slice starts in the middle of the first.
    let blocks = "setTensorLayoutBlockSizeNV(createTensorLayoutNV(2), 1, 4)";
    let slice = format!("SLICE(setTensorLayoutDimensionNV({blocks}, 4, 8), 0, 2)");
    let decoded = |row: u32, column: u32| {
        let block = (column + 2) / 4;
        1000 * (4 * row + 2 * block + 1) + 100 * block + (column + 2) % 4
    };
    gives(&load(&format!("{slice}, decode")), decoded);
    let both = load(&format!("{slice}, decode, decode_two"));
    gives(&both, |row, column| decoded(row, column) + row % 2 * 50);
}

#[test]
fn a_function_is_applied_to_each_component() {
    let statements = "coopMatPerElementNV(m, m, label, numbered, counted[7]);";
    gives(statements, |row, column| 1000 * row + 100 * column + 99 - (4 * row + column) + 7);
}

#[test]
fn rows_columns_and_squares_are_reduced() {
    let reduce = |extent| {
        format!("coopMatReduceNV(m, numbered, gl_CooperativeMatrixReduce{extent}NV, add);")
    };
    gives(&reduce("Row"), |row, _| 16 * row + 6);
    gives(&reduce("Column"), |_, column| 4 * column + 24);
    gives(&reduce("RowAndColumn"), |_, _| 120);
    let squares = "MATRIX(8) large;
        coopMatLoad(large, counted, 0, 8, gl_CooperativeMatrixLayoutRowMajor);
        coopMatReduceNV(m, large, gl_CooperativeMatrixReduce2x2NV, add);";
    gives(squares, |row, column| 64 * row + 8 * column + 18);
}

#[test]
fn a_sum_is_converted_and_transposed_to_be_a_factor() {
    let statements = "coopmat<uint, gl_ScopeWorkgroup, 4, 4, gl_MatrixUseB> b;
        coopMatTransposeNV(b, numbered);
        m = coopMatMulAdd(coopmat<uint, gl_ScopeWorkgroup, 4, 4, gl_MatrixUseA>(numbered), b, m);";
    gives(statements, |row, column| {
        99 + (0..4).map(|k| (4 * row + k) * (4 * column + k)).sum::<u32>()
    });
}
