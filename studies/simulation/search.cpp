#include <phistep/integrators/method.hpp>
#include <phistep/studies/experiment.hpp>
#include <phistep/studies/simulation/search.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace phistep::studies {
namespace {

using detail::Cause;
using detail::Evidence;
using detail::Verdict;

constexpr double unknown = std::numeric_limits<double>::infinity();
/// Below this error, the error follows the method's order.
constexpr double asymptotic_error = 0.1;
/// Rounding adds up to about this much over a run, and may to a thousand times as much.
constexpr double rounding_error = 1e-14;
constexpr double most_search_steps = 1e9;
/// Modelled seconds that an attempt may take if nobody has asked for an accuracy.
constexpr double unasked_seconds = 30;
constexpr std::uint64_t most_attempts = 40;

/// From the work-precision diagrams of ZDS and KdV.
Method method_for(double accuracy) {
  if (accuracy >= 1e-3) return find_method("erk4");
  return find_method(accuracy >= 1e-5 ? "epbm5" : "epbm7");
}

/// Beyond this, the user should choose the grid.
std::size_t most_open_points(std::size_t axes) {
  constexpr std::array<std::size_t, 3> most{65536, 2048, 256};
  return most.at(axes - 1);
}

std::size_t step_count(const Attempt& attempt, const detail::RunOptions& request) {
  return detail::fixed_step_count(attempt.applied_to(request));
}

/// For each axis, the largest of the upper half of the modes along it.
std::vector<double> spectral_tails(const detail::spectral::Grid& grid, const Vector& modes) {
  std::vector<double> tails(grid.axes().size());
  for (std::size_t axis = 0; axis < tails.size(); ++axis) {
    const std::vector<int> numbers = grid.mode_numbers(axis);
    const int top = static_cast<int>(grid.axis_modes(axis).nonnegative) - 1;
    for (std::size_t mode = 0; mode < modes.size(); ++mode) {
      if (2 * std::abs(numbers[mode % numbers.size()]) < top) continue;
      tails[axis] = std::fmax(tails[axis], std::abs(modes[mode]));
    }
  }
  grid.ranks().max_each(tails);
  return tails;
}

/// Refines the axes along which `solution` is least resolved, or all if it is empty.
std::vector<std::size_t> finer_points(const detail::spectral::Grid& grid, const Vector& solution,
                                      double factor) {
  const std::vector<double> tails = spectral_tails(grid, solution);
  std::vector<std::size_t> points = grid.shape();
  for (std::size_t axis = 0; axis < points.size(); ++axis) {
    if (tails[axis] < 1e-3 * std::ranges::max(tails)) continue;
    points[axis] = detail::fast_points(factor * static_cast<double>(points[axis]));
  }
  return points;
}

/// What spoils a result by 1e-8 need not be what spoils it by 1e-2, and takes far longer to
/// measure. So a large error is first examined as if only a hundredth of it were allowed.
Verdict diagnose_at_its_size(Evidence& evidence, const Verdict& rough,
                             const detail::Heartbeat& heartbeat) {
  const double allowed = evidence.allowed;
  const bool failed = evidence.result.outcome != Outcome::completed;
  const double lenient = std::min(failed ? 1 : rough.error / 100, detail::spoiling_error);
  if (lenient > 10 * allowed) {
    evidence.allowed = lenient;
    Verdict verdict = detail::diagnose(evidence, heartbeat);
    evidence.allowed = allowed;
    // An innocent grid was measured only to the lenient level.
    if (verdict.grid_excess > 1) verdict.grid_excess *= lenient / allowed;
    if (!verdict.is_sound()) return verdict;
  }
  return detail::diagnose(evidence, heartbeat);
}

}  // namespace

detail::RunOptions Attempt::applied_to(detail::RunOptions options) const {
  options.method = method;
  options.steps = steps;
  options.step_size = step_size;
  options.tolerance = tolerance;
  return options;
}

