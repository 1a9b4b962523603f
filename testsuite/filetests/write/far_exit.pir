; SPIR-V cannot leave two loops at once, so a flag carries the exit out of the inner one.
; spirv: OpLoopMerge
; spirv: OpLoopMerge
; spirv: OpPhi %bool
fn %f(%a: bool, %b: bool) -> u32 {
  %r: u32 = loop<outer> {
    loop<inner> {
      if %a { exit<outer> 1u } else { exit }
      if %b { exit<inner> } else { exit }
      continue
    } continuing { next }
    continue
  } continuing { next }
  return %r
}
