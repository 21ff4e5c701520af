#include <phistep/integrators/detail/stabilizing/instability_watch.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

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
                                   std::span<const Complex> initial)
    : block_of_(eigenvalues.size()) {
  const auto frequency = [&](std::size_t mode) { return std::abs(eigenvalues[mode].imag()); };
  std::vector<std::size_t> order(eigenvalues.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return frequency(a) < frequency(b); });

  // A symmetric solution leaves modes empty between its harmonics. Blocks must span such gaps.
  const double populated = visible * square(euclidean_norm(initial));
  std::size_t block_size = std::max<std::size_t>(6, order.size() / 64);
  for (std::size_t rank = 0, last = 0; rank < order.size(); ++rank) {
    if (squared_size(initial[order[rank]]) <= populated) continue;
    block_size = std::max(block_size, rank - last + 2);
    last = rank;
  }

  for (std::size_t first = 0; first < order.size(); first += block_size) {
    const auto block = std::span(order).subspan(first, std::min(block_size, order.size() - first));
    for (const std::size_t mode : block) {
      block_of_[mode] = static_cast<std::uint8_t>(frequencies_.size());
    }
    frequencies_.push_back(frequency(block.back()));
  }
  old_records_ = marked_records_ = records_ = block_peaks(initial);
}

std::vector<double> InstabilityWatch::block_peaks(std::span<const Complex> state) const {
  std::vector<double> peaks(frequencies_.size());
  for (std::size_t mode = 0; mode < state.size(); ++mode) {
    const double size = squared_size(state[mode]);
    if (size > peaks[block_of_[mode]]) [[unlikely]] {
      peaks[block_of_[mode]] = size;
    }
  }
  return peaks;
}

std::optional<double> InstabilityWatch::look(double progress, std::span<const Complex> state,
                                             double step_size) {
  const double whole = square(euclidean_norm(state));
  const std::vector<double> peaks = block_peaks(state);
  std::optional<double> growth;
  double valley = std::numeric_limits<double>::infinity();
  for (std::size_t block = 0; block < records_.size(); ++block) {
    const double peak = peaks[block];
    // What grows in a mode that the step resolves is the equation's own doing.
    const bool unresolved = frequencies_[block] * step_size > 1;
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
  if (saved.size() != 4 + 3 * records_.size()) return;
  if (saved[0] > 0) sighting_ = Sighting{saved[0], saved[1]};
  mark_ = saved[2];
  last_alarm_ = saved[3];
  saved = saved.subspan(4);
  for (auto* records : {&records_, &marked_records_, &old_records_}) {
    std::copy_n(saved.begin(), records->size(), records->begin());
    saved = saved.subspan(records->size());
  }
}

}  // namespace phistep::detail
