#pragma once

#include <phistep/integrators/solve.hpp>

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace phistep {

/// A linear operator that couples `width` fields mode by mode: a small square matrix for each mode.
/// The unknowns have the shape (width, blocks), so each field is contiguous. Blocks may be singular
/// or defective.
class BlockOperator {
 public:
  /// Of zeros.
  BlockOperator(std::size_t width, std::size_t blocks)
      : width_(width), blocks_(blocks), entries_(entry_count(width, blocks)) {}
  /// Blocks of width 1.
  explicit BlockOperator(Vector diagonal)
      : width_(1), blocks_(diagonal.size()), entries_(std::move(diagonal)) {}

  std::size_t width() const { return width_; }
  std::size_t blocks() const { return blocks_; }
  /// The number of unknowns.
  std::size_t size() const { return width_ * blocks_; }

  Complex& operator()(std::size_t block, std::size_t row, std::size_t column) {
    return entries_[(column * width_ + row) * blocks_ + block];
  }
  Complex operator()(std::size_t block, std::size_t row, std::size_t column) const {
    return entries_[(column * width_ + row) * blocks_ + block];
  }
  /// All entries, in the shape (column, row, block).
  std::span<Complex> entries() { return entries_; }
  std::span<const Complex> entries() const { return entries_; }

 private:
  static std::size_t entry_count(std::size_t width, std::size_t blocks) {
    if (width > 0 && blocks > Vector().max_size() / width / width) {
      throw InputError("the block operator is too large");
    }
    return width * width * blocks;
  }

  std::size_t width_;
  std::size_t blocks_;
  Vector entries_;
};

/// The most fields that the blocks may couple with one another, unless there is only one block.
inline constexpr std::size_t max_coupled_fields = 32;

/// The equation y' = Ly + N(t, y) with L in blocks.
struct BlockSystem {
  BlockOperator linear;
  Nonlinear nonlinear;
  /// |k|^2 of each block. Only the stabilizers `laplacian` and `hyperP` need it.
  std::vector<double> wavenumbers_squared{};
  /// As in System.
  double leading_coefficient = 1;
};

/// solve() for such a system, with every method and stabilizer.
Result solve_blocks(const BlockSystem& system, std::span<const Complex> initial,
                    const Options& options, const Observer& observer = {});

/// phi_0 to phi_`order` of each block.
std::vector<BlockOperator> block_phi_functions(const BlockOperator& a, int order);

}  // namespace phistep
