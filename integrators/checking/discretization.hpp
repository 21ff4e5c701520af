#pragma once

#include <phistep/integrators/internal/run.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace phistep::detail {

struct FieldSize {
  /// max|u|.
  double largest = 0;
  /// max|u - mean u|.
  double variation = 0;
  /// The `largest` of the other fields whose rounding errors reach this one.
  double noise_source = 0;
};

/// One for each field.
using FieldSizes = std::vector<FieldSize>;

/// How one solution differs from another at one time.
struct Gap {
  double time = 0;
  /// Infinite if only one of the two has come so far.
  FieldSizes difference;
  /// The size of the solution that is trusted more.
  FieldSizes size;
  /// Turns the difference into an estimate of the error.
  double weight = 1;
};

/// The gap to a solution that has not come so far.
Gap infinite_gap(double time, FieldSizes size);

/// An equation as the error check sees it. The defaults are those of a system without a grid.
class Discretization {
 public:
  virtual ~Discretization() = default;

  /// With `shared`, N may use the work arrays of an earlier system that is still alive. The two
  /// systems must then not be evaluated at the same time.
  virtual SplitSystem system(bool shared) = 0;
  virtual Vector initial() = 0;
  /// Counts the unknowns of all ranks. A solution holds only this rank's unknowns, so measuring a
  /// size or a gap is collective.
  virtual std::size_t whole_unknowns() const = 0;
  virtual Share share() const { return {}; }
  Ranks ranks() const { return share().ranks; }
  std::size_t own_unknowns() const { return field_ends().back(); }
  /// As in RunTuning.
  virtual std::vector<std::size_t> field_ends() const { return {whole_unknowns()}; }
  virtual double time_sign() const { return 1; }
  virtual FieldSizes size_of(std::span<const Complex> y) = 0;
  /// A model of the seconds that a step takes for each evaluation of N. It is never timed, so that
  /// what depends on it is repeatable.
  virtual double evaluation_seconds() const = 0;

  /// The same equation on at least `factor` times the points along each axis. Null without a grid,
  /// or if a run with `options` on it would not fit in memory.
  virtual std::unique_ptr<Discretization> refined(double /*factor*/,
                                                  const RunOptions& /*options*/) {
    return nullptr;
  }
  /// The same equation on a slightly finer grid that drops no mode and aliases differently, and so
  /// reveals what this grid loses or misplaces. With `points` above 0, the new grid has about that
  /// many points; the result is then null if so many would reveal nothing more.
  virtual std::unique_ptr<Discretization> undealiased(std::size_t /*points*/) { return nullptr; }
  /// Interpolates `y`, a solution on the grid `coarser`, to this grid. The grids may be the same.
  virtual Vector embed(const Discretization& /*coarser*/, std::span<const Complex> y) const {
    return {y.begin(), y.end()};
  }
  /// The indices of the highest modes. Without them, the grid acts like a slightly coarser one.
  virtual std::vector<std::size_t> highest_modes() const { return {}; }

  /// Empty if N is not known to depend on t.
  virtual ForcingTest forcing_test() const { return {}; }
  /// The gap between `y` and the exact solution, if the problem has one.
  virtual std::optional<Gap> gap_to_exact(double /*time*/, std::span<const Complex> /*y*/) {
    return {};
  }
  /// Which part of N is not finite, and where. Empty if the solution has merely grown too large.
  virtual std::string explain(const Fault& fault) = 0;
};

/// `initial` must outlive it.
std::unique_ptr<Discretization> without_grid(std::function<SplitSystem()> make_system,
                                             std::span<const Complex> initial);

}  // namespace phistep::detail
