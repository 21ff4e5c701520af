#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace phistep {
namespace detail {
struct Scheme;
}

/// A time integrator. Get one from find_method().
struct Method {
  std::string name;
  std::string description;
  /// Where it was published.
  std::string source;
  /// For a method file, the order that was found, whatever it claims.
  int order = 0;
  /// False for the IMEX and explicit methods.
  bool exponential = false;
  /// Whether a step needs nothing but the solution at its start, as adaptive steps require.
  bool one_step = false;
  /// Evaluations of N in a step, once started. A flow of a splitting counts as one.
  std::size_t evaluations_per_step = 0;
  std::shared_ptr<const detail::Scheme> scheme;

  /// Evaluations of N in a run of `steps` steps, start-up included.
  std::size_t evaluations(std::size_t steps) const;
};

/// Every method that has a name.
const std::vector<Method>& methods();

/// A method by name, `esdc:NODES:SWEEPS`, `epbm:NODES:CORRECTIONS[:ALPHA]`, or the path of a method
/// file, which ends in `.toml`.
Method find_method(std::string_view name);

}  // namespace phistep
