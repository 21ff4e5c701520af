#include <phistep/integrators/detail/driving/step_control.hpp>
#include <phistep/integrators/detail/vectors.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <list>
#include <map>
#include <numbers>

// Step doubling: each step is taken whole and in two halves, the halves are kept, and the
// difference is the error estimate. It needs no embedded method, so it serves every one-step
// method. Step sizes come from a ladder, the interval times 2^(-rung/2), so that weights are
// reused.

namespace phistep::detail {
namespace {

using Rung = std::int64_t;

constexpr Rung rungs_per_halving = 2;
constexpr Rung first_rung = 20;
/// Steps stay within 1/64 of the interval, or after a quiet spell they could leap over a forcing.
constexpr Rung top_rung = 12;
/// Steps may not shrink below 2^-44 of the interval, where progress drowns in rounding.
constexpr Rung last_rung = 88;
/// A run is given up when, at one of these regular checks, it has too many steps still to go.
constexpr std::size_t crawl_check_interval = 4096;
constexpr double most_steps_to_go = 1e9;

double rung_fraction(Rung rung) {
  return std::ldexp(rung % 2 == 0 ? 1 : 1 / std::numbers::sqrt2, -static_cast<int>(rung / 2));
}

/// Errors are relative to the solution, but to no less than this: a solution near zero has no
/// relative accuracy to offer when a forcing sets in.
double least_scale(const Workshop& workshop) {
  const Vector& initial = workshop.initial();
  double scale = euclidean_norm(initial);
  if (scale == 0) {
    constexpr int samples = 256;
    Vector forcing(initial.size());
    for (int i = 0; i <= samples; ++i) {
      workshop.system().nonlinear(workshop.time_at(static_cast<double>(i) / samples), initial,
                                  forcing);
      if (is_bounded(forcing)) scale += euclidean_norm(forcing) * workshop.duration() / samples;
    }
  }
  return std::max(1e-3 * scale, 1e-290);
}

class AdaptiveSteps final : public StepControl {
 public:
  explicit AdaptiveSteps(Workshop& workshop)
      : workshop_(workshop),
        least_scale_(least_scale(workshop)),
        state_(workshop.initial()),
        difference_(state_.size()) {
    const bool dense = std::holds_alternative<Matrix>(workshop.system().linear);
    capacity_ = steppers_kept(state_.size() * (dense ? state_.size() : 1));
    stepper_at(first_rung);  // so that a stabilizer that does not fit is refused now
  }

  Outcome step() override {
    const double to_go = (1 - progress_) / rung_fraction(rung_);
    const std::size_t steps = workshop_.account.steps + 1;
    if (steps % crawl_check_interval == 0 && to_go > most_steps_to_go) {
      return Outcome::step_collapsed;
    }
    while (rung_ <= last_rung) {
      if (attempt()) return Outcome::completed;
      ++workshop_.account.rejected_steps;
    }
    return Outcome::step_collapsed;
  }

  double progress() const override { return progress_; }
  double horizon() const override { return std::min(progress_ + rung_fraction(rung_), 1.0); }
  std::span<const Complex> state() const override { return state_; }
  double step_size() const override { return size_at(rung_ + rungs_per_halving); }

  StabilizerChoice choice() const override {
    return choice_at((longest_rung_ > last_rung ? first_rung : longest_rung_) + rungs_per_halving);
  }

  void choose_again() override {
    choices_.clear();
    cache_.clear();
  }

  Vector side_step(double from, std::span<const Complex> state, double to) override {
    Stepper halves = off_ladder((to - from) / 2);
    workshop_.march(halves, from, state, 2);
    return {halves.state().begin(), halves.state().end()};
  }

  void save(RunState& state) const override {
    state.rung = rung_;
    state.longest_rung = longest_rung_;
    state.memory = state_;
  }

  void restore(const RunState& state) override {
    if (state.memory.size() != state_.size() || state.rung < 0 || state.rung > 2 * last_rung ||
        state.longest_rung < 0) {
      throw InputError("the saved values do not fit this method and system");
    }
    rung_ = state.rung;
    longest_rung_ = state.longest_rung;
    progress_ = state.progress;
    state_ = state.memory;
    choose_again();
  }

