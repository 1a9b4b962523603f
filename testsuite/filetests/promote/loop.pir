; passes: promote
fn %f(%n: u32) -> u32 {
  %sum: ptr<Function, u32> = var 0u   ; check-not: var
  loop<out> {                         ; check: (%_: u32 = 0u)
    %s = load %sum
    %done = ugt %s, %n
    if %done { exit<out> } else { exit }
    %t = iadd %s, 3u
    store %sum, %t
    continue                          ; check: continue %t
  } continuing { next }
  %r = load %sum
  return %r
}
