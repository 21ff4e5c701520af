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
    : order_(eigenvalues.size()) {
  const auto frequency = [&](std::size_t mode) { return std::abs(eigenvalues[mode].imag()); };
  std::iota(order_.begin(), order_.end(), 0);
  std::stable_sort(order_.begin(), order_.end(),
                   [&](std::size_t a, std::size_t b) { return frequency(a) < frequency(b); });

  // A symmetric solution leaves modes empty between its harmonics. Blocks must span such gaps.
  const double populated = visible * square(euclidean_norm(initial));
  block_size_ = std::max<std::size_t>(6, order_.size() / 64);
  for (std::size_t rank = 0, last = 0; rank < order_.size(); ++rank) {
    if (squared_size(initial[order_[rank]]) <= populated) continue;
    block_size_ = std::max(block_size_, rank - last + 2);
    last = rank;
  }

  for (std::size_t first = 0; first < order_.size(); first += block_size_) {
    records_.push_back(block_peak(initial, first / block_size_));
    frequencies_.push_back(frequency(order_[std::min(first + block_size_, order_.size()) - 1]));
  }
  old_records_ = marked_records_ = records_;
}

double InstabilityWatch::block_peak(std::span<const Complex> state, std::size_t block) const {
  const std::size_t end = std::min((block + 1) * block_size_, order_.size());
  double peak = 0;
  for (std::size_t rank = block * block_size_; rank < end; ++rank) {
    peak = std::max(peak, squared_size(state[order_[rank]]));
  }
  return peak;
}

std::optional<double> InstabilityWatch::look(double progress, std::span<const Complex> state,
                                             double step_size) {
  const double whole = square(euclidean_norm(state));
  std::optional<double> growth;
  double valley = std::numeric_limits<double>::infinity();
  for (std::size_t block = 0; block < records_.size(); ++block) {
    const double peak = block_peak(state, block);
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
