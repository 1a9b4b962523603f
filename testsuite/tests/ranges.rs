//! Generates loops and branches over bytes, where wrap-around is never far, and checks that `ranges`
//! keeps the outcome of every test in them. `PLANISH_CASES` sets how many there are.

use fastrand::Rng;
use planish::{Device, Optimizer};
use planish_testsuite::{run_words, setting};
use std::fmt::Write;

const TESTS: [&str; 10] = ["ieq", "ine", "ult", "ule", "ugt", "uge", "slt", "sle", "sgt", "sge"];
const ARITHMETIC: [&str; 9] =
    ["iadd", "iadd", "isub", "imul", "umin", "umax", "smin", "smax", "bit_and"];

struct Writer {
    rng: Rng,
    text: String,
    count: usize,
    in_scope: Vec<String>,
}

impl Writer {
    /// Near zero or near the middle, where the order of the unsigned or the signed numbers breaks.
    fn edge(&mut self) -> u8 {
        let centre: u8 = if self.rng.u8(..3) == 0 { 128 } else { 0 };
        centre.wrapping_add_signed(self.rng.i8(-4..=5))
    }

    fn constant(&mut self) -> String {
        format!("u8({})", self.edge())
    }

    /// One of the last few values.
    fn value(&mut self) -> String {
        let last = self.in_scope.len();
        self.in_scope[self.rng.usize(last.saturating_sub(4)..last)].clone()
    }

    fn operand(&mut self) -> String {
        if self.rng.u8(..3) == 0 { self.value() } else { self.constant() }
    }

    fn name(&mut self) -> String {
        self.count += 1;
        format!("%v{}", self.count)
    }

    fn line(&mut self, line: &str) {
        writeln!(self.text, "{line}").unwrap();
    }

    fn define(&mut self, ty: &str, formula: &str) -> String {
        let name = self.name();
        self.line(&format!("{name}: {ty} = {formula}"));
        name
    }

    fn apply(&mut self, ty: &str, ops: &[&str], value: &str) -> String {
        let op = ops[self.rng.usize(..ops.len())];
        let other = self.operand();
        let (left, right) = if self.rng.bool() { (value, &*other) } else { (&*other, value) };
        self.define(ty, &format!("{op} {left}, {right}"))
    }

    fn test(&mut self) -> String {
        let value = self.value();
        let test = self.apply("bool", &TESTS, &value);
        let Some(op) = ["and", "or"].get(self.rng.usize(..8)) else { return test };
        let other = self.test();
        self.define("bool", &format!("{op} {test}, {other}"))
    }

    fn compute(&mut self) {
        let value = self.value();
        let made = match self.rng.u8(..12) {
            0 => self.define("u8", &format!("ineg {value}")),
            1 => {
                let op = ["umod", "srem"][self.rng.usize(..2)];
                let by = self.rng.u8(1..7);
                self.define("u8", &format!("{op} {value}, u8({by})"))
            }
            2 => {
                let test = self.test();
                let yes = self.operand();
                let no = self.operand();
                self.define("u8", &format!("select {test}, {yes}, {no}"))
            }
            3 => {
                let op = ["uconvert", "sconvert"][self.rng.usize(..2)];
                let wide = self.define("u32", &format!("{op} {value}"));
                let limit = self.edge();
                let clamped = self.define("u32", &format!("umin {wide}, {limit}u"));
                self.define("u8", &format!("uconvert {clamped}"))
            }
            _ => self.apply("u8", &ARITHMETIC, &value),
        };
        self.in_scope.push(made);
    }

    /// Mixes a value, or which of two a test picks, into the result.
    fn observe(&mut self) {
        let test = self.test();
        let value = self.value();
        let wide = self.define("u32", &format!("uconvert {value}"));
        let seen = self.define("u32", &format!("select {test}, {wide}, 1000u"));
        let old = self.define("u32", "load %hash");
        let spread = self.define("u32", &format!("imul {old}, 1000003u"));
        let new = self.define("u32", &format!("iadd {spread}, {seen}"));
        self.line(&format!("store %hash, {new}"));
    }

    fn statements(&mut self, depth: u8) {
        for _ in 0..self.rng.u8(2..6) {
            match self.rng.u8(..8) {
                0..3 => self.compute(),
                3 if depth > 0 => self.branch(depth - 1),
                _ => self.observe(),
            }
        }
    }

