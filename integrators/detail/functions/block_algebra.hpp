#pragma once

#include <phistep/integrators/blocks.hpp>

#include <cstddef>
#include <span>
#include <vector>

namespace phistep::detail {

/// One block of many rows: it is handled as a matrix rather than mode by mode.
inline bool is_dense(const BlockOperator& a) {
  return a.blocks() == 1 && a.width() > 1;
}

BlockOperator to_blocks(Operator a);
/// `a` must be diagonal or a single block. It becomes a Matrix if it is not diagonal, or if
/// `dense`.
Operator to_operator(const BlockOperator& a, bool dense = false);

/// Entry (row, column) of every block.
inline std::span<const Complex> entries_at(const BlockOperator& a, std::size_t row,
                                           std::size_t column) {
  return a.entries().subspan((column * a.width() + row) * a.blocks(), a.blocks());
}

/// The fields, by their rows, that some block couples with one another, directly or not.
using FieldGroup = std::vector<std::size_t>;
std::vector<FieldGroup> coupled_groups(const BlockOperator& a);

/// The rows and columns `fields` of a block, to and from a matrix of their number.
void get_block(const BlockOperator& a, std::size_t block, const FieldGroup& fields, Matrix& out);
void set_block(BlockOperator& a, std::size_t block, const FieldGroup& fields, const Matrix& values);

/// sum += term. They have the same blocks, or one of them is diagonal.
void add_operator(BlockOperator& sum, const BlockOperator& term);
/// out += factor * a * x.
void add_product(double factor, const BlockOperator& a, const Complex* x, Complex* out);

/// Replaces `a` by S^-1 a S, with a diagonal S of powers of two that makes each row about as large
/// as its column (Parlett and Reinsch, Numer. Math. 13, 1969). The block [0 1; -k^2 0] of a wave
/// then has the norm k of its eigenvalues rather than k^2. Writes the diagonal of S to `scales`.
void balance(Matrix& a, std::span<double> scales);

}  // namespace phistep::detail
