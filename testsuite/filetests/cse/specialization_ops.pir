; Equal expressions on specialization constants are one value, and so is the code that uses them.
; passes: cse
%count: u32 = spec 4u @SpecId(0)
%first: u32 = spec_op OpIAdd, %count, 1u
%second: u32 = spec_op OpIAdd, %count, 1u
%other: u32 = spec_op OpIAdd, %count, 2u
fn %f(%x: u32) -> vec3<u32> {
  %a = imul %x, %first
  %b = imul %x, %second
  %c = imul %x, %other
  %all: vec3<u32> = construct %a, %b, %c    ; check: construct %a, %a, %c
  return %all
}
