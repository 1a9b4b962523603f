//! Damaged and extreme input gives an error that blames the input, never a fault of ours.

use fastrand::Rng;
use planish::{Checker, ErrorKind, Optimizer, Pipeline};
use planish_testsuite::{own_shaders, read_back, setting};

fn modules() -> Vec<Vec<u32>> {
    let reader = Optimizer::new().passes("").unwrap();
    own_shaders().iter().map(|path| reader.compile_file(path).unwrap().words).collect()
}

fn rounds() -> u64 {
    setting("PLANISH_MUTATIONS").unwrap_or(1000)
}

#[track_caller]
fn assert_no_fault<T>(result: planish::Result<T>, what: impl Fn() -> String) {
    if let Err(error) = result {
        assert!(
            error.kind() != ErrorKind::Internal && !error.message().starts_with("after `"),
            "{}: {error}",
            what()
        );
    }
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

#[test]
fn damaged_words_cause_no_fault() {
    let checker = Checker::new(Optimizer::new()).trials(1).steps(20_000);
    let optimizer = Optimizer::new().verify_each(true);
    for (index, words) in modules().iter().enumerate() {
        for seed in 0..rounds() {
            let (mut rng, mut words) = (Rng::with_seed(seed), words.clone());
            for _ in 0..rng.usize(1..3) {
                let at = rng.usize(5..words.len());
                words[at] = match rng.u8(..4) {
                    0 => words[at] ^ 1 << rng.u32(..32),
                    1 => words[at].wrapping_add_signed(rng.i32(-3..4)),
                    2 => rng.u32(..words[3]),
                    _ => words[rng.usize(..words.len())],
                };
            }
            let what = || format!("module {index}, seed {seed}");
            assert_no_fault(optimizer.optimize(&words), what);
            if let Ok(shader) = read_back(&words) {
                assert_no_fault(checker.compare(&shader, &shader), what);
            }
        }
    }
}

#[test]
fn damaged_ir_text_causes_no_fault() {
    let optimizer = Optimizer::new().verify_each(true);
    for path in own_shaders() {
        let shader = optimizer.read(&std::fs::read(&path).unwrap(), Some(&path)).unwrap();
        let text = planish::ir::text::print(&shader.module);
        let tokens: Vec<&str> =
            text.split_inclusive([' ', '\n', ',', '<', '>', '(', ')']).collect();
        for seed in 0..rounds() / 4 {
            let (mut rng, mut tokens) = (Rng::with_seed(seed), tokens.clone());
            let [a, b] = [(); 2].map(|()| rng.usize(..tokens.len()));
            tokens[a] = if rng.u8(..4) == 0 { "" } else { tokens[b] };
            let result =
                optimizer.compile(tokens.concat().as_bytes(), Some("damaged.pir".as_ref()));
            assert_no_fault(result, || format!("{}, seed {seed}", path.display()));
        }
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
fn a_huge_id_bound_is_refused() {
    let mut words = modules().remove(0);
    words[3] = u32::MAX;
    assert_eq!(planish::optimize(&words).unwrap_err().kind(), ErrorKind::Limit);
}

fn nested(depth: usize) -> String {
    let open = "if %c {\nstore %out, 1.0\n".repeat(depth);
    let close = "exit\n} else {\nexit\n}\n".repeat(depth);
    format!(
        "entry Fragment %main \"main\"\n%in: ptr<Input, f32> = global\n%out: ptr<Output, f32> = global\n\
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
