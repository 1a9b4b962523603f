//! Runs of whole numbers, which stand for integers that wrap around.

/// The numbers from `low` to `high`. An integer is in it if one of them has that integer's bits.
///
/// So sums and products need no thought for wrap-around or sign, which count only in [`Interval::within`].
/// An operation gives `None` where its result does not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub fn just(number: i128) -> Self {
        Interval { low: number, high: number }
    }

    pub fn unsigned(width: u8) -> Self {
        Interval { low: 0, high: (1 << width) - 1 }
    }

    pub fn signed(width: u8) -> Self {
        Interval { low: -(1 << (width - 1)), high: (1 << (width - 1)) - 1 }
    }

    pub fn only(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn span(self) -> u128 {
        self.high.abs_diff(self.low)
    }

    /// The same integers as numbers of `domain`, which has one for each pattern of bits.
    pub fn within(self, domain: Interval) -> Self {
        let low = domain.low + (self.low.wrapping_sub(domain.low) & domain.span() as i128);
        match low.checked_add_unsigned(self.span()) {
            Some(high) if high <= domain.high => Interval { low, high },
            _ => domain,
        }
    }

    pub fn hull(self, other: Interval) -> Self {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn least(self, other: Interval) -> Self {
        Interval { low: self.low.min(other.low), high: self.high.min(other.high) }
    }

    pub fn greatest(self, other: Interval) -> Self {
        Interval { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub fn negated(self) -> Option<Self> {
        Some(Interval { low: self.high.checked_neg()?, high: self.low.checked_neg()? })
    }

    pub fn plus(self, other: Interval) -> Option<Self> {
        let (low, high) = (self.low.checked_add(other.low)?, self.high.checked_add(other.high)?);
        Some(Interval { low, high })
    }

    pub fn times(self, other: Interval) -> Option<Self> {
        let by = |factor: i128| {
            let (a, b) = (self.low.checked_mul(factor)?, self.high.checked_mul(factor)?);
            Some(Interval::just(a).hull(Interval::just(b)))
        };
        Some(by(other.low)?.hull(by(other.high)?))
    }
}