    fn branch(&mut self, depth: u8) {
        let test = self.test();
        let kept = self.in_scope.len();
        self.line(&format!("if {test} {{"));
        for end in ["exit } else {", "exit }"] {
            self.statements(depth);
            self.in_scope.truncate(kept);
            self.line(end);
        }
    }

    fn maybe_leave(&mut self, counter: &str) {
        if self.rng.bool() {
            let test = self.apply("bool", &TESTS, counter);
            let (yes, no) =
                if self.rng.bool() { ("exit<out>", "exit") } else { ("exit", "exit<out>") };
            self.line(&format!("if {test} {{ {yes} }} else {{ {no} }}"));
        }
    }

    fn step(&mut self, counter: &str) -> String {
        let op = ["iadd", "isub"][self.rng.usize(..2)];
        let by = self.rng.u8(..4);
        let by = if self.rng.u8(..6) == 0 { self.value() } else { format!("u8({by})") };
        self.define("u8", &format!("{op} {counter}, {by}"))
    }

    /// A loop with two counters. A float ends it, if they have not, once they have been all the way round.
    fn counting_loop(&mut self) {
        let (i, j) = (self.operand(), self.operand());
        self.line(&format!("loop<out> (%i: u8 = {i}, %j: u8 = {j}, %fuel: f32 = 260.0) {{"));
        self.line("%spent = flt %fuel, 0.0\nif %spent { exit<out> } else { exit }");
        self.in_scope.extend(["%j".into(), "%i".into()]);
        let kept = self.in_scope.len();
        self.observe();
        self.maybe_leave("%i");
        if self.rng.bool() {
            let test = self.test();
            let stepped = self.step("%j");
            self.line(&format!("if {test} {{ continue {stepped} }} else {{ exit }}"));
            self.maybe_leave("%i");
        }
        self.statements(1);
        self.in_scope.truncate(kept);
        self.line("continue %j } continuing (%k: u8) {");
        let (i, j) = (self.step("%i"), self.step("%k"));
        self.maybe_leave(&i);
        self.observe();
        self.line(&format!("%less = fsub %fuel, 1.0\nnext {i}, {j}, %less }}"));
        self.in_scope.truncate(kept - 2);
    }

    fn program(&mut self) {
        self.line(
            "capability Shader\ncapability Int8
            entry GLCompute %main \"main\"
            mode %main LocalSize 1, 1, 1
            $Words = struct @Block { array<u32, stride 4> @Offset(0) }
            %words: ptr<StorageBuffer, $Words> = global @DescriptorSet(0) @Binding(0)
            fn %main() {
            %hash = access %words, 0u, 2u",
        );
        for place in 0..2 {
            self.line(&format!("%at{place} = access %words, 0u, {place}u"));
            let word = self.define("u32", &format!("load %at{place}"));
            let byte = self.define("u8", &format!("uconvert {word}"));
            self.in_scope.push(byte);
        }
        self.statements(2);
        self.counting_loop();
        self.statements(1);
        self.line("return }");
    }
}

#[test]
fn every_outcome_is_kept() {
    let optimizer = Optimizer::new().passes("ranges").unwrap().verify_each(true);
    let device = Device::interpreter();
    let cases = setting("PLANISH_CASES").unwrap_or(3000);
    let mut removed = 0;
    for seed in 0..cases {
        let mut writer =
            Writer { rng: Rng::with_seed(seed), text: String::new(), count: 0, in_scope: vec![] };
        writer.program();
        let text = std::mem::take(&mut writer.text);
        let read = || optimizer.read(text.as_bytes(), Some("a.pir".as_ref()));
        let before = read().unwrap_or_else(|error| panic!("{error}\n{text}"));
        let mut after = read().unwrap();
        optimizer.run(&mut after, &mut |_| {}).unwrap();
        let [was, is] = [&before, &after].map(|shader| planish::ir::text::print(&shader.module));
        removed += (was.lines().count() - is.lines().count()) as u64;
        for _ in 0..6 {
            let input = [writer.edge().into(), writer.edge().into(), 0];
            let [expected, found] = [&before, &after]
                .map(|shader| run_words(&device, shader, &input, &Default::default()).unwrap());
            assert!(expected[2].is_some(), "seed {seed} is undefined:\n{was}");
            assert_eq!(expected, found, "seed {seed}:\n{was}\nbecame\n{is}");
        }
    }
    assert!(removed > cases, "only {removed} instructions were removed");
}
