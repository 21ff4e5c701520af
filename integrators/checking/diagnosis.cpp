#include <phistep/integrators/checking/diagnosis.hpp>
#include <phistep/support/stopwatch.hpp>
#include <phistep/support/text.hpp>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

namespace phistep::detail {
namespace {

constexpr double never = HUGE_VAL;
/// A change explains an error if it accounts for this share of it, or leaves no more than that.
constexpr double telling_share = 1.0 / 30;
/// A trial with adaptive steps may cost this many times the run.
constexpr double most_trial_cost = 8;
/// Rounding errors that have grown to this size are being amplified.
constexpr double amplified_rounding = 1e3 * rounding_error;
/// A field that varies by less than this share of its size loses digits to its mean.
constexpr double faint_variation = 1e-3;
/// Two grids that end within this share of the time gone have met the same singularity.
constexpr double same_ending = 0.02;
/// Times within this share of the run are the same.
constexpr double time_resolution = 1e-9;

// Trials go on for these multiples of the time for which the run was good.
/// Past the loss of the companion, so that the run's own loss shows if it comes a little later.
constexpr double beyond_loss = 1.25;
/// Past a failure, since a run may fail a little before the solution does.
constexpr double beyond_failure = 1.1;
/// Growth that has raised rounding to amplified_rounding raises it to spoiling_error in this time.
constexpr double time_to_amplify = 4;

/// A finer grid has this many times the points along each axis. A large one can afford less.
constexpr double refinement = 1.5;
constexpr double large_refinement = 1.25;

class Diagnosis {
 public:
  Diagnosis(const Evidence& evidence, const Heartbeat& heartbeat)
      : evidence_(evidence),
        space_(evidence.space),
        options_(evidence.options),
        blind_(evidence.blind_spots),
        heartbeat_(heartbeat),
        verdict_(estimate(evidence)) {}

  Verdict conclude() {
    // Past the time at which the companion was lost, trials would tell nothing new.
    const std::optional<double> lost = Errors(evidence_.record.gaps, evidence_.allowed).lost_from();
    examine(lost && !evidence_.has_failed() ? stretched(*lost, beyond_loss) : never);
    if (horizon() >= options_.end || evidence_.has_failed() || evidence_.is_abandoned ||
        verdict_.cause >= Cause::rounding) {
      return verdict_;
    }
    if (!is_seen_lost_) {
      // The companion was lost by its own fault.
      examine(never);
    } else if (by_rounding_.worst().error > amplified_rounding) {
      // Curing the present cause may only put off the end.
      examine(stretched(horizon(), time_to_amplify));
    }
    return verdict_;
  }

 private:
  double stretched(double time, double factor) const {
    return options_.start + factor * (time - options_.start);
  }
  double horizon() const { return times_.back(); }

  /// Sets the times of all trials, and the run under check as one of them.
  void look_until(double end) {
    times_ = {options_.start};
    run_ = {&space_, {Vector(space_.initial().begin(), space_.initial().end())}};
    for (const Sample& sample : evidence_.record.kept) {
      if (horizon() >= end) return;
      times_.push_back(sample.time);
      run_.states.push_back(sample.state);
    }
    if (!evidence_.has_failed()) return;
    const RunResult& result = evidence_.result;
    run_.failed_at = result.time;
    times_.push_back(
        std::min(stretched(result.time, beyond_failure) + 2 * result.step_size, options_.end));
  }

  Trial attempt(Discretization& space, const Variant& variant) {
    // Equal steps cost what they cost. Adaptive ones might crawl for ever.
    const double share = (horizon() - options_.start) / (evidence_.result.time - options_.start);
    const double seconds = static_cast<double>(evidence_.result.evaluations) *
                           space.evaluation_seconds() * std::fmin(share, 1.0);
    double budget = never;
    if (variant.options.tolerance > 0) {
      budget = std::max(evidence_.trial_seconds, most_trial_cost * seconds);
    }
    try {
      return run_trial(space, variant, times_, budget, heartbeat_, verdict_.evaluations);
    } catch (const InputError&) {
      // A formula is not finite at a point of another grid, or the steps are too many.
      return {&space};
    }
  }

  bool is_whole(const Trial& trial) const { return trial.states.size() == times_.size(); }

