#pragma once

#include <phistep/reproduce/figure.hpp>

#include <string>
#include <vector>

namespace phistep::test {

/// Every experiment, but tiny. The results are not the paper's.
reproduce::Sizes miniature();

const reproduce::Figure& figure_named(const std::string& name);

reproduce::Datasets compute_figures(const std::vector<std::string>& names,
                                    const reproduce::Sizes& sizes);

/// The ZDS and KdV datasets at the paper's size, filled from the golden files without computing.
/// Of the unmodified KdV runs those have only the blow-up times.
reproduce::Datasets golden_datasets();

/// Adds the unmodified KdV runs, with δ² and with the printed δ, by computing them.
reproduce::Datasets with_unmodified_kdv(const reproduce::Datasets& golden);

}  // namespace phistep::test
