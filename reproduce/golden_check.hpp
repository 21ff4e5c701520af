#pragma once

#include <phistep/reproduce/datasets.hpp>

#include <span>
#include <string>
#include <string_view>

// Comparisons with the values in golden/, whose README gives their origin and the tolerances.
namespace phistep::reproduce {

struct Check {
  /// What was compared.
  std::string subject;
  bool passed = false;
  /// How many values agreed, or the first that did not.
  std::string detail;
};

/// rho(hL) on ZDS.
Check check_spectral_radius(double radius);
/// Datasets::zds_reference.
Check check_zds_reference(const Datasets& data);
/// Every golden point of the curves that `belongs` accepts must be among `setups`, and agree.
Check check_zds_errors(const Datasets& data, std::span<const Setup> setups,
                       bool (*belongs)(const Setup& setup));
/// Short runs of `problem` against the fields that the paper's authors' code gives.
Check check_fields(std::string_view problem);
/// The stability functions of the windows' methods against the authors' code, and the maps against
/// those functions.
Check check_maps(const Datasets& data, std::span<const Window> windows);
Check check_kdv_errors(const Datasets& data);
Check check_blow_up_times(const Datasets& data);
/// The repartitioned runs reach the last sample, bounded.
Check check_kdv_bounded(const Datasets& data);

}  // namespace phistep::reproduce
