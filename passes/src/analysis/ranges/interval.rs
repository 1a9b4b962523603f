//! Intervals of whole numbers, which stand for sets of integers that wrap around.

/// The numbers from `low` to `high`. An integer is in it if one of them has that integer's bits.
///
/// So sums and products need no thought for wrap-around or sign, which count only in
/// [`Interval::wrapped_to`]. An operation gives `None` where its result does not fit an `i128`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub fn point(number: i128) -> Self {
        Interval { low: number, high: number }
    }

    /// The domain of the unsigned integers of this width.
    pub fn unsigned(width: u8) -> Self {
        Interval { low: 0, high: (1 << width) - 1 }
    }

    /// The domain of the signed integers of this width.
    pub fn signed(width: u8) -> Self {
        Interval { low: -(1 << (width - 1)), high: (1 << (width - 1)) - 1 }
    }

    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    /// How far `high` is from `low`.
    pub fn span(self) -> u128 {
        self.high.abs_diff(self.low)
    }

    /// The same integers as numbers of `domain`, which has one for each pattern of bits. Where they
    /// would wrap around its end, the result is the whole domain.
    pub fn wrapped_to(self, domain: Interval) -> Self {
        let low = domain.low + (self.low.wrapping_sub(domain.low) & domain.span() as i128);
        match low.checked_add_unsigned(self.span()) {
            Some(high) if high <= domain.high => Interval { low, high },
            _ => domain,
        }
    }

    /// The smallest interval that holds both.
    pub fn hull(self, other: Interval) -> Self {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// What the lesser of two numbers, one from each, can be.
    pub fn minimum(self, other: Interval) -> Self {
        Interval { low: self.low.min(other.low), high: self.high.min(other.high) }
    }

    /// What the greater of them can be.
    pub fn maximum(self, other: Interval) -> Self {
        Interval { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub fn negated(self) -> Option<Self> {
        Some(Interval { low: self.high.checked_neg()?, high: self.low.checked_neg()? })
    }

    pub fn plus(self, other: Interval) -> Option<Self> {
        let low = self.low.checked_add(other.low)?;
        let high = self.high.checked_add(other.high)?;
        Some(Interval { low, high })
    }

    pub fn minus(self, other: Interval) -> Option<Self> {
        self.plus(other.negated()?)
    }

    pub fn times(self, other: Interval) -> Option<Self> {
        Some(self.scaled(other.low)?.hull(self.scaled(other.high)?))
    }

    pub fn scaled(self, factor: i128) -> Option<Self> {
        let from_low = Interval::point(self.low.checked_mul(factor)?);
        let from_high = Interval::point(self.high.checked_mul(factor)?);
        Some(from_low.hull(from_high))
    }
}