  Errors errors_of(const Trial& trial, const Trial& trusted) const {
    return {gaps_between(trusted, trial, times_), evidence_.allowed};
  }

  /// Changes the steps. Shorter ones of the same kind are cheap, but can be trusted only if they
  /// have no blind spot and stay near the run. Adaptive steps of a high order are the last resort.
  void find_reference() {
    const auto use = [&](Variant variant) {
      steps_ = std::move(variant);
      reference_ = attempt(space_, steps_);
    };
    const bool is_blind = blind_.forcing_missed || blind_.forcing_is_rough ||
                          blind_.damping.excess(evidence_.allowed) > 1;
    Variant shorter = shorter_steps(options_);
    shorter.options.stabilizer = Stabilizer("auto");
    is_careful_ = is_blind || evidence_.has_failed();
    if (!is_careful_) {
      use(shorter);
      is_careful_ = !is_whole(reference_) || errors_of(run_, reference_).lost_from();
      if (!is_careful_) return;
    }
    const std::uint64_t spent = verdict_.evaluations;
    use(careful_steps(options_, evidence_.allowed, space_.whole_unknowns()));
    if (is_whole(reference_) && horizon() >= options_.end) {
      verdict_.careful_evaluations = verdict_.evaluations - spent;
    }
    if (is_whole(reference_) || reference_.failed_at || errors_of(run_, reference_).excess() > 1) {
      return;
    }
    // The adaptive steps were given up. The failure of equal steps would prove nothing.
    is_careful_ = false;
    use(shorter);
    reference_.failed_at.reset();
  }

  /// Changes the grid. Harmonics may skip the modes of both grids, so the finer one is probed too.
  Trial on_finer_grid() {
    const double factor = space_.whole_unknowns() > large_unknowns ? large_refinement : refinement;
    finer_ = space_.refined(factor, steps_.options);
    if (!finer_) return {};
    Trial trial = attempt(*finer_, steps_);
    if (!is_careful_ && (!is_whole(trial) || errors_of(reference_, trial).lost_from())) {
      // Where N limits the step, it does so by the square of the spacing at worst.
      trial = attempt(*finer_, shorter_steps(steps_.options, 2 * factor * factor));
      trial.failed_at.reset();
    }
    if (trial.states.size() < reference_.states.size() && !trial.failed_at) return {};
    unseen_.evolution =
        reference_.failed_at
            ? Bound{}
            : measure_truncation(*finer_, space_, options_, evidence_.record).evolution;
    return trial;
  }

  /// Changes the kernels and the tables.
  Errors error_from_operators() {
    const auto rough = space_.roughened();
    if (!rough) return {};
    std::vector<Gap> gaps = gaps_between(reference_, attempt(*rough, steps_), times_);
    for (Gap& gap : gaps) gap.weight = 1 / roughening;
    return {gaps, evidence_.allowed};
  }

  /// Changes the rounding.
  Errors error_from_rounding() {
    // The reference rounds differently too. So if it agrees with the run, rounding is innocent.
    if (by_steps_.excess() <= telling_share && !reference_.failed_at) return {};
    Variant twin = steps_;
    ++twin.seed;
    return errors_of(attempt(space_, twin), reference_);
  }

  /// Takes the errors from `best`. Where they confirm the alarm, the companion's tell of later
  /// times.
  void remeasure(const Trial& best) {
    std::vector<Gap> gaps = gaps_between(best, run_, times_);
    const Errors measured(gaps, evidence_.allowed);
    is_seen_lost_ = measured.lost_from().has_value();
    if (measured.excess() > 1 || gaps.size() < times_.size()) {
      const double last = gaps.empty() ? -never : gaps.back().time;
      std::ranges::copy_if(evidence_.record.gaps, std::back_inserter(gaps),
                           [last](const Gap& gap) { return gap.time > last; });
    }
    take_errors(verdict_, gaps, evidence_);
  }

