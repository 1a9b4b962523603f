//! The list of all rules, which is also their priority.

use super::RewriteRule;
use super::fold::{bits, booleans, composites, floats, integers, lanes};
use super::{cheapen, fuse, fuse_lanes, fuse_sums, reassociate, share, unfuse};

/// Where two rules of one pass match an instruction, the earlier one here applies. So moving a line
/// can change outputs, and renaming a rule cannot.
pub static IN_ORDER: &[&RewriteRule] = &[
    // fold
    &composites::ACCESS_CHAIN,
    &integers::BITCAST_CHAIN,
    &floats::BOUND_TWICE,
    &composites::CONSTANT_LANE,
    &composites::CONSTRUCT_AGGREGATE,
    &composites::COPY,
    &floats::DOT_AXIS,
    &composites::EXTRACT,
    &floats::FLOAT_BY_ONE,
    &floats::FLOAT_CONSTANT_BROADCAST,
    &floats::FLOAT_GATHER_PRODUCTS,
    &floats::FLOAT_GATHER_SUMS,
    &floats::FLOAT_IDENTITY,
    &floats::FLOAT_NEGATED,
    &floats::FLOAT_NEGATED_PRODUCT,
    &floats::FLOAT_RECIPROCAL,
    &floats::FLOAT_SPLAT,
    &floats::FLOAT_TWICE,
    &lanes::FLOAT_ZERO_LANES,
    &floats::FMA_IDENTITY,
    &composites::INSERT_AGGREGATE,
    &integers::INT_ABSORB,
    &integers::INT_ANY_SIGN,
    &integers::INT_CANCEL,
    &integers::INT_COMPARE_KNOWN,
    &integers::INT_GATHER,
    &integers::INT_IDENTITY,
    &bits::INT_KNOWN_BITS,
    &integers::INT_NARROW_WIDENED,
    &integers::INT_NEGATED,
    &bits::INT_POWER_OF_TWO,
    &integers::INT_SELF,
    &integers::INT_TWICE,
    &lanes::INT_ZERO_LANES,
    &lanes::LANES,
    &booleans::LOGIC,
    &floats::MIX_ENDS,
    &booleans::NOT,
    &booleans::SELECT_ARMS,
    &booleans::SELECT_BOOLEAN,
    &booleans::SELECT_COMPARED,
    &booleans::SELECT_CONDITION,
    &floats::TRANSPOSE_TWICE,
    // unfuse
    &unfuse::LERP_OF_CONSTANTS,
    &unfuse::UNFUSE_FMA,
    &unfuse::UNFUSE_LERP,
    &unfuse::UNFUSE_MAD,
    &unfuse::UNFUSE_MIX,
    // reassociate
    &reassociate::FLOAT_CHAIN,
    &reassociate::INT_CHAIN,
    // share
    &share::REGROUP,
    &share::UNIFORM_RECIPROCAL,
    // cheapen
    &cheapen::DOT_OF_SCALED,
    &cheapen::MATRIX_CHAIN,
    &cheapen::NORMALIZE_TWICE,
    &cheapen::OPEN_FOR_PRESHADER,
    &cheapen::POW_TO_PRODUCTS,
    // fuse-lanes
    &fuse_lanes::LANES_ALIKE,
    &fuse_lanes::LANES_FACTOR,
    &fuse_lanes::LANES_MAJORITY,
    // fuse-sums
    &fuse_sums::SUM_TO_DOT,
    &fuse_sums::SUM_TO_HADD,
    // fuse
    &fuse::FORM_LERP,
    &fuse::FORM_LOGIC,
    &fuse::FORM_MIX,
    &fuse::FUSE_MAD,
    &fuse::FUSE_ROUNDED,
];

#[cfg(test)]
mod tests {
    use super::IN_ORDER;
    use crate::rules::PASSES;
    use planish_ir::HashSet;

    #[test]
    fn names_are_distinct() {
        let mut names = HashSet::default();
        for rule in IN_ORDER {
            assert!(names.insert(rule.info.name), "`{}` is listed twice", rule.info.name);
        }
    }

    #[test]
    fn rules_are_grouped_by_pass() {
        let mut groups: Vec<&str> = IN_ORDER.iter().map(|rule| rule.info.pass).collect();
        groups.dedup();
        let passes: Vec<&str> = PASSES.iter().map(|pass| pass.name()).collect();
        assert_eq!(groups, passes);
    }
}
