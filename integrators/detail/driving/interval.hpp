#pragma once

namespace phistep::detail {

/// The time interval of a run. Places in it are fractions, called progress, so that a snapshot and
/// a step that coincide compare equal.
struct Interval {
  double start;
  double end;

  double duration() const { return end - start; }
  double time_at(double progress) const {
    return progress == 1 ? end : start + progress * duration();
  }
};

}  // namespace phistep::detail
