#include <phistep/integrators/checking/sample_schedule.hpp>
#include <phistep/integrators/checking/variants.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace phistep::detail {
namespace {

/// Enough for a few pulses. A periodic forcing uses them up, and needs none.
constexpr std::uint64_t most_added_for_forcing = 160;

}  // namespace

SampleSchedule::SampleSchedule(const RunOptions& options, std::size_t unknowns,
                               ForcingTest resolves_forcing)
    : options_(options),
      resolves_forcing_(std::move(resolves_forcing)),
      total_steps_(fixed_step_count(options)),
      period_(common_period(options)),
      is_small_(unknowns < 4096) {}

std::size_t SampleSchedule::steps_until_due(std::size_t step) const {
  if (state.next_step == 0) return 0;
  return state.next_step > step ? state.next_step - step : 1;
}

double SampleSchedule::spacing_after(std::size_t step, double progress) {
  const double jitter = 0.6 + 0.8 * std::fmod(static_cast<double>(step) * std::numbers::phi, 1.0);
  const double usual = jitter * std::clamp(progress / 2, 1e-6, 1.0 / samples_per_run);
  if (!resolves_forcing_ || state.added_for_forcing == most_added_for_forcing) return usual;
  const auto time = [&](double at) { return std::lerp(options_.start, options_.end, at); };
  // A forcing that one step could just follow gets about four samples.
  double spacing = usual;
  const double least = total_steps_ > 0 ? 0.5 / static_cast<double>(total_steps_) : 1e-5;
  while (spacing > least &&
         !resolves_forcing_(time(progress), time(progress + 4 * spacing), true)) {
    spacing /= 2;
  }
  if (spacing < usual) ++state.added_for_forcing;
  return spacing;
}

bool SampleSchedule::take(std::size_t step, double progress) {
  const std::uint64_t added_before = state.added_for_forcing;
  const double spacing = spacing_after(step, progress);
  if (total_steps_ == 0) {
    // For the companion to land on a sample takes two sets of weights.
    state.next_step = step + (is_small_ ? 2 : 12);
    state.next_progress = progress + spacing;
    return true;
  }
  const auto apart = static_cast<std::size_t>(spacing * static_cast<double>(total_steps_));
  const std::size_t next = step + std::max<std::size_t>(apart, is_small_ ? 1 : 6);
  if (2 * step < period_) {
    state.next_step = std::max<std::size_t>(2 * step, 1);
  } else if (is_small_ && state.added_for_forcing > added_before) {
    state.next_step = next;
  } else {
    state.next_step = (next + period_ - 1) / period_ * period_;
  }
  return step == 0 || step >= period_ || progress == 1;
}

}  // namespace phistep::detail
