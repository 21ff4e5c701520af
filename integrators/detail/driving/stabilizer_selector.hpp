#pragma once

#include <phistep/integrators/detail/driving/interval.hpp>
#include <phistep/integrators/detail/stabilizing/growth_model.hpp>

#include <optional>
#include <span>
#include <vector>

namespace phistep::detail {

/// Gives a run its stabilizer for each step size: the one that was asked for, or that of `auto`.
class StabilizerSelector {
 public:
  /// All that is given by reference, and `initial`, must outlive this.
  StabilizerSelector(Stabilizer requested, const SplitSystem& system, Spectrum& spectrum,
                     const Method& method, std::span<const Complex> initial, Interval interval);

  StabilizerChoice choose(double step_size);

  struct Assessment {
    StabilizerChoice choice;
    /// Whether the growth that is left, or the damping, is expected to spoil the solution.
    bool at_risk = false;
  };
  /// choose(), with what its damping takes from the solution if all steps have this size.
  Assessment assess(double step_size);

  /// Shows `auto` a later state. Returns whether choose() may now answer differently.
  bool revise(double time, std::span<const Complex> state);
  std::vector<double> save() const;
  void restore(std::span<const double> saved);

  double seconds() const { return seconds_; }

 private:
  Stabilizer requested_;
  /// The system that `auto` looks at: the run's own, or that in units which make its fields alike.
  const SplitSystem* system_;
  Spectrum* spectrum_;
  const Fields& fields_;
  std::vector<double> units_;
  std::optional<SplitSystem> scaled_system_;
  std::optional<Spectrum> scaled_spectrum_;
  Vector scaled_initial_;
  const Method& method_;
  std::span<const Complex> initial_;
  Interval interval_;
  /// Only for `auto`.
  std::optional<GrowthModel> model_;
  double seconds_ = 0;
};

}  // namespace phistep::detail
