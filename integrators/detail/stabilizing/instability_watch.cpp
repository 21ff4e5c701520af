#include <phistep/integrators/detail/stabilizing/instability_watch.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace phistep::detail {
namespace {

constexpr double square(double value) {
  return value * value;
}

// Thresholds on magnitudes, squared. They were fitted to ZDS and KdV.
constexpr double visible = square(1e-8);     // against the whole solution
constexpr double round_off = square(1e-15);  // likewise
constexpr double grown = square(1e3);        // against the old record
constexpr double prominent = square(30);     // against the lowest slower block

}  // namespace

InstabilityWatch::InstabilityWatch(std::span<const Complex> eigenvalues,
                                   std::span<const Complex> initial, const Share& share)
    : ranks_(share.ranks),
      blocks_(frequency_blocks(eigenvalues, initial,
                               visible * square(euclidean_norm(initial, ranks_)), share)) {
  old_records_ = marked_records_ = records_ = block_peaks(initial);
}

std::vector<double> InstabilityWatch::block_peaks(std::span<const Complex> state) const {
  std::vector<double> peaks(blocks_.frequencies.size());
  for (std::size_t mode = 0; mode < state.size(); ++mode) {
    const double size = squared_size(state[mode]);
    if (size > peaks[blocks_.block_of[mode]]) [[unlikely]] {
      peaks[blocks_.block_of[mode]] = size;
    }
  }
  ranks_.max_each(peaks);
  return peaks;
}

std::optional<double> InstabilityWatch::look(double progress, std::span<const Complex> state,
                                             double step_size) {
  const double whole = square(euclidean_norm(state, ranks_));
  const std::vector<double> peaks = block_peaks(state);
  std::optional<double> growth;
  double valley = std::numeric_limits<double>::infinity();
  for (std::size_t block = 0; block < records_.size(); ++block) {
    const double peak = peaks[block];
    // What grows in a mode that the step resolves is the equation's own doing.
    const bool unresolved = blocks_.frequencies[block] * step_size > 1;
    if (unresolved &&
        peak > std::max({visible * whole, grown * old_records_[block], prominent * valley})) {
      const double seen = std::log(peak / std::max(old_records_[block], round_off * whole)) / 2;
      growth = std::min(growth.value_or(seen), seen);
    }
    valley = std::min(valley, peak);
    records_[block] = std::max(records_[block], peak);
  }
  if (progress >= 2 * mark_) {
    mark_ = progress;
    old_records_ = marked_records_;
    marked_records_ = records_;
  }
  if (!growth || progress < 1.1 * last_alarm_) return std::nullopt;
  last_alarm_ = progress;
  return growth;
}

std::vector<double> InstabilityWatch::save() const {
  const Sighting sighting = sighting_.value_or(Sighting{0, 0});
  std::vector<double> saved{sighting.progress, sighting.needed_rho, mark_, last_alarm_};
  for (const auto* records : {&records_, &marked_records_, &old_records_}) {
    saved.insert(saved.end(), records->begin(), records->end());
  }
  return saved;
}

void InstabilityWatch::restore(std::span<const double> saved) {
  if (saved.size() >= 2 && saved[0] > 0) sighting_ = Sighting{saved[0], saved[1]};
  if (saved.size() != 4 + 3 * records_.size()) return;
  mark_ = saved[2];
  last_alarm_ = saved[3];
  saved = saved.subspan(4);
  for (auto* records : {&records_, &marked_records_, &old_records_}) {
    std::copy_n(saved.begin(), records->size(), records->begin());
    saved = saved.subspan(records->size());
  }
}

}  // namespace phistep::detail
