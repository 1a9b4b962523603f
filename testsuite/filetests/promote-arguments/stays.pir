; A result that the caller reads, memory that another parameter writes, and a variable that carries a count from one
; trip to the next all need their pointers.
; passes: promote-arguments
; unchanged
entry GLCompute %main "main"
mode %main LocalSize 1, 1, 1
%sink: ptr<Workgroup, u32> = global
fn %bump(%p: ptr<Function, u32>) -> u32 {
  %old = load %p
  %new = iadd %old, 1u
  store %p, %new
  return %new
}
fn %overlap(%read: ptr<Function, u32>, %written: ptr<Function, u32>) -> u32 {
  store %written, 5u
  %seen = load %read
  return %seen
}
fn %main() {
  %shared: ptr<Function, u32> = var
  store %shared, 1u
  %five = call %overlap, %shared, %shared
  store %sink, %five
  %count: ptr<Function, u32> = var
  store %count, 0u
  loop<out> {
    %n = call %bump, %count
    %done = uge %n, 3u
    if %done { exit<out> } else { exit }
    continue
  } continuing { next }
  return
}
