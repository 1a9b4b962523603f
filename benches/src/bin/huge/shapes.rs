//! The kinds of shader that are huge in real use, as WGSL of any size.

/// A name, the size that counts as huge, and the declarations and the body for a size. The body turns
/// `x: vec4f` into the colour.
pub struct Shape(pub &'static str, pub usize, fn(usize) -> [String; 2]);

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// A number between -1 and 1 that has no pattern.
fn weight(seed: usize) -> f32 {
    (seed as f32 * 0.7548777).fract().mul_add(2.0, -1.0) * (seed as f32 + 0.5).sin()
}

pub const SHAPES: [Shape; 5] = [
    Shape("matrix network", 2400, |n| {
        let matrix = |at: usize| {
            (0..16)
                .map(|lane| format!("{:?}", weight(16 * at + lane)))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let layer = |at: usize| {
            format!(
                "let v{} = max(mat4x4f({}) * v{} + v{}, vec4f());\n",
                at + 1,
                matrix(at),
                at,
                at / 2
            )
        };
        [String::new(), format!("let v0 = x; {} x = v{n};", each(n, layer))]
    }),
    Shape("call tree", 2000, |n| {
        let call = |child: usize| if child < n { format!("f{child}(y)") } else { "y".into() };
        let function = |at: usize| {
            format!(
                "fn f{at}(x: vec4f) -> vec4f {{ let y = sin(x * {:?}); if y.x > 0.9 {{ return y; }} return {} + {}; }}\n",
                weight(at),
                call(2 * at + 1),
                call(2 * at + 2)
            )
        };
        [each(n, function), "x = f0(x);".into()]
    }),
    Shape("branches", 4000, |n| {
        [
            String::new(),
            each(n, |at| {
                format!(
                    "if x.{} > {:?} {{ x = sin(x.yzwx) * exp(x); }} else {{ x.y += 0.5; }}\n",
                    ["x", "z"][at % 2],
                    weight(at)
                )
            }),
        ]
    }),
    Shape("local array", 4000, |n| {
        let body = each(n, |at| format!("a[{at}] = x * {:?} + a[{}];\n", weight(at), at / 2));
        [
            String::new(),
            format!("var a: array<vec4f, {n}>; {body} x = a[u32(x.w) % {n}u] + a[{}];", n - 1),
        ]
    }),
    Shape("live variables", 1000, |n| {
        let declared = each(n, |at| format!("var v{at} = x.x * {:?};\n", weight(at)));
        let sum = each(n, |at| format!("x.x += v{at};\n"));
        let trip = each(n, |at| format!("v{at} = v{at} * 0.5 + v{};\n", (at + 1) % n));
        [
            String::new(),
            format!(
                "{declared} {} {sum}",
                each(4, |_| format!("for (var i = 0.0; i < x.y; i += 1.0) {{ {trip} }}"))
            ),
        ]
    }),
];

impl Shape {
    pub fn source(&self, size: usize) -> String {
        let [declarations, body] = self.2(size);
        format!(
            "{declarations}\n@fragment fn main(@location(0) given: vec4f) -> @location(0) vec4f {{ var x = given;\n{body}\nreturn x; }}"
        )
    }
}
