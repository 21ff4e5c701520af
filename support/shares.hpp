#pragma once

// Arrays that the ranks hold in consecutive stretches, in their order. A stretch may be empty.

#include <phistep/support/complex.hpp>
#include <phistep/support/ranks.hpp>

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

namespace phistep::detail {

struct Stretch {
  std::size_t first = 0;
  std::size_t count = 0;

  std::size_t end() const { return first + count; }
  bool contains(std::size_t index) const { return index - first < count; }
};

/// Items are dealt out in equal blocks, so the last ranks may get fewer, or none.
inline std::size_t block_size(std::size_t total, const Ranks& ranks) {
  return (total + ranks.size() - 1) / ranks.size();
}
Stretch own_block(std::size_t total, const Ranks& ranks);

/// What this rank holds of some arrays of equal length, such as the components of a solution: the
/// same stretch of each, one after another. By default it is alone, and holds all.
struct Share {
  Ranks ranks{};
  Stretch own{};
  /// The length of one array.
  std::size_t total = 0;
  std::size_t arrays = 1;

  /// What one process would call the entry `index` of this rank's.
  std::size_t whole_index(std::size_t index) const {
    return ranks.is_alone() ? index : index / own.count * total + own.first + index % own.count;
  }
  /// The entries of all ranks, where this one has `held`.
  std::size_t whole_size(std::size_t held) const {
    return ranks.is_alone() ? held : arrays * total;
  }
};

/// The `wanted` stretches, one after another, of an array of which this rank has `own`.
Vector fetch(const Ranks& ranks, std::span<const Complex> own, std::span<const Stretch> wanted);

/// The reverse: `values` go to these `places` of an array of which this rank has `own`.
void deliver(const Ranks& ranks, std::span<const double> values, std::span<const Stretch> places,
             std::span<double> own);

/// A part of each array.
using Columns = std::span<const std::span<const double>>;

/// Shows the leader all rows of some arrays, of which this rank has `rows`, in their order. Those
/// of other ranks come about a megabyte at a time. The leader must have a row.
void stream_to_leader(const Ranks& ranks, Columns own, std::size_t rows,
                      const std::function<void(Stretch rows, Columns)>& visit);

}  // namespace phistep::detail