Search::Search(detail::Model model, detail::RunOptions request, Goal goal, detail::MemoryTest fits)
    : model_(std::move(model)),
      request_(std::move(request)),
      goal_(goal),
      fits_(std::move(fits)),
      state_{goal.accuracy,
             {model_.grid().shape(), request_.method, request_.steps, request_.step_size,
              request_.tolerance}} {
  if (goal.accuracy > 0) choose_first_attempt();
}

void Search::choose_first_attempt() {
  Attempt& first = state_.attempt;
  // Half the work of the problem's own steps: the first attempt only shows the way.
  const double evaluations = expected_evaluations(request_) / 2;
  if (goal_.method_open) first.method = method_for(goal_.accuracy);
  const auto per_step = static_cast<double>(first.method.evaluations_per_step);
  first.steps = static_cast<std::size_t>(std::max(evaluations / per_step, 32.0));
  first.step_size = 0;
  const detail::ForcingTest& resolves = model_.dynamics.forcing_test();
  if (resolves && detail::first_unresolved_step(resolves, first.applied_to(request_), true)) {
    first = with_adaptive_steps(first).value_or(first);
  }
  if (is_affordable(first) && goal_.points_open) choose_first_grid();
}

/// The initial value and the N of it set the least grid.
void Search::choose_first_grid() {
  Attempt& first = state_.attempt;
  // Nobody has said how narrow the features are, so the last word is with many points.
  std::size_t probed_points = 0;
  double before = unknown;
  // A jump gains little from more points, but neither does a bump until the grid is near its width.
  for (int stalls = 0; stalls < std::array{9, 5, 3}.at(first.points.size() - 1);) {
    const detail::Model moved = model_.with_points(first.points);
    const auto space = detail::discretize(moved);
    const double excess =
        detail::truncation_at_start(*space, request_, probed_points).excess(goal_.allowed());
    if (excess < 0.1 || excess * goal_.allowed() < 10 * rounding_error) {
      if (std::exchange(probed_points, 150'000) > 0) return;
      continue;
    }
    const bool gained = excess < before / 4;
    stalls = gained ? 0 : stalls + 1;
    before = excess;
    Attempt finer = first;
    finer.points = finer_points(moved.grid(), stalls < 2 ? space->initial() : Vector(),
                                excess * goal_.allowed() > 1e-3 ? 2 : 1.5);
    if (!is_affordable(finer)) return;
    first = finer;
  }
}

/// Nothing if the method is given and cannot take them.
std::optional<Attempt> Search::with_adaptive_steps(const Attempt& attempt) const {
  const Method method = goal_.method_open ? find_method("esdc6") : attempt.method;
  if (!detail::can_adapt_steps(method)) return {};
  return Attempt{attempt.points, method, 0, 0, std::max(goal_.allowed() / 1e3, rounding_error)};
}

void Search::restore(SearchState state) {
  if (state.accuracy != goal_.accuracy) {
    throw InputError("it was made with another " + model_.spell("--accuracy"));
  }
  for (Attempt* attempt : {&state.attempt, &state.best}) {
    const bool was_chosen = goal_.method_open && !attempt->method.name.empty();
    attempt->method = was_chosen ? find_method(attempt->method.name) : request_.method;
  }
  if (!goal_.steps_open &&
      step_count(state.attempt, request_) != step_count(state_.attempt, request_)) {
    throw InputError("it has gone on to more steps than are now given");
  }
  detail::validate(state.attempt.applied_to(request_));
  state_ = std::move(state);
}

detail::Model Search::problem_for(const Attempt& attempt) const {
  return model_.with_points(attempt.points);
}

double Search::modelled_seconds(const Attempt& attempt) const {
  if (attempt.tolerance > 0) return 0;
  return estimated_seconds(problem_for(attempt), attempt.applied_to(request_));
}

/// May change the method to one with fewer weights.
bool Search::is_affordable(Attempt& attempt) {
  state_.obstacle.clear();
  const std::size_t most_points = most_open_points(attempt.points.size());
  if (goal_.points_open && std::ranges::max(attempt.points) > most_points) {
    state_.obstacle = fmt::format("it chooses at most {} points along an axis", most_points);
    return false;
  }
  if (goal_.accuracy == 0 && modelled_seconds(attempt) > unasked_seconds) return false;
  const detail::Model problem = problem_for(attempt);
  if (fits_(problem, attempt.applied_to(request_))) return true;
  if (goal_.method_open) attempt.method = find_method("erk4");
  if (fits_(problem, attempt.applied_to(request_))) return true;
  state_.obstacle = "a finer attempt would not fit in memory";
  return false;
}

double Search::excess_of(const Verdict& verdict) const {
  return detail::Bound{verdict.error, verdict.variation_error}.excess(goal_.allowed());
}

Search::Decision Search::decide(Evidence evidence, const detail::Heartbeat& heartbeat) {
  Verdict verdict = detail::estimate(evidence);
  const bool completed = evidence.result.outcome == Outcome::completed;
  std::optional<Attempt> next;
  if (goal_.accuracy > 0) {
    // The companion errs on the safe side, except on the grid's defect, which is only modelled.
    const bool plain = verdict.grid_excess < 0.01 && !evidence.blind_spots.forcing_is_rough;
    if (verdict.is_sound() && plain) return {verdict};
    evidence.thorough = verdict.is_sound();
    if (!verdict.is_sound() && may_go_on()) next = plain_remedy(verdict, evidence);
  }
  if (!next) {
    verdict = diagnose_at_its_size(evidence, verdict, heartbeat);
    if (verdict.is_sound() || !may_go_on()) return {verdict};
    next = remedy(verdict, evidence);
  }

  double excess = unknown;
  if (completed) excess = excess_of(verdict);
  if (excess < state_.best_excess) {
    state_.best = state_.attempt;
    state_.best_excess = excess;
  }
  if (!next || ++state_.attempts == most_attempts) {
    // Large errors are known too roughly to choose between them.
    const bool earlier_was_better =
        state_.best_excess < std::min(excess / 2, detail::spoiling_error / goal_.allowed()) &&
        (verdict.cause != Cause::rounding || verdict.error < 1000 * rounding_error);
    if (!earlier_was_better) return {verdict};
    next = state_.best;
    state_.is_last = 1;
  }
  const bool comparable = next->points == state_.attempt.points &&
                          next->method.scheme == state_.attempt.method.scheme &&
                          (next->tolerance > 0) == (state_.attempt.tolerance > 0);
  state_.least_excess = std::min(state_.least_excess, excess);
  if (!comparable) state_.least_excess = unknown;
  state_.attempt = *next;
  return {verdict, true};
}

/// Where the estimate alone shows what to do, and doing so has helped so far.
std::optional<Attempt> Search::plain_remedy(const Verdict& verdict, const Evidence& evidence) {
  const double excess = excess_of(verdict);
  if (evidence.blind_spots.forcing_missed) return {};
  if (verdict.grid_excess > std::max(1.0, excess / 100)) {
    const bool helps = verdict.grid_excess < state_.last_grid_excess / 4;
    return goal_.points_open && helps ? with_finer_grid(verdict, evidence.result.state)
                                      : std::nullopt;
  }
  if (evidence.result.outcome != Outcome::completed ||
      std::max(verdict.error, verdict.variation_error) >= asymptotic_error) {
    return state_.attempts < 2 ? with_shorter_steps(verdict, false) : std::nullopt;
  }
  const bool helps = excess < state_.least_excess / 3 && verdict.error > 10 * rounding_error;
  return helps ? with_shorter_steps(verdict, false) : std::nullopt;
}

std::optional<Attempt> Search::remedy(const Verdict& verdict, const Evidence& evidence) {
  const double excess = excess_of(verdict);
  const bool helped = excess < state_.least_excess / 2 && verdict.error < asymptotic_error;
  state_.step_stalls = helped ? 0 : state_.step_stalls + 1;
  if (verdict.cause == Cause::grid && goal_.points_open) {
    return with_finer_grid(verdict, evidence.result.state);
  }
  if (verdict.cause == Cause::rounding) {
    // Shorter steps can still bring the end of the sound part closer to the limit.
    const bool far_from_limit =
        verdict.spoiled_from - request_.start < 0.7 * (verdict.limit - request_.start);
    return far_from_limit && state_.step_stalls <= (verdict.error < asymptotic_error ? 0 : 2)
               ? with_shorter_steps(verdict, false)
               : std::nullopt;
  }
  const bool steps_dominate =
      (verdict.blames_steps() || verdict.second_cause == Cause::steps) &&
      (goal_.points_open || excess > 3 * verdict.grid_excess || verdict.grid_excess <= 1);
  if (!steps_dominate || state_.step_stalls > 6) return {};
  if (!helped && verdict.error < 1000 * rounding_error) {
    state_.obstacle = "shorter steps only add rounding errors";
    return {};
  }
  return with_shorter_steps(verdict, verdict.cause == Cause::forcing || state_.step_stalls > 2);
}

/// With `adapt`, by adaptive steps if the method may be one that takes them.
std::optional<Attempt> Search::with_shorter_steps(const Verdict& verdict, bool adapt) {
  Attempt next = state_.attempt;

  const bool asymptotic =
      verdict.error < asymptotic_error && verdict.cause != Cause::rounding && verdict.final_error;
  // Aims well below what is allowed, so that one more attempt is enough.
  const double gain = std::min(excess_of(verdict) * (goal_.accuracy > 0 ? 4 : 30),
                               std::max(verdict.error / rounding_error, 4.0));
  if (next.tolerance > 0) {
    if (next.tolerance == rounding_error) return {};
    next.tolerance = std::max(next.tolerance / (asymptotic ? 2 * gain : 100), rounding_error);
  } else if (const auto adaptive = adapt ? with_adaptive_steps(next) : std::nullopt) {
    next = *adaptive;
  } else {
    const double factor = asymptotic ? std::pow(gain, 1.0 / next.method.order) : 4;
    const auto steps = static_cast<double>(step_count(next, request_));
    if (steps * factor > most_search_steps) {
      state_.obstacle =
          fmt::format("{} would need about {:.0e} steps", next.method.name, steps * factor);
      return {};
    }
    next.steps = static_cast<std::size_t>(std::ceil(steps * std::clamp(factor, 1.25, 16.0)));
    next.step_size = 0;
  }
  return is_affordable(next) ? std::optional(next) : std::nullopt;
}

std::optional<Attempt> Search::with_finer_grid(const Verdict& verdict, const Vector& solution) {
  // A smooth solution soon gains more from each refinement than from the one before. One with a
  // kink or a shock never does, but neither does a steep front until the grid is near its width.
  const bool gained = verdict.grid_excess < state_.last_grid_excess / 8;
  state_.grid_stalls = gained ? 0 : state_.grid_stalls + 1;
  state_.last_grid_excess = verdict.grid_excess;
  Attempt next = state_.attempt;
  const std::size_t points = std::ranges::max(next.points);
  const bool near = verdict.grid_excess < 30;
  if (state_.grid_stalls >= 3 && !near &&
      points >= std::array{4096U, 384U, 96U}.at(next.points.size() - 1)) {
    state_.obstacle = "finer grids gain little, as if the solution were not smooth";
    return {};
  }
  const double factor = near && gained ? 1.5 : 2;
  const bool by_axis = gained && verdict.final_error;
  next.points = finer_points(problem_for(next).grid(), by_axis ? solution : Vector(), factor);
  // Where N limits the step, it does so in proportion to the spacing of the grid, or worse.
  next.steps = static_cast<std::size_t>(static_cast<double>(next.steps) * (near ? 1.25 : 1.5));
  return is_affordable(next) ? std::optional(next) : std::nullopt;
}

}  // namespace phistep::studies