  void examine(double end) {
    look_until(end);
    find_reference();
    by_steps_ = errors_of(run_, reference_);
    unseen_ = blind_.truncation;
    // The trial on a finer grid is the dearest, so it is left out where it could tell nothing.
    const bool grid_is_innocent = unseen_.excess(evidence_.allowed) < telling_share &&
                                  by_steps_.excess() > 1 && !reference_.failed_at;
    const Trial fine = grid_is_innocent ? Trial{} : on_finer_grid();
    by_grid_ = fine.space ? errors_of(reference_, fine) : Errors();
    by_operators_ = error_from_operators();

    remeasure(fine.space && fine.states.size() >= reference_.states.size() ? fine : reference_);
    include(verdict_, unseen_.direct, 1, evidence_);
    include(verdict_, unseen_.evolution, probe_excess, evidence_);
    include(verdict_, by_operators_.worst(), 1, evidence_);
    if (!is_careful_) include(verdict_, blind_.damping, probe_excess, evidence_);
    verdict_.grid_excess =
        std::max({by_grid_.excess(), by_operators_.excess(), unseen_.excess(evidence_.allowed)});
    if (verdict_.is_sound() && !reference_.failed_at && !misses_forcing()) return;

    if (const auto& fault = reference_.failed_at ? reference_.fault : evidence_.result.fault) {
      verdict_.fault = space_.explain(*fault);
    }
    by_rounding_ = error_from_rounding();
    if (blames_rounding() || blames_singularity(fine)) {
      verdict_.final_error.reset();
    } else {
      blame_grid_or_steps();
    }
  }

  /// Whether even the reference passes over a forcing.
  bool misses_forcing() const { return blind_.forcing_missed && !is_careful_; }

  /// The cause is what spoils the result first, and the grid if both do so at once.
  void blame_grid_or_steps() {
    const double steps_time =
        by_steps_.first_over(1).value_or(misses_forcing() ? *blind_.forcing_missed : never);
    const double grid_time = unseen_.excess(evidence_.allowed) > 1
                                 ? options_.start
                                 : std::min(by_grid_.first_over(1).value_or(never),
                                            by_operators_.first_over(1).value_or(never));
    // If only their sum spoils it, the larger is the cause.
    const bool grid_leads = std::min(steps_time, grid_time) < never
                                ? grid_time <= steps_time
                                : verdict_.grid_excess > by_steps_.excess() && is_whole(reference_);
    if (reference_.failed_at || grid_leads) {
      verdict_.cause = Cause::grid;
      verdict_.second_cause =
          steps_time < never && !reference_.failed_at ? Cause::steps : Cause::none;
    } else {
      verdict_.cause = cause_in_steps();
      verdict_.second_cause = grid_time < never ? Cause::grid : Cause::none;
    }
    if (verdict_.cause == Cause::grid || verdict_.second_cause == Cause::grid) {
      verdict_.flaw = flaw_beyond_grid();
    }
    if (misses_forcing() && by_steps_.excess() <= 1) {
      // No trial could afford to follow the forcing, so nothing bounds its effect.
      include(verdict_, {1}, 1, evidence_);
      verdict_.field.clear();
      verdict_.final_error.reset();
      verdict_.spoiled_from = std::min(verdict_.spoiled_from, steps_time);
    }
  }

  bool blames_rounding() {
    const std::optional<double> limit = by_rounding_.spoiled_from();
    if (!limit) return false;
    verdict_.cause = Cause::rounding;
    verdict_.second_cause = Cause::none;
    verdict_.limit = std::max(*limit, verdict_.spoiled_from);
    // Two runs may happen to round alike, so a third tells more of the size of the error.
    verdict_.error = std::max(verdict_.error, std::min(by_rounding_.worst().error, 1.0));
    verdict_.flaw = large_mean();
    if (const double tick = clock_tick(options_); tick > 0 && space_.forcing_test()) {
      verdict_.flaw = {"so far from 0, t itself is rounded by about " + brief(tick, 1),
                       "count the time from the start of the run"};
    }
    return true;
  }

  /// A field whose mean is so large that its rounding explains the error without any growth.
  Flaw large_mean() const {
    const std::vector<Gap>& gaps = evidence_.record.gaps;
    for (std::size_t field = 0; !gaps.empty() && field < gaps[0].size.size(); ++field) {
      double share = 0;
      for (const Gap& gap : gaps) {
        share = std::fmax(share, gap.size[field].variation / gap.size[field].largest);
      }
      // A uniform field has no variation to spoil.
      if (share < amplified_rounding || share > faint_variation) continue;
      if (share * by_rounding_.worst().error > amplified_rounding) continue;
      const std::string name = space_.field_name(field);
      return {"the large mean of " + (name.empty() ? "the field" : name) +
                  " leaves rounding errors in its small variation",
              "subtract that mean, and solve for what is left"};
    }
    return {};
  }

