//! Damaged and extreme input gives an error that blames the input, never a fault of ours.

use fastrand::Rng;
use planish::effects::{Compiler, Library};
use planish::ir::spirv::{Decoration, Op};
use planish::{ErrorKind, Optimizer, Pipeline};
use planish_testsuite::{Parser, own_shaders, setting};

fn modules() -> Vec<Vec<u32>> {
    let reader = Optimizer::new().passes("").unwrap();
    own_shaders().iter().map(|path| reader.compile_file(path).unwrap().words).collect()
}

#[test]
fn every_truncation_is_refused() {
    for words in modules() {
        for len in 0..words.len() {
            let error =
                planish::optimize(&words[..len]).expect_err("a truncated module was accepted");
            assert_eq!(error.kind(), ErrorKind::Input, "{error}");
        }
    }
}

fn damage(parser: Parser) {
    let samples = parser.samples();
    for sample in &samples {
        parser.assert_sound(sample);
    }
    for seed in 0..setting("PLANISH_MUTATIONS").unwrap_or(10_000) {
        let mut rng = Rng::with_seed(seed);
        let [input, donor] = [(); 2].map(|()| &samples[rng.usize(..samples.len())]);
        let damaged = parser.mutate(input, donor, &mut rng);
        assert!(std::panic::catch_unwind(|| parser.assert_sound(&damaged)).is_ok(), "seed {seed}");
    }
}

#[test]
fn damaged_words_cause_no_fault() {
    damage(Parser::Spirv);
}

#[test]
fn damaged_ir_text_causes_no_fault() {
    damage(Parser::Ir);
}

#[test]
fn damaged_pipeline_text_causes_no_fault() {
    damage(Parser::Pipeline);
}

#[test]
fn damaged_effect_programs_cause_no_fault() {
    damage(Parser::Effects);
}

#[test]
fn the_texts_that_get_damaged_are_valid() {
    let texts = |parser: Parser| {
        parser.samples().into_iter().map(|bytes| String::from_utf8(bytes).unwrap())
    };
    for text in texts(Parser::Pipeline) {
        drop(text.parse::<Pipeline>().unwrap());
    }
    let compiler = Compiler::new(Library::embedded());
    for text in texts(Parser::Effects) {
        drop(compiler.plan(&text).unwrap());
    }
}

#[test]
fn either_byte_order_gives_the_same_output() {
    for words in modules() {
        let swapped: Vec<u8> = words.iter().flat_map(|word| word.to_be_bytes()).collect();
        assert_eq!(
            Optimizer::new().compile(&swapped, None).unwrap().words,
            planish::optimize(&words).unwrap()
        );
    }
}

#[test]
fn an_instruction_that_lacks_a_needed_operand_is_refused() {
    let text = "entry GLCompute %main \"main\"\nmode %main LocalSize 1, 1, 1\n\
                fn %main() {\n%place: ptr<Function, u32> = var\nreturn\n}";
    let module = planish::ir::text::parse(text).unwrap();
    let whole = Optimizer::new().write(module).unwrap();
    // These lose their last word: the return type, and the storage class.
    for (op, len) in [(Op::TypeFunction, 3), (Op::Variable, 4)] {
        let mut words = whole.clone();
        let at = words.iter().position(|&word| word == len << 16 | op as u32).unwrap();
        words[at] -= 1 << 16;
        words.remove(at + len as usize - 1);
        let error = planish::optimize(&words).unwrap_err().to_string();
        assert!(error.contains(&format!("Op{op:?}`: an operand is missing")), "{error}");
    }
}

#[test]
fn a_huge_id_bound_is_refused() {
    let mut words = modules().remove(0);
    words[3] = u32::MAX;
    assert_eq!(planish::optimize(&words).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_decoration_of_a_member_by_an_id_is_kept() {
    let [member_decorate_id, offset_id] =
        [Op::MemberDecorateIdEXT as u32, Decoration::OffsetIdEXT as u32];
    let insts: [(u32, &[u32]); 15] = [
        (17, &[1]),
        (14, &[0, 1]),
        (15, &[4, 1, 0x6d, 8]),
        (16, &[1, 7]),
        (member_decorate_id, &[6, 0, offset_id, 5]),
        (19, &[2]),
        (33, &[3, 2]),
        (21, &[4, 32, 0]),
        (43, &[4, 5, 48]),
        (30, &[6, 4]),
        (32, &[7, 3, 6]),
        (59, &[7, 8, 3]),
        (54, &[2, 1, 0, 3]),
        (248, &[9]),
        (253, &[]),
    ];
    let mut words = vec![0x0723_0203, 0x10000, 0, 10, 0];
    for (opcode, operands) in insts.into_iter().chain([(56, &[][..])]) {
        words.extend([(operands.len() as u32 + 1) << 16 | opcode].iter().chain(operands));
    }
    let written = planish::optimize(&words).unwrap();
    let at = written.iter().position(|&word| word == 5 << 16 | member_decorate_id).unwrap();
    assert_eq!(written[at + 2..at + 4], [0, offset_id]);
    assert!(written.windows(2).any(|constant| constant == [written[at + 4], 48]));
}

fn nested(depth: usize) -> String {
    let open = "if %c {\nstore %out, 1.0\n".repeat(depth);
    let close = "exit\n} else {\nexit\n}\n".repeat(depth);
    format!(
        "entry Fragment %main \"main\"\nmode %main OriginUpperLeft\n\
         %in: ptr<Input, f32> = global @Location(0)\n%out: ptr<Output, f32> = global @Location(0)\n\
         fn %main() {{\n%x = load %in\n%c = flt %x, 0.5\n{open}{close}return\n}}\n"
    )
}

#[test]
fn deep_nesting_needs_no_large_stack_from_the_caller() {
    let work = || {
        let reader = Optimizer::new().passes("").unwrap();
        let words = reader.compile(nested(1000).as_bytes(), None).unwrap().words;
        assert!(planish::optimize(&words).is_ok());
        assert_eq!(
            reader.compile(nested(100_000).as_bytes(), None).unwrap_err().kind(),
            ErrorKind::Limit
        );
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn pipeline_text_prints_as_it_was_written() {
    let text = "inline<shared=small>,repeat<max=3>(fold,repeat(cse)),unroll<max=64,grow=never>";
    assert_eq!(text.parse::<Pipeline>().unwrap().to_string(), text);
    assert!(
        Pipeline::for_speed().to_string().contains("inline")
            && Pipeline::for_size().to_string().contains("inline")
    );
}

#[test]
fn wrong_pipeline_text_is_pointed_at() {
    let cases = [
        ("fold,inlin", 5..10, "did you mean `inline`?"),
        ("unroll<maxi=4>", 7..11, "did you mean `max`?"),
        ("unroll<max=-1>", 11..13, "a whole number"),
        ("repeat(fold", 11..11, "expected `)`"),
        ("fold dce", 5..6, "expected `,`"),
    ];
    for (text, span, message) in cases {
        let error = text.parse::<Pipeline>().unwrap_err();
        assert_eq!(error.excerpt().unwrap().span, span, "{text}");
        assert!(error.to_string().contains(message), "{error}");
    }
}
