#pragma once

#include <phistep/integrators/checking/errors.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace phistep::detail {

/// Checkpoints store these numbers.
enum class Cause : std::uint64_t {
  none = 0,
  /// The error is too large, and its cause has not been looked for.
  unexamined = 1,
  steps = 2,
  /// The steps pass over a forcing.
  forcing = 3,
  /// The steps do not resolve waves of the solution, and so the damping erases them.
  erased_waves = 4,
  /// The method is unstable without the repartitioning of `auto`.
  instability = 5,
  /// A stabilizer that does more harm than that of `auto`, or than none.
  stabilizer = 6,
  grid = 7,
  /// The equation amplifies rounding errors, as in chaos.
  rounding = 8,
  /// The solution ends: no step is short enough to go on.
  singularity = 9,
};

/// What the error check has found. Checkpoints store it.
struct Verdict {
  /// max|u - u*| / max|u*|, at its worst over the run, and Errors::last_by_own_size() if known.
  double error = 0;
  std::optional<double> final_error;
  /// As in Bound.
  double variation_error = 0;
  /// As `error`, against the exact solution if there is one.
  std::optional<double> true_error;
  /// A rough measure of the part that comes from the grid, over what is allowed.
  double grid_excess = 0;

  Cause cause = Cause::none;
  /// Another cause that would spoil the result by itself.
  Cause second_cause = Cause::none;
  double spoiled_from = 0;
  /// From when the error is above 0.1, if it gets there.
  std::optional<double> lost_from;
  /// For rounding and for a singularity: the time that no setting gets past.
  double limit = 0;
  /// Which part of N was not finite, or another remark on a blow-up; mostly empty.
  std::string fault;
  /// The field with the largest error, if there are several and it is known.
  std::string field;
  /// What stands behind a cause of `grid` or `rounding`, if the problem itself does.
  Flaw flaw;

  std::uint64_t evaluations = 0;
  double seconds = 0;

  // Checkpoints do not store the rest.
  /// What careful_steps() took to cover the whole interval; 0 if no trial has shown that.
  std::uint64_t careful_evaluations = 0;
  /// As in Errors.
  std::vector<std::size_t> fields_at_rest;

  double excess(double allowed) const { return Bound{error, variation_error}.excess(allowed); }
  bool is_sound() const { return cause == Cause::none; }
  /// Whether it is only the variation about the mean that is spoiled.
  bool is_about_variation() const {
    return variation_error > spoiling_error && error <= spoiling_error;
  }
  /// Whether shorter steps would mend it.
  bool blames_steps() const { return cause >= Cause::steps && cause <= Cause::stabilizer; }
};

/// Like "3e-7".
std::string error_text(double error);

/// A clause such as "the steps are too long".
std::string cause_text(Cause cause);

/// The clauses of both causes, with the time of a singularity.
std::string causes_text(const Verdict& verdict, double time_sign = 1);

/// For a verdict that is not sound: the error, the time and the cause, in one sentence.
/// `time_sign` is as in RunTuning.
std::string spoiled_text(const Verdict& verdict, double time_sign = 1);

}  // namespace phistep::detail