 private:
  struct CachedStepper {
    Rung rung;
    Stepper stepper;
  };

  /// Tries a step on the present rung and picks the next.
  bool attempt() {
    const double end = horizon();
    if (end < 1) {
      Stepper& whole = stepper_at(rung_);
      return attempt(whole, stepper_at(rung_ + rungs_per_halving), end);
    }
    Stepper whole = off_ladder(1 - progress_);
    Stepper halves = off_ladder((1 - progress_) / 2);
    while (rung_ < last_rung && rung_fraction(rung_ + 1) >= 1 - progress_) ++rung_;
    return attempt(whole, halves, end);
  }

  bool attempt(Stepper& whole, Stepper& halves, double end) {
    workshop_.march(whole, progress_, state_, 1);
    workshop_.march(halves, progress_, state_, 2);
    const std::span<const Complex> fine = halves.state();
    const std::span<const Complex> coarse = whole.state();
    double error = std::numeric_limits<double>::infinity();
    if (is_bounded(fine) && is_bounded(coarse)) {
      for (std::size_t i = 0; i < fine.size(); ++i) difference_[i] = fine[i] - coarse[i];
      const double scale = std::max({euclidean_norm(state_), euclidean_norm(fine), least_scale_});
      error = euclidean_norm(difference_) / scale / workshop_.options().tolerance;
    }

    const bool accepted = error <= 1;
    if (accepted) {
      std::copy(fine.begin(), fine.end(), state_.begin());
      progress_ = end;
      longest_rung_ = std::min(longest_rung_, rung_);
    }
    rung_ = std::max<Rung>(rung_ + rungs_to_move(error), top_rung);
    return accepted;
  }

  /// Aims below the tolerance, and lower still before a longer step, so as not to flip back.
  Rung rungs_to_move(double error) const {
    const double rungs_per_bit = rungs_per_halving / (workshop_.method().order + 1.0);
    if (error > 0.9) {
      return static_cast<Rung>(std::min(std::ceil(rungs_per_bit * std::log2(error / 0.9)), 6.0));
    }
    return -static_cast<Rung>(std::clamp(rungs_per_bit * std::log2(0.5 / error), 0.0, 2.0));
  }

  double size_at(Rung rung) const { return rung_fraction(rung) * workshop_.duration(); }

  const StabilizerChoice& choice_at(Rung rung) const {
    auto found = choices_.find(rung);
    if (found == choices_.end()) {
      found = choices_.emplace(rung, workshop_.choose(size_at(rung))).first;
    }
    return found->second;
  }

  /// The reference lasts over the next call too.
  Stepper& stepper_at(Rung rung) {
    const auto found = std::find_if(cache_.begin(), cache_.end(),
                                    [&](const CachedStepper& kept) { return kept.rung == rung; });
    if (found != cache_.end()) {
      cache_.splice(cache_.begin(), cache_, found);
    } else {
      if (cache_.size() == capacity_) cache_.pop_back();
      cache_.push_front({rung, workshop_.make_stepper(choice_at(rung).stabilizer, size_at(rung))});
    }
    return cache_.front().stepper;
  }

  /// For the last step and for snapshots. It takes the stabilizer of the rung just above.
  Stepper off_ladder(double fraction) {
    const auto rung = static_cast<Rung>(-rungs_per_halving * std::log2(fraction));
    return workshop_.make_stepper(choice_at(rung).stabilizer, fraction * workshop_.duration());
  }

  Workshop& workshop_;
  double least_scale_;
  Vector state_;
  Vector difference_;
  double progress_ = 0;
  Rung rung_ = first_rung;
  Rung longest_rung_ = last_rung + 1;
  mutable std::map<Rung, StabilizerChoice> choices_;
  /// The most recently used first.
  std::list<CachedStepper> cache_;
  std::size_t capacity_ = 0;
};

}  // namespace

std::size_t steppers_kept(std::size_t weight_entries) {
  return weight_entries <= 20'000 ? 24 : 5;
}

std::unique_ptr<StepControl> make_adaptive_steps(Workshop& workshop) {
  return std::make_unique<AdaptiveSteps>(workshop);
}

}  // namespace phistep::detail
