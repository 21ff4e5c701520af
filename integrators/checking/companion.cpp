#include <phistep/integrators/checking/companion.hpp>
#include <phistep/support/stopwatch.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace phistep::detail {
namespace {

/// For an error e that comes from the steps, the two runs differ by (r^order - 1) e, r being the
/// ratio of their steps. For one from the grid or from rounding they differ by about e. The weight
/// is the geometric mean of the two cases, and so within a factor of 4 of either.
double weight_of(const Variant& variant) {
  const double growth = std::pow(variant.step_ratio, variant.options.method.order);
  return 1 / std::sqrt(std::abs(growth - 1));
}

/// Sampling a formula takes as long as several steps.
std::size_t exact_stride(const RunOptions& options, bool cheap) {
  if (cheap) return 1;
  return std::max<std::size_t>(4000 / std::max<std::size_t>(fixed_step_count(options), 100), 1);
}

}  // namespace

Companion::Companion(Discretization& space, const RunOptions& options, double allowed, bool cheap,
                     bool shares_arrays)
    : space_(space),
      options_(options),
      variant_(cheaper_steps(options)),
      allowed_(allowed),
      shares_arrays_(shares_arrays),
      weight_(weight_of(variant_)),
      capacity_(std::max<std::size_t>((cheap ? 1U << 20U : 1U << 16U) / space.whole_unknowns(), 2)),
      exact_stride_(exact_stride(options, cheap)) {}

Run& Companion::run() {
  if (run_) return *run_;
  SplitSystem system = space_.system(shares_arrays_);
  Vector initial = space_.initial();
  std::vector<std::size_t> highest = space_.highest_modes();
  for (const std::size_t mode : highest) initial[mode] = 0;
  system.nonlinear = [nonlinear = std::move(system.nonlinear), highest = std::move(highest)](
                         double t, std::span<const Complex> y, std::span<Complex> out) {
    nonlinear(t, y, out);
    for (const std::size_t mode : highest) out[mode] = 0;
  };
  run_ = start_variant(variant_, space_, std::move(system), std::move(initial));
  return *run_;
}

void Companion::stop() {
  if (run_) record_.evaluations += run_->evaluations();
  run_.reset();
  following_ = false;
}

void Companion::follow(std::size_t steps) {
  const Stopwatch stopwatch(record_.seconds);
  for (; steps > 0 && is_behind(); --steps) {
    std::optional<Vector> own;
    if (following_ && pending_.front().common != 0) {
      own = run().approach(pending_.front().time);
      if (!own && run_->outcome() == Outcome::completed) continue;
    }
    Sample sample = std::move(pending_.front());
    pending_.pop_front();
    note(std::move(sample), std::move(own));
  }
}

void Companion::note(Sample sample, std::optional<Vector> own) {
  const bool at_end = sample.time == options_.end;
  if (samples_seen_++ % exact_stride_ == 0 || at_end) {
    if (const auto gap = space_.gap_to_exact(sample.time, sample.state)) {
      record_.exact_gaps.push_back(*gap);
    }
  }

  bool first_alarm = false;
  if (following_ && sample.common != 0) {
    Gap gap = own ? gap_between(space_, sample.time, sample.state, std::move(*own))
                  : infinite_gap(sample.time, space_.size_of(sample.state));
    gap.weight = weight_;
    record_.gaps.push_back(gap);
    // The latest sample may be one at which the solution passes through zero.
    const double settled = record_.gaps[std::max<std::size_t>(record_.gaps.size(), 2) - 2].time;
    const Errors errors(record_.gaps, allowed_);
    first_alarm = errors.first_over(1) == sample.time && record_.kept.size() <= capacity_;
    // From rest, errors are relative to a size that is yet to come.
    const bool from_rest = std::ranges::any_of(record_.gaps.front().size,
                                               [](FieldSize size) { return size.largest == 0; });
    if (!own || (!from_rest && errors.excess_until(settled) * allowed_ > 0.3)) stop();
  }

  // All are kept while there is room to spare, and else one for each equal share of the run.
  const std::size_t shares = std::min<std::size_t>(capacity_, 48);
  const auto share = [&](double time) {
    return std::floor(static_cast<double>(shares) * (time - options_.start) /
                      (options_.end - options_.start));
  };
  const double last_kept = record_.kept.empty() ? options_.start : record_.kept.back().time;
  if (sample.time > options_.start && (record_.kept.size() + shares < capacity_ || first_alarm ||
                                       at_end || share(sample.time) > share(last_kept))) {
    record_.kept.push_back(std::move(sample));
  }
}

Record Companion::take_record() {
  stop();
  return std::move(record_);
}

CompanionState Companion::save() {
  return {record_,
          {pending_.begin(), pending_.end()},
          samples_seen_,
          following_ ? 1U : 0U,
          run_ ? run_->save() : RunState{}};
}

void Companion::restore(CompanionState state) {
  for (const auto* samples : {&state.record.kept, &state.pending}) {
    for (const Sample& sample : *samples) {
      if (sample.state.size() != space_.own_unknowns()) {
        throw InputError("a sample has another size");
      }
    }
  }
  record_ = std::move(state.record);
  pending_.assign(std::move_iterator(state.pending.begin()),
                  std::move_iterator(state.pending.end()));
  samples_seen_ = state.samples_seen;
  following_ = state.following != 0;
  if (space_.ranks().any(!state.run.memory.empty())) run().restore(state.run);
}

}  // namespace phistep::detail
