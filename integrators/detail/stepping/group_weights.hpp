#pragma once

#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/stepping/weights.hpp>
#include <phistep/support/aligned.hpp>
#include <phistep/support/simd/instruction_set.hpp>

#include <array>
#include <cstdint>
#include <vector>

namespace phistep::detail {

/// The weights of fields that L couples with one another. A sum is then one small matrix for each
/// mode, whose rows are (target, field) and whose columns are (source, field). On a large grid,
/// modes with equal blocks of L share their matrices, which changes no bit of a result.
class GroupWeights {
 public:
  GroupWeights(const Scheme& scheme, const WeightRecipe& recipe, const BlockOperator& linear,
               const FieldGroup& fields, double h);

  /// `sources` and `targets` are the columns and rows of a table. They begin with the mode `first`,
  /// from which `begin` and `end` count too, and are padded to whole packs.
  void multiply(std::size_t index, Complex* const* sources, Complex* const* targets,
                const PendingDamping& pending, std::size_t begin, std::size_t end,
                std::size_t first = 0) const {
    const Table& table = tables_[index];
    const bool shared = !matrix_of_.empty();
    table.kernel({table.rows, table.columns,
                  table.matrices.data() + (shared ? 0 : 2 * first * table.rows * table.columns),
                  shared ? &matrix_of_[first] : nullptr, sources, targets, pending},
                 begin, end);
  }

 private:
  /// One number for each of `most_lanes` matrices, as ModeProduct has them.
  using Batch = std::array<double, 2 * most_lanes>;

  struct Table {
    std::size_t rows;
    std::size_t columns;
    ProductKernel kernel;
    AlignedVector<double> matrices;
  };

  /// Combines the basis functions of the matrices from `first` on.
  void fill_batch(const WeightRecipe& recipe, const std::vector<Batch>& bases, std::size_t first);

  std::size_t width_;
  /// The matrices whose entries are interleaved: 1 if they are shared, and else a pack.
  std::size_t lanes_;
  /// Empty if each mode has matrices of its own.
  std::vector<std::uint32_t> matrix_of_;
  std::vector<Table> tables_;
};

}  // namespace phistep::detail
