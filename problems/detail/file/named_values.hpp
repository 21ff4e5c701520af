#pragma once

// The parameters, operators and coefficients of a problem file. Each goes into the reader's scope.

#include <phistep/problems/detail/file/entry_reader.hpp>
#include <phistep/problems/detail/file/initial_value.hpp>
#include <phistep/problems/problem.hpp>

#include <functional>
#include <string>
#include <vector>

namespace phistep::detail::file {

/// A parameter may use the parameters above it, and changes with them when `settings` replaces
/// them.
void read_parameters(EntryReader& reader, const Document& document,
                     const ProblemSettings& settings);

/// What the operators and coefficients add to a model.
struct NamedValues {
  std::string fingerprint;
  /// The paths of the operators' tables.
  std::vector<std::string> files;
  /// The coefficients that are given as data.
  std::vector<InitialValue> data;
  /// What was done and assumed in reading the operators' tables.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  /// Each throws InputError if a table does not reach the wavenumbers of the grid.
  std::vector<std::function<void(const spectral::Grid&)>> range_checks;
};

/// Reads the values of a data file for a field.
using DataLoader = std::function<InitialValue(const Entry& file, const DataRequest& request)>;

NamedValues read_operators_and_coefficients(EntryReader& reader, const Document& document,
                                            const DataLoader& load);

}  // namespace phistep::detail::file
