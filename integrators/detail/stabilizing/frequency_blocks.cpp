#include <phistep/integrators/detail/stabilizing/frequency_blocks.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/hash.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail {
namespace {

constexpr std::size_t usual_blocks = 64;
constexpr std::size_t least_block_size = 6;
/// Of more modes only a sample is sorted, which does not depend on the ranks.
constexpr std::size_t most_sorted = 8192;

struct FrequencyKey {
  double frequency;
  std::size_t whole_index;

  bool operator<(const FrequencyKey& other) const {
    return frequency != other.frequency ? frequency < other.frequency
                                        : whole_index < other.whole_index;
  }
};

/// That of the first which is not below `key`, or the last.
std::size_t place_among(const std::vector<FrequencyKey>& sorted, const FrequencyKey& key) {
  return std::lower_bound(sorted.begin(), sorted.end() - 1, key) - sorted.begin();
}

}  // namespace

FrequencyBlocks frequency_blocks(std::span<const Complex> eigenvalues,
                                 std::span<const Complex> initial, double populated,
                                 const Share& share) {
  const auto key_of = [&](std::size_t mode) {
    return FrequencyKey{std::abs(eigenvalues[mode].imag()), share.whole_index(mode)};
  };
  const std::size_t stride = (share.whole_size(eigenvalues.size()) - 1) / most_sorted + 1;
  std::vector<FrequencyKey> sample;
  for (std::size_t mode = 0; mode < eigenvalues.size(); ++mode) {
    if (scramble(share.whole_index(mode)) % stride == 0) sample.push_back(key_of(mode));
  }
  sample = share.ranks.concatenate(std::move(sample));
  std::sort(sample.begin(), sample.end());

  std::vector<double> occupied(sample.size());
  for (std::size_t mode = 0; mode < initial.size(); ++mode) {
    if (squared_size(initial[mode]) > populated) occupied[place_among(sample, key_of(mode))] = 1;
  }
  share.ranks.max_each(occupied);
  std::size_t size = std::max(least_block_size, sample.size() / usual_blocks);
  for (std::size_t place = 0, last = 0; place < sample.size(); ++place) {
    if (occupied[place] == 0) continue;
    size = std::max(size, place - last + 2);
    last = place;
  }

  FrequencyBlocks blocks{std::vector<std::uint8_t>(eigenvalues.size()), {}};
  std::vector<FrequencyKey> ends;
  for (std::size_t first = 0; first < sample.size(); first += size) {
    ends.push_back(sample[std::min(first + size, sample.size()) - 1]);
    blocks.frequencies.push_back(ends.back().frequency);
  }
  for (std::size_t mode = 0; mode < eigenvalues.size(); ++mode) {
    blocks.block_of[mode] = static_cast<std::uint8_t>(place_among(ends, key_of(mode)));
  }
  return blocks;
}

}  // namespace phistep::detail
