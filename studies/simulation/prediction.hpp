#pragma once

// What an attempt says of the steps that an accuracy needs.

#include <phistep/integrators/checking/diagnosis.hpp>

namespace phistep::studies {

/// An attempt is abandoned once its error shows that it needs four times the steps, or is so large
/// that it predicts nothing.
double abandoning_error(double allowed, const Method& method);

/// The steps of `options`, or a few more, so that the companion meets the run at its end and needs
/// no further weights to get there.
std::size_t meeting_steps(detail::RunOptions options);

struct Prediction {
  /// The share of the interval over which the error is known.
  double reached = 0;
  /// The error expected over the whole interval, if it grows in proportion to the time, over what
  /// is allowed.
  double excess = 0;
  /// Whether the error does not follow the order of the method: the run or its companion was
  /// unstable, or is lost.
  bool is_unstable = false;

  /// The factor on the steps that should bring the excess down to `aim`.
  double step_factor(int order, double aim) const;
};

Prediction predict(const detail::Evidence& evidence, const detail::Verdict& verdict);

}  // namespace phistep::studies
