; passes: simplify-flow
fn %f(%x: f32) -> f32 {
  %r: f32 = switch 2i {            ; check-not: switch
    default { exit 0.0 }
    case 1i, 2i {
      %s: f32 = if false { exit 1.0 } else { exit %x }   ; check-not: if
      exit %s
    }
  }
  return %r                        ; check: return %x
}
