; target-env: vulkan1.3
; error: vulkan1.3 has no execution mode OriginLowerLeft
entry Fragment %main "main"
mode %main OriginLowerLeft
fn %main() { return }
