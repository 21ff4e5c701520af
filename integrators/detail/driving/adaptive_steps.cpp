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
/// Steps may not shrink below 2^-44 of the way already gone, where progress drowns in rounding.
constexpr double least_relative_step = 0x1p-44;
/// That allows far shorter steps at the very start, down to this rung.
constexpr Rung last_rung = 600;
/// A forcing alone does not shrink the steps beyond this.
constexpr Rung last_forced_rung = 64;
/// A solution at rest has no size to compare an error with, so from here on any step will do.
constexpr Rung waking_rung = 72;
/// A run is given up when, at one of these regular checks, it has too many steps still to go.
constexpr std::size_t crawl_check_interval = 4096;
constexpr double most_steps_to_go = 1e9;

double rung_fraction(Rung rung) {
  return std::ldexp(rung % 2 == 0 ? 1 : 1 / std::numbers::sqrt2, -static_cast<int>(rung / 2));
}

/// The ladder of a run with forcing. A forcing whose period divides the interval would otherwise
/// be in time with every other rung, and look constant.
constexpr double off_beat = 0.9417645335842487;  // exp(-0.06)

bool depends_on_time(const Workshop& workshop) {
  Vector first(workshop.initial().size());
  Vector second(first.size());
  workshop.system().nonlinear(workshop.time_at(0), workshop.initial(), first);
  workshop.system().nonlinear(workshop.time_at(off_beat), workshop.initial(), second);
  return first != second;
}

/// What errors are compared with where shorter steps do not reduce the relative error: when a
/// forcing sets in on a solution near zero, or when N has decayed to its own rounding.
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
        ladder_scale_(workshop.tuning().ladder_scale * (depends_on_time(workshop) ? off_beat : 1)),
        state_(workshop.initial()),
        candidate_(state_.size()) {
    const bool dense = std::holds_alternative<Matrix>(workshop.system().linear);
    capacity_ = steppers_kept(state_.size() * (dense ? state_.size() : 1));
    if (workshop.tuning().auxiliary) capacity_ = std::min<std::size_t>(capacity_, 8);
    stepper_at(first_rung);  // so that a stabilizer that does not fit is refused now
  }

  Outcome step(double stop) override {
    if (is_crawling()) return Outcome::step_collapsed;
    while (rung_ < last_forced_rung && !resolves_forcing(std::min(horizon(), stop))) ++rung_;
    Attempt before{rung_};
    while (rung_ <= last_rung && fraction_at(rung_) >= least_relative_step * progress_) {
      const Attempt now = attempt(stop);
      const bool strict = now.error <= 1;
      if (strict || is_good_enough(now, before)) {
        std::swap(state_, candidate_);
        progress_ = now.end;
        longest_rung_ = std::min(longest_rung_, now.rung);
        const Rung next = strict ? rung_ + rungs_to_move(now.error) : before.rung - 1;
        if (now.end < stop) rung_ = std::max(next, top_rung);
        return Outcome::completed;
      }
      ++workshop_.account.rejected_steps;
      rung_ = now.rung + rungs_to_move(now.error);
      before = now;
    }
    return Outcome::step_collapsed;
  }

  double progress() const override { return progress_; }
  double horizon() const override { return std::min(progress_ + fraction_at(rung_), 1.0); }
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

  /// A step that was tried. Its errors are in units of the tolerance.
  struct Attempt {
    Rung rung = 0;
    double end = 0;
    double error = std::numeric_limits<double>::infinity();
    /// Relative to no less than least_scale().
    double lenient_error = std::numeric_limits<double>::infinity();
  };

  bool is_crawling() const {
    const std::size_t steps = workshop_.account.steps + 1;
    // Steps that are long against the way gone are still growing out of a violent start.
    return steps % crawl_check_interval == 0 && !workshop_.tuning().auxiliary &&
           fraction_at(rung_) < std::min((1 - progress_) / most_steps_to_go, progress_ / 1000);
  }

  bool resolves_forcing(double end) const {
    const ForcingTest& test = workshop_.tuning().resolves_forcing;
    return !test || test(workshop_.time_at(progress_), workshop_.time_at(end));
  }

  /// Whether to accept a step whose relative error is too large. A solution that has only become
  /// small may recover, so this takes evidence that shorter steps are of no use: the error has not
  /// even fallen like h^1.5 since the attempt `before`.
  bool is_good_enough(const Attempt& now, const Attempt& before) const {
    if (!std::isfinite(now.error)) return false;
    if (now.rung >= waking_rung && euclidean_norm(state_) == 0) return true;
    const double shrinkage = rung_fraction(now.rung) / rung_fraction(before.rung);
    return now.lenient_error <= 1 && now.error > before.error * std::pow(shrinkage, 1.5);
  }

  /// Tries a step on the present rung, or a shorter one that ends at `stop`.
  Attempt attempt(double stop) {
    if (const double end = horizon(); end < stop) {
      Stepper& whole = stepper_at(rung_);
      return attempt(whole, stepper_at(rung_ + rungs_per_halving), end);
    }
    Stepper whole = off_ladder(stop - progress_);
    Stepper halves = off_ladder((stop - progress_) / 2);
    Attempt last = attempt(whole, halves, stop);
    while (fraction_at(last.rung + 1) >= stop - progress_) ++last.rung;
    return last;
  }

  Attempt attempt(Stepper& whole, Stepper& halves, double end) {
    workshop_.march(whole, progress_, state_, 1);
    workshop_.march(halves, progress_, state_, 2);
    const std::span<const Complex> fine = halves.state();
    const std::span<const Complex> coarse = whole.state();
    if (!is_bounded(fine) || !is_bounded(coarse)) return {rung_, end};
    for (std::size_t i = 0; i < fine.size(); ++i) candidate_[i] = fine[i] - coarse[i];
    const double difference = euclidean_norm(candidate_) / workshop_.options().tolerance;
    std::copy(fine.begin(), fine.end(), candidate_.begin());
    const double scale = std::max({euclidean_norm(state_), euclidean_norm(fine), 1e-290});
    return {rung_, end, difference / scale, difference / std::max(scale, least_scale_)};
  }

  /// Aims below the tolerance, and lower still before a longer step, so as not to flip back.
  Rung rungs_to_move(double error) const {
    const double rungs_per_bit = rungs_per_halving / (workshop_.method().order + 1.0);
    if (error > 0.9) {
      return static_cast<Rung>(std::min(std::ceil(rungs_per_bit * std::log2(error / 0.9)), 6.0));
    }
    return -static_cast<Rung>(std::clamp(rungs_per_bit * std::log2(0.5 / error), 0.0, 2.0));
  }

  double fraction_at(Rung rung) const { return ladder_scale_ * rung_fraction(rung); }
  double size_at(Rung rung) const { return fraction_at(rung) * workshop_.duration(); }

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
    const auto rung = static_cast<Rung>(-rungs_per_halving * std::log2(fraction / ladder_scale_));
    return workshop_.make_stepper(choice_at(rung).stabilizer, fraction * workshop_.duration());
  }

  Workshop& workshop_;
  double least_scale_;
  double ladder_scale_;
  Vector state_;
  /// The result of the last attempt.
  Vector candidate_;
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
