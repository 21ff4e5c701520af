#pragma once

// `phistep solve` and `phistep converge` as functions. They take every problem that the command
// takes, write the same files, print nothing, and throw InputError where it exits with status 2.

#include <phistep/integrators/error.hpp>

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace phistep {

struct Request {
  /// A built-in name or the path of a problem file; with `text`, only what messages call it.
  std::string problem;
  /// As on the command line, such as {"--accuracy", "1e-8"}.
  std::vector<std::pair<std::string, std::string>> options{};
  /// The contents of a problem file.
  std::string text{};
  /// Formulas or paths of data files in place of the problem's initial values, by field. An empty
  /// name stands for the only field.
  std::map<std::string, std::string> initial{};

  /// These two may be empty, and are called on any thread. If the first says yes, the work ends
  /// soon; a checkpoint is saved first. The second is told the fraction that is done.
  std::function<bool()> interrupted{};
  std::function<void(double)> progress{};
};

struct Solution {
  /// In C order. A complex number takes two values.
  struct Array {
    std::string name;
    std::vector<std::size_t> shape;
    bool is_complex = false;
    std::vector<double> values{};
  };

  /// With --sweep its parameter, then t and the coordinates: the axes of `fields`.
  std::vector<Array> axes;
  /// The unknowns, then those of [output].
  std::vector<Array> fields;
  /// t, the invariants and the diagnostics; empty if there are none. With --sweep each has a row
  /// for each member, padded with NaN.
  std::vector<Array> series;
  /// What --stats writes.
  std::string stats;
  std::vector<std::string> warnings;
  /// What was done to the values of data files, and what operators give where they are singular.
  std::vector<std::string> notes;
  /// Why the run has not reached its end; mostly empty. Those of a sweep's members are warnings.
  std::string failure;
};

/// Returns nothing if it was interrupted.
std::optional<Solution> solve_problem(const Request& request);

struct ConvergenceTable {
  std::vector<std::string> columns;
  std::vector<std::vector<std::variant<std::string, double, std::size_t>>> rows;
  /// What the command says of the result, and what it warns of.
  std::vector<std::string> summary;
  std::vector<std::string> warnings;
};

std::optional<ConvergenceTable> converge_problem(const Request& request);

/// Those of problem_names(), and the built-in problems that only these functions take.
std::vector<std::string> all_problem_names();

}  // namespace phistep
