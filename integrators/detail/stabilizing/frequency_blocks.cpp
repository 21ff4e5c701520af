#include <phistep/integrators/detail/stabilizing/frequency_blocks.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/hash.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace phistep::detail {
namespace {

constexpr std::size_t usual_blocks = 64;
constexpr std::size_t least_block_size = 6;

FrequencyBlocks blocks_by_sorting(std::span<const Complex> eigenvalues,
                                  std::span<const Complex> initial, double populated) {
  const auto frequency = [&](std::size_t mode) { return std::abs(eigenvalues[mode].imag()); };
  std::vector<std::size_t> order(eigenvalues.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return frequency(a) < frequency(b); });

  std::size_t size = std::max(least_block_size, order.size() / usual_blocks);
  for (std::size_t place = 0, last = 0; place < order.size(); ++place) {
    if (squared_size(initial[order[place]]) <= populated) continue;
    size = std::max(size, place - last + 2);
    last = place;
  }

  FrequencyBlocks blocks{std::vector<std::uint8_t>(order.size()), {}};
  for (std::size_t first = 0; first < order.size(); first += size) {
    const auto block = std::span(order).subspan(first, std::min(size, order.size() - first));
    for (const std::size_t mode : block) {
      blocks.block_of[mode] = static_cast<std::uint8_t>(blocks.frequencies.size());
    }
    blocks.frequencies.push_back(frequency(block.back()));
  }
  return blocks;
}

/// The rising quantiles of a sample of the frequencies that does not depend on the ranks.
std::vector<double> sampled_quantiles(std::span<const Complex> eigenvalues, const Share& share) {
  const std::size_t stride = share.whole_size(eigenvalues.size()) / 8192 + 1;
  std::vector<double> sample;
  double highest = 0;
  for (std::size_t mode = 0; mode < eigenvalues.size(); ++mode) {
    const double frequency = std::abs(eigenvalues[mode].imag());
    highest = std::max(highest, frequency);
    if (scramble(share.whole_index(mode)) % stride == 0) sample.push_back(frequency);
  }
  sample = share.ranks.concatenate(std::move(sample));
  std::ranges::sort(sample);
  const std::size_t size = std::max(least_block_size, sample.size() / usual_blocks);
  std::vector<double> quantiles;
  for (std::size_t end = size; end < sample.size(); end += size) {
    quantiles.push_back(sample[end - 1]);
  }
  quantiles.push_back(share.ranks.max(highest));
  quantiles.erase(std::unique(quantiles.begin(), quantiles.end()), quantiles.end());
  return quantiles;
}

/// No rank could sort all modes.
FrequencyBlocks blocks_by_sampling(std::span<const Complex> eigenvalues,
                                   std::span<const Complex> initial, double populated,
                                   const Share& share) {
  const std::vector<double> quantiles = sampled_quantiles(eigenvalues, share);
  FrequencyBlocks blocks{std::vector<std::uint8_t>(eigenvalues.size()), {}};
  std::vector<double> peaks(quantiles.size());
  for (std::size_t mode = 0; mode < eigenvalues.size(); ++mode) {
    const auto cell =
        std::ranges::lower_bound(quantiles, std::abs(eigenvalues[mode].imag())) - quantiles.begin();
    blocks.block_of[mode] = static_cast<std::uint8_t>(cell);
    peaks[cell] = std::max(peaks[cell], squared_size(initial[mode]));
  }
  share.ranks.max_each(peaks);

  std::size_t cells = 1;
  for (std::size_t cell = 0, last = 0; cell < peaks.size(); ++cell) {
    if (peaks[cell] <= populated) continue;
    cells = std::max(cells, cell - last);
    last = cell;
  }
  for (std::uint8_t& block : blocks.block_of) block = static_cast<std::uint8_t>(block / cells);
  for (std::size_t first = 0; first < quantiles.size(); first += cells) {
    blocks.frequencies.push_back(quantiles[std::min(first + cells, quantiles.size()) - 1]);
  }
  return blocks;
}

}  // namespace

FrequencyBlocks frequency_blocks(std::span<const Complex> eigenvalues,
                                 std::span<const Complex> initial, double populated,
                                 const Share& share) {
  return share.ranks.is_alone() ? blocks_by_sorting(eigenvalues, initial, populated)
                                : blocks_by_sampling(eigenvalues, initial, populated, share);
}

}  // namespace phistep::detail
