#pragma once

#include <phistep/driver/internal/arguments.hpp>
#include <phistep/studies/ensemble/ensemble.hpp>

#include <memory>
#include <vector>

namespace phistep::driver {

std::vector<Option> solve_options();

/// What the options of `solve` ask for. Without --sweep it has one member, and nothing is swept.
studies::Ensemble solve_request(const Arguments& arguments);

/// Checks that the files of a sweep can be written, and opens that of its finished members. Null if
/// they are not kept.
std::unique_ptr<studies::RunStore> open_member_store(const studies::Ensemble& ensemble);

/// The failure and the warnings of each member, under its label. What all say alike is said once.
std::vector<std::string> member_warnings(const studies::Ensemble& ensemble,
                                         const studies::EnsembleReport& report);

}  // namespace phistep::driver