  /// The solution ends, unless a finer grid moves that end.
  bool blames_singularity(const Trial& fine) {
    if (!reference_.failed_at) return false;
    const double end = fine.space ? fine.failed_at.value_or(never) : *reference_.failed_at;
    const double shift = std::abs(end - *reference_.failed_at);
    const double instant = time_resolution * (options_.end - options_.start);
    if (shift > same_ending * (*reference_.failed_at - options_.start) + instant) {
      if (end < never && verdict_.fault.empty()) {
        verdict_.fault = "a finer grid blows up too, at t = " + brief(space_.time_sign() * end, 2) +
                         ", so the solution may be singular";
      }
      return false;
    }
    verdict_.cause = Cause::singularity;
    // Only the digits on which the two grids agree.
    const double digit = std::pow(10, std::ceil(std::log10(shift)));
    verdict_.limit = digit > instant ? std::round(end / digit) * digit : end;
    verdict_.spoiled_from = std::min(verdict_.spoiled_from, verdict_.limit);
    verdict_.error = std::max(verdict_.error, 1.0);
    return true;
  }

  /// More points mend a kernel, which the finer grid then shows, but neither a table nor a jump.
  Flaw flaw_beyond_grid() const {
    if (by_operators_.excess() > 1 && by_grid_.excess() < telling_share * by_operators_.excess()) {
      return {"the table of an operator is too coarse to interpolate",
              "give it more entries, or a formula"};
    }
    return space_.jump_above(
        std::max(evidence_.allowed, telling_share * std::min(verdict_.error, 1.0)));
  }

  /// Tells apart the causes that shorter steps cure, if need be by changing the stabilizer.
  Cause cause_in_steps() {
    if (blind_.forcing_missed && *blind_.forcing_missed <= horizon()) return Cause::forcing;
    // An excess below this is too small a part of the error to be its cause.
    const double told = std::clamp(telling_share * by_steps_.excess(), 1.0,
                                   std::max(lost_error / evidence_.allowed, 1.0));
    if (blind_.damping.excess(evidence_.allowed) > told) return Cause::erased_waves;
    const bool damped = evidence_.result.stabilizer.amount() > 0;
    if (is_automatic(options_.stabilizer) || (!damped && !options_.method.exponential)) {
      return Cause::steps;
    }
    Variant other{options_};
    other.options.stabilizer = Stabilizer("auto");
    const Trial trial = attempt(space_, other);
    if (!is_whole(trial) || errors_of(trial, reference_).excess() > told) return Cause::steps;
    return damped ? Cause::stabilizer : Cause::instability;
  }

  const Evidence& evidence_;
  Discretization& space_;
  const RunOptions& options_;
  const BlindSpots& blind_;
  const Heartbeat& heartbeat_;
  Verdict verdict_;

  std::vector<double> times_;
  Trial run_;
  /// The steps that can be trusted, and their run on the grid under check.
  Variant steps_;
  Trial reference_;
  /// Whether those are careful_steps(), which have none of the run's blind spots.
  bool is_careful_ = false;
  std::unique_ptr<Discretization> finer_;
  /// The errors that each change reveals, and what the probes find beyond those.
  Errors by_steps_;
  Errors by_grid_;
  Errors by_operators_;
  Errors by_rounding_;
  Truncation unseen_;
  /// Whether the trials have confirmed that the run is lost before the horizon.
  bool is_seen_lost_ = false;
};

}  // namespace

Verdict diagnose(const Evidence& evidence, const Heartbeat& heartbeat) {
  double seconds = 0;
  Verdict verdict;
  {
    const Stopwatch stopwatch(seconds);
    verdict = Diagnosis(evidence, heartbeat).conclude();
  }
  verdict.seconds += seconds;
  return verdict;
}

Verdict judge(const Evidence& evidence, const Heartbeat& heartbeat) {
  const Verdict verdict = estimate(evidence);
  return verdict.is_sound() ? verdict : diagnose(evidence, heartbeat);
}

}  // namespace phistep::detail
