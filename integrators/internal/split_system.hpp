#pragma once

#include <phistep/integrators/internal/fields.hpp>
#include <phistep/integrators/splitting.hpp>
#include <phistep/integrators/stabilizer.hpp>

#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace phistep::detail {

/// Whether one step between these times sees all that N does in time. With `smooth`, N must also
/// have no jump or kink there.
using ForcingTest = std::function<bool(double from, double to, bool smooth)>;
/// The test of steps between two times, at which the solution is `before` and `after`. It is
/// collective, and each thread needs its own copy.
using ForcingTestBetween = std::function<ForcingTest(double from, std::span<const Complex> before,
                                                     double to, std::span<const Complex> after)>;

/// y' = Ly + (N(t, y) - Dy): the one form of a system inside the library. A diagonal L has blocks
/// of width 1, and a dense one is a single block.
struct SplitSystem {
  BlockOperator linear;
  Nonlinear nonlinear;
  /// |k|^2 of each unknown; empty if the system has no wavenumbers.
  std::vector<double> wavenumbers_squared{};
  double leading_coefficient = 1;
  /// D, which repartitioning has added to L. Its blocks may be narrower or wider than those of L.
  std::optional<BlockOperator> damping{};
  /// Whether N is known to hold no operators but derivatives. Its Jacobian then goes like a power
  /// of the frequency, and has no peak in some band.
  bool nonlinear_is_local = false;
  /// Which of the unknowns this rank holds. The arrays above cover only those unknowns.
  Share share{};
  /// A Fourier transform spreads one NaN over all the modes of a field. So where N ends in a
  /// transform, it is enough to look for NaN in every so many entries of its result.
  std::size_t nan_stride = 1;
  Fields fields{};
  /// Empty unless the time scales of N are known to depend on the solution.
  ForcingTestBetween forcing_test_between{};
  /// The flow of N, without D, for a splitting of this order. If this or its result is empty, the
  /// stepper takes Runge-Kutta substeps with `nonlinear`.
  std::function<Flow(int order)> make_flow{};

  const Ranks& ranks() const { return share.ranks; }
  std::size_t size() const { return linear.size(); }
  std::size_t whole_size() const { return share.whole_size(size()); }
};

SplitSystem to_split_system(System system);
/// Blocks that are all diagonal become a diagonal.
SplitSystem to_split_system(BlockSystem system);

/// The system for each field divided by its unit. `system` has no damping, and must outlive it.
SplitSystem in_units(const SplitSystem& system, const std::vector<double>& units);

/// Throws InputError unless the system has unknowns, a bounded L and an N.
void require_usable(const SplitSystem& system);
/// Throws InputError unless `state` is bounded and has `size` entries.
void require_state(std::span<const Complex> state, std::size_t size, const Ranks& ranks = {});

/// Applies any stabilizer but `auto` to a system without damping.
SplitSystem stabilized(SplitSystem system, const Stabilizer& stabilizer, const Method& method,
                       double step_size);

/// Blocks of L share their weights only if at most this fraction of them is distinct.
inline constexpr double most_distinct_share = 0.6;

/// What the memory of a run depends on.
struct SystemShape {
  std::size_t unknowns = 0;
  /// The width of the blocks of L.
  std::size_t width = 1;
  /// A bound on the distinct blocks of L, as a fraction of all. Equal blocks share their weights.
  double distinct_share = 1;

  /// The bytes of one solution, and those of L.
  double vector_bytes() const { return static_cast<double>(unknowns) * sizeof(Complex); }
  double operator_bytes() const { return vector_bytes() * static_cast<double>(width); }
  /// The bytes of a SplitSystem, without its damping and the work arrays of N.
  double system_bytes() const { return operator_bytes() + vector_bytes() / 2; }
};

}  // namespace phistep::detail
