; The inner loop never continues. Reshaping it leaves a block that nothing reaches, and that may
; not be inside the outer loop's continue construct.
; spirv: OpLoopMerge
; spirv: OpLoopMerge
fn %f(%c: bool) {
  loop {
    continue
  } continuing {
    loop<inner> {
      exit
    } continuing {
      if %c { exit } else {
        %unused = not %c
        exit<inner>
      }
      next
    }
    next
  }
  return
}
