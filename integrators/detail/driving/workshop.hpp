#pragma once

#include <phistep/integrators/detail/run.hpp>
#include <phistep/integrators/detail/stabilizing/growth_model.hpp>
#include <phistep/integrators/solve.hpp>
#include <phistep/integrators/stepper.hpp>

#include <chrono>
#include <optional>
#include <span>

namespace phistep::detail {

/// Adds the seconds of its life to a total.
class Stopwatch {
 public:
  explicit Stopwatch(double& total) : total_(total) {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() { total_ += std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  double& total_;
  Clock::time_point start_ = Clock::now();
};

/// Makes the stabilized steppers of one run, and keeps account of what they cost.
class Workshop {
 public:
  Workshop(System system, Vector initial, Options options, RunTuning tuning);
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;

  const Options& options() const { return options_; }
  const RunTuning& tuning() const { return tuning_; }
  const Method& method() const { return method_; }
  const System& system() const { return system_; }
  const Vector& initial() const { return initial_; }
  double duration() const { return options_.end - options_.start; }
  /// The time at a fraction of the interval.
  double time_at(double progress) const;

  GrowthModel growth_model(double time, std::span<const Complex> state);
  /// The stabilizer of the options, `auto` resolved.
  StabilizerChoice choose(double step_size);
  /// A choice of `auto` for equal steps, with what its damping takes from the solution.
  StabilizerChoice account_for_damping(StabilizerChoice choice, double step_size);
  /// Shows `auto` a later state. Returns whether choose() may now answer differently.
  bool revise(double time, std::span<const Complex> state);
  std::vector<double> save() const;
  void restore(std::span<const double> saved);

  /// The stepper must not outlive this.
  Stepper make_stepper(const Stabilizer& stabilizer, double step_size);
  /// Starts `stepper` at a fraction of the interval and takes `steps` steps.
  void march(Stepper& stepper, double progress, std::span<const Complex> state, std::size_t steps);

  /// The counts and times of Result.
  Result account;
  /// Whether the last account_for_damping() has found the solution at risk.
  bool at_risk = false;
  /// The latest since it was last reset.
  std::optional<Fault> fault;

 private:
  System system_;
  Vector initial_;
  Options options_;
  RunTuning tuning_;
  Method method_;
  Stabilizer stabilizer_;
  Spectrum spectrum_;
  std::optional<GrowthModel> growth_model_;
};

}  // namespace phistep::detail
