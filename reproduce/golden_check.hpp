#pragma once

#include <phistep/reproduce/comparison.hpp>
#include <phistep/reproduce/datasets.hpp>

#include <span>
#include <string_view>
#include <vector>

// Comparisons with the values in golden/, whose README gives their origin and the tolerances.
namespace phistep::reproduce {

/// What the checks rest on, for the reader.
inline constexpr std::string_view golden_sources =
    "The golden values are stored numbers from the paper, from its authors' code, and from a "
    "second "
    "implementation. That one is not in phistep's repository, so its values cannot be regenerated "
    "from there. Where rounding or the instability decides an error, the error is only bounded. "
    "Each section says how many values are held to what. Its consistency checks compare phistep "
    "with itself, and are no evidence from outside.";

/// rho(hL) on ZDS.
Check check_spectral_radius(double radius);
/// Datasets::zds_reference.
Check check_zds_reference(const Datasets& data);
/// Every golden point of the curves that `belongs` accepts must be among `setups`, and agree.
Check check_zds_errors(const Datasets& data, std::span<const Setup> setups,
                       bool (*belongs)(const Setup& setup));
/// Short runs of `problem` against the fields that the paper's authors' code gives.
Check check_fields(std::string_view problem);
/// Two checks: the stability functions of the windows' methods against the authors' code, and the
/// maps against those functions.
std::vector<Check> check_maps(const Datasets& data, std::span<const Window> windows);
Check check_kdv_errors(const Datasets& data);
Check check_blow_up_times(const Datasets& data);
/// The repartitioned runs reach the last sample, bounded.
Check check_kdv_bounded(const Datasets& data);

}  // namespace phistep::reproduce
