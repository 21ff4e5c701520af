#include <phistep/integrators/checking/diagnosis.hpp>
#include <phistep/support/stopwatch.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace phistep::detail {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

double run_seconds(const Evidence& evidence) {
  return static_cast<double>(evidence.result.evaluations) * evidence.space.evaluation_seconds();
}

class Inquiry {
 public:
  Inquiry(const Evidence& evidence, const Heartbeat& heartbeat)
      : evidence_(evidence),
        options_(evidence.options),
        blind_(evidence.blind_spots),
        heartbeat_(heartbeat),
        verdict_(estimate(evidence)),
        gaps_(evidence.record.gaps),
        cheap_(run_seconds(evidence) < evidence.cheap_seconds) {}

  Verdict conclude() {
    if ((cheap_ || evidence_.thorough) && !evidence_.has_failed()) compare_with_finer_run();
    if (verdict_.is_sound()) return verdict_;
    const double horizon = first_horizon();
    examine(horizon);
    // The companion may have parted ways by its own fault, and then says nothing of the rest.
    const bool companion_failed = gaps_.empty() || gaps_.back().time < options_.end;
    const bool rest_is_unknown =
        verdict_.is_sound() ||
        (companion_failed && measured_error_ < parted && verdict_.cause < Cause::rounding);
    if (rest_is_unknown && times_.back() < options_.end && !evidence_.has_failed()) {
      examine(options_.end);
    }
    return verdict_;
  }

 private:
  /// Sets the times of all trials, and the run under check as one of them.
  void look_until(double horizon) {
    times_ = {options_.start};
    run_ = {&evidence_.space, {evidence_.space.initial()}};
    for (const Sample& sample : evidence_.record.kept) {
      if (times_.back() >= horizon) return;
      times_.push_back(sample.time);
      run_.states.push_back(sample.state);
    }
    if (!evidence_.has_failed() || times_.back() >= horizon) return;
    // A run may fail a little before the solution does.
    const RunResult& result = evidence_.result;
    run_.failed_at = result.time;
    const double margin = 0.1 * (result.time - options_.start) + 2 * result.step_size;
    times_.push_back(std::min(result.time + margin, options_.end));
  }

  /// A little past the time at which the companion parted ways, or else where it differs most.
  double first_horizon() const {
    if (evidence_.has_failed()) return never;
    const Errors errors(gaps_, evidence_.allowed);
    if (const auto time = errors.first_over(std::max(parted / evidence_.allowed, 1.0))) {
      return std::min(*time + (*time - options_.start) / 4, options_.end);
    }
    return cheap_ || errors.excess() <= 1 ? options_.end : errors.worst_time();
  }

  /// The modelled cost of the run under check over the present times.
  double seconds_to_horizon() const {
    const double covered = evidence_.result.time - options_.start;
    return run_seconds(evidence_) * std::fmin((times_.back() - options_.start) / covered, 1.0);
  }

  Trial attempt(Discretization& space, const Variant& variant) {
    // Equal steps cost what they cost. Adaptive ones might crawl for ever.
    double budget = never;
    if (variant.options.tolerance > 0)
      budget = std::max(evidence_.trial_seconds, 8 * seconds_to_horizon());
    try {
      return run_trial(space, variant, times_, budget, heartbeat_, verdict_.evaluations);
    } catch (const InputError&) {
      // A formula is not finite at a point of another grid, or the steps are too many.
      return {&space};
    }
  }

