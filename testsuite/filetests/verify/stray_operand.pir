; error: takes no operands
fn %f(%x: u32) {
  unreachable %x
}
