//! Words numbers for people to read.

/// A number with its noun, as in `1 shader` and `2 shaders`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A number of bytes in binary units, as in `900 B` and `1.50 KiB`.
pub fn byte_size(bytes: u64) -> String {
    let mut amount = bytes as f64;
    let mut text = format!("{bytes} B");
    for unit in ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"] {
        if amount < 1024.0 {
            break;
        }
        amount /= 1024.0;
        text = format!("{amount:.2} {unit}");
    }
    text
}