  double least_refinement() const { return evidence_.space.whole_unknowns() > 20'000 ? 1.25 : 1.5; }

  bool is_whole(const Trial& trial) const { return trial.states.size() == times_.size(); }

  Errors errors_of(const Trial& trial, const Trial& trusted) const {
    return {gaps_between(trusted, trial, times_), evidence_.allowed};
  }

  /// The defect that even the finer grid leaves, if the run's own could matter.
  Bound truncation_beyond(Discretization& finer, double measured_excess) const {
    if (verdict_.grid_excess < 2 * roughness * measured_excess) return {};
    return truncation_left(finer, evidence_.space, options_, evidence_.record);
  }

  void compare_with_finer_run() {
    look_until(never);
    const Variant variant = shorter_steps(options_);
    const auto finer = evidence_.space.refined(least_refinement(), variant.options);
    const Trial trial = attempt(finer ? *finer : evidence_.space, variant);
    // On the finer grid the steps may be unstable.
    if (!is_whole(trial)) return;
    std::vector<Gap> gaps = gaps_between(trial, run_, times_);
    const double excess = Errors(gaps, evidence_.allowed).excess();
    if (excess > 1 && verdict_.is_sound()) {
      // The companion disagrees, so only more trials can tell.
      verdict_.cause = Cause::unexamined;
      return;
    }
    // Across a jump of the forcing, any two runs may agree by chance.
    if (!blind_.forcing_is_rough || excess > Errors(gaps_, evidence_.allowed).excess()) {
      gaps_ = std::move(gaps);
    }
    judge(verdict_, gaps_, evidence_);
    include(verdict_, blind_.initial, 1, evidence_);
    include(verdict_, finer ? truncation_beyond(*finer, excess) : blind_.truncation, roughness,
            evidence_);
    include_common_errors(verdict_, evidence_);
  }

  /// Finds steps short enough to trust, on the run's own grid.
  void find_reference() {
    const bool needs_care = blind_.forcing_missed || blind_.damping.excess(evidence_.allowed) > 1;
    const Variant careful =
        careful_steps(options_, evidence_.allowed, evidence_.space.whole_unknowns());
    const bool careful_first = needs_care || seconds_to_horizon() < 5 * evidence_.cheap_seconds;
    if (careful_first) {
      steps_ = careful;
      reference_ = attempt(evidence_.space, steps_);
      is_careful_ = true;
      if (is_whole(reference_) || reference_.failed_at ||
          errors_of(run_, reference_).excess() > 1) {
        return;
      }
    }
    steps_ = shorter_steps(options_, 1.5);
    steps_.options.stabilizer = Stabilizer("auto");
    reference_ = attempt(evidence_.space, steps_);
    is_careful_ = false;
    if (is_whole(reference_)) return;
    // The failure of equal steps proves nothing about the solution.
    reference_.failed_at.reset();
    if (careful_first) return;
    steps_ = careful;
    reference_ = attempt(evidence_.space, steps_);
    is_careful_ = true;
  }

  /// The reference again, on a grid fine enough to show whatever the run's own misses.
  Trial on_finer_grid() {
    Trial trial;
    const double largest = cheap_ ? 16 : 4;
    for (double factor = least_refinement(); factor < largest; factor *= 2) {
      auto finer = evidence_.space.refined(factor, steps_.options);
      if (!finer) break;
      finer_ = std::move(finer);
      trial = attempt(*finer_, steps_);
      if (trial.failed_at && !is_careful_) {
        trial = attempt(*finer_, shorter_steps(steps_.options, 2 * factor * factor));
        trial.failed_at.reset();
      }
      const double excess = errors_of(reference_, trial).excess();
      unseen_ = excess > 1 ? Bound{} : truncation_beyond(*finer_, excess);
      if (unseen_.excess(evidence_.allowed) <= 1) break;
    }
    return trial;
  }

  Errors error_from_rounding() {
    Variant twin = steps_;
    ++twin.seed;
    return errors_of(attempt(evidence_.space, twin), reference_);
  }

  /// When rounding alone spoils the reference. Where it has already grown a thousandfold, the
  /// search goes on past the horizon: shorter steps would then only put off the end.
  std::optional<double> rounding_limit() {
    const Errors errors = error_from_rounding();
    // Two runs may happen to round alike, so a third tells more of the size of the error.
    if (errors.excess() > 1) {
      verdict_.error = std::max(verdict_.error, std::min(errors.worst(), 1.0));
    }
    if (errors.excess() > 1 || times_.back() >= options_.end || !is_whole(reference_) ||
        errors.worst() < 1e-11) {
      return errors.spoiled_from();
    }
    const std::vector<double> times = times_;
    Trial reference = std::move(reference_);
    const double span = times.back() - options_.start;
    const double end = std::min(options_.start + 4 * span, options_.end);
    const std::size_t count = std::max<std::size_t>(times.size(), 4);
    times_.clear();
    for (std::size_t i = 0; i <= count; ++i) {
      times_.push_back(
          std::lerp(options_.start, end, static_cast<double>(i) / static_cast<double>(count)));
    }
    reference_ = attempt(evidence_.space, steps_);
    const std::optional<double> limit = error_from_rounding().spoiled_from();
    times_ = times;
    reference_ = std::move(reference);
    return limit;
  }

  /// Tells apart the causes that shorter steps cure.
  Cause cause_in_steps(double excess) {
    if (blind_.forcing_missed && *blind_.forcing_missed <= times_.back()) return Cause::forcing;
    const bool automatic = is_automatic(options_.stabilizer);
    const bool damped = evidence_.result.stabilizer.amount() > 0;
    if (blind_.damping.excess(evidence_.allowed) > std::max(1.0, excess / 100)) {
      return Cause::erased_waves;
    }
    if (automatic || (!damped && !options_.method.exponential)) return Cause::steps;
    Variant other{options_};
    other.options.stabilizer = Stabilizer("auto");
    const Trial trial = attempt(evidence_.space, other);
    const double left = errors_of(trial, reference_).excess();
    if (!is_whole(trial) || left > std::clamp(excess / 30, 1.0, parted / evidence_.allowed)) {
      return Cause::steps;
    }
    // Too little damping shows as fast modes that grow, which the run itself has watched for.
    const bool grew = evidence_.has_failed() || !evidence_.result.warnings.empty();
    return !damped || grew ? Cause::instability : Cause::stabilizer;
  }

  /// Takes the errors from `best`. Where they confirm the alarm, the companion's fill in the rest.
  void remeasure(const Trial& best) {
    std::vector<Gap> gaps = gaps_between(best, run_, times_);
    const Errors measured(gaps, evidence_.allowed);
    measured_error_ = measured.worst();
    if (measured.excess() > 1 || gaps.size() < times_.size()) {
      const double last = gaps.empty() ? -never : gaps.back().time;
      // With few kept samples the companion knows better when the error grew.
      const bool sparse = evidence_.record.kept.size() < evidence_.record.gaps.size() / 2;
      for (const Gap& gap : gaps_) {
        const bool is_measured = std::ranges::binary_search(times_, gap.time);
        if (gap.time > last ||
            (sparse && !is_measured && std::isfinite(gap.difference[0].largest))) {
          gaps.push_back(gap);
        }
      }
      std::ranges::sort(gaps, {}, &Gap::time);
    }
    judge(verdict_, gaps, evidence_);
  }

  void examine(double horizon) {
    look_until(horizon);
    find_reference();
    const Errors by_steps = errors_of(run_, reference_);
    const bool spare_grid =
        !cheap_ && verdict_.grid_excess < 0.1 && !reference_.failed_at && by_steps.excess() > 1;
    unseen_ = spare_grid ? Bound{} : blind_.truncation;
    const Trial fine = spare_grid ? Trial{} : on_finer_grid();
    const Errors by_grid = fine.states.empty() ? Errors() : errors_of(reference_, fine);
    remeasure(fine.states.size() >= reference_.states.size() && fine.space ? fine : reference_);
    include(verdict_, blind_.initial, 1, evidence_);
    include(verdict_, unseen_, roughness, evidence_);
    if (!is_careful_) include_common_errors(verdict_, evidence_);
    if (verdict_.is_sound() && !reference_.failed_at) return;

    const double unmeasured =
        std::max(blind_.initial.excess(evidence_.allowed), unseen_.excess(evidence_.allowed));
    verdict_.grid_excess = std::max(by_grid.excess(), unmeasured);
    if (const auto& fault = reference_.failed_at ? reference_.fault : evidence_.result.fault) {
      verdict_.fault = evidence_.space.explain(*fault);
    }
    // The reference rounds differently too. So if it agrees with the run, rounding is innocent.
    const bool may_be_rounding = by_steps.excess() > 1e-3 || reference_.failed_at;
    if (const auto limit = may_be_rounding ? rounding_limit() : std::nullopt;
        limit && !is_singular_near(*limit)) {
      verdict_.cause = Cause::rounding;
      verdict_.limit = std::max(*limit, verdict_.spoiled_from);
      // Runs that have parted may end in the same wrong state.
      verdict_.final_error.reset();
    } else if (reference_.failed_at && !outlasts_reference(fine)) {
      verdict_.cause = Cause::singularity;
      verdict_.limit = *reference_.failed_at;
      verdict_.spoiled_from = std::min(verdict_.spoiled_from, verdict_.limit);
      verdict_.error = std::max(verdict_.error, 1.0);
      verdict_.final_error.reset();
    } else {
      blame_steps_or_grid(by_steps, by_grid, unmeasured);
    }
  }

  /// A singularity amplifies rounding too, in its last moments.
  bool is_singular_near(double time) const {
    return reference_.failed_at &&
           time - options_.start >= 0.9 * (*reference_.failed_at - options_.start);
  }

  bool outlasts_reference(const Trial& fine) const {
    if (!fine.failed_at) return fine.states.size() > reference_.states.size();
    const double lasted = reference_.failed_at.value_or(never) - options_.start;
    return *fine.failed_at - options_.start > 1.1 * lasted + 1e-9 * (options_.end - options_.start);
  }

  /// The one that spoils the result first is the cause, and the grid if both do at once.
  void blame_steps_or_grid(const Errors& by_steps, const Errors& by_grid, double unmeasured) {
    const double steps_time = by_steps.first_over(1).value_or(never);
    const double grid_time =
        unmeasured > 1 ? options_.start : by_grid.first_over(1).value_or(never);
    const bool neither = steps_time == never && grid_time == never;
    const bool grid_first = neither
                                ? verdict_.grid_excess > by_steps.excess() && is_whole(reference_)
                                : grid_time <= steps_time;
    if (grid_first || reference_.failed_at) {
      verdict_.cause = Cause::grid;
      if (steps_time < never && !reference_.failed_at) verdict_.second_cause = Cause::steps;
      return;
    }
    verdict_.cause = cause_in_steps(by_steps.excess());
    if (grid_time < never) verdict_.second_cause = Cause::grid;
    if (verdict_.cause == Cause::forcing && steps_time == never && !is_careful_) {
      // No trial could afford to follow the forcing, so nothing bounds its effect.
      verdict_.error = std::max(verdict_.error, 1.0);
      verdict_.final_error.reset();
      verdict_.spoiled_from = blind_.forcing_missed.value_or(options_.start);
    }
  }

  const Evidence& evidence_;
  const RunOptions& options_;
  const BlindSpots& blind_;
  const Heartbeat& heartbeat_;
  Verdict verdict_;
  /// The best so far, over the whole run.
  std::vector<Gap> gaps_;
  bool cheap_;

  std::vector<double> times_;
  Trial run_;
  Variant steps_;
  Trial reference_;
  /// Whether the reference has adaptive steps of its own, and so none of the run's blind spots.
  bool is_careful_ = false;
  std::unique_ptr<Discretization> finer_;
  /// The defect of N that no trial has covered.
  Bound unseen_;
  /// The run's error up to the horizon.
  double measured_error_ = 0;
};

}  // namespace

Verdict diagnose(const Evidence& evidence, const Heartbeat& heartbeat) {
  double seconds = 0;
  Verdict verdict;
  {
    const Stopwatch stopwatch(seconds);
    verdict = Inquiry(evidence, heartbeat).conclude();
  }
  verdict.seconds += seconds;
  return verdict;
}

}  // namespace phistep::detail
