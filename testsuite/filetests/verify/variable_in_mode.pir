; error: is named where a declaration needs a constant
entry GLCompute %main "main"
mode %main LocalSize 4, %last, 1
%last: ptr<Private, u32> = global
fn %main() {
  store %last, 1u
  return
}
