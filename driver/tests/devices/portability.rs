//! A driver that has only a subset of Vulkan, as MoltenVK does. The loader hides it unless asked.

use crate::{Case, fragment};

const PORTABLE: &str = "VK_KHR_portability_subset=1";

#[test]
fn the_driver_is_listed_and_its_subset_is_enabled() {
    let source = fragment(&[], "void main() { colour = vec4(1); }");
    let mock = Case("a.frag", &source).runs(&format!("{PORTABLE} mutableComparisonSamplers=1"));
    assert_eq!(mock.count("enable VK_KHR_portability_subset"), 1);
    assert_eq!(mock.count("mutableComparisonSamplers 1"), 1);
    assert_eq!(Case("a.frag", &source).runs("").count("enable VK_KHR_portability_subset"), 0);
}

#[test]
fn what_the_subset_lacks_is_refused_by_name() {
    let compares = "layout(binding = 0) uniform sampler2DShadow depths;
        void main() { colour = vec4(texture(depths, vec3(0.5))); }";
    let interpolates = "layout(location = 0) in vec4 shade;
        void main() { colour = interpolateAtCentroid(shade); }";
    for (feature, main) in [
        ("mutableComparisonSamplers", compares),
        ("shaderSampleRateInterpolationFunctions", interpolates),
    ] {
        let source = fragment(&[], main);
        let case = Case("a.frag", &source);
        case.runs("");
        case.runs(&format!("{PORTABLE} {feature}=1"));
        case.is_refused(PORTABLE, &format!("`{feature}`"));
    }
}
