; A constructor with no operands has no lanes to fuse, and is no residual.
; passes: fuse-lanes
; unchanged
; finished
$Empty = struct {}
fn %f() -> $Empty {
  %1: $Empty = construct
  return %1
}
