#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/functions/linear_algebra.hpp>
#include <phistep/integrators/internal/eigenvalues.hpp>
#include <phistep/support/thread_team.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace phistep::detail {

BlockOperator to_blocks(Operator a) {
  if (auto* diagonal = std::get_if<Vector>(&a)) return BlockOperator(std::move(*diagonal));
  const Matrix& matrix = std::get<Matrix>(a);
  BlockOperator block(matrix.size(), 1);
  std::copy_n(matrix.data(), block.entries().size(), block.entries().begin());
  return block;
}

Operator to_operator(const BlockOperator& a, bool dense) {
  if (a.width() == 1) {
    Vector diagonal(a.entries().begin(), a.entries().end());
    return dense ? Operator(diagonal_matrix(diagonal)) : Operator(std::move(diagonal));
  }
  Matrix matrix(a.width());
  std::ranges::copy(a.entries(), matrix.data());
  return matrix;
}

std::vector<FieldGroup> coupled_groups(const BlockOperator& a) {
  std::vector<std::size_t> labels(a.width());
  std::iota(labels.begin(), labels.end(), 0);
  for (std::size_t row = 0; row < a.width(); ++row) {
    for (std::size_t column = 0; column < a.width(); ++column) {
      const std::size_t from = std::max(labels[row], labels[column]);
      const std::size_t to = std::min(labels[row], labels[column]);
      const auto is_zero = [](Complex entry) { return entry == 0.0; };
      if (from == to ||
          (!is_dense(a) && std::ranges::all_of(entries_at(a, row, column), is_zero))) {
        continue;
      }
      std::ranges::replace(labels, from, to);
    }
  }
  std::map<std::size_t, FieldGroup> by_label;
  for (std::size_t field = 0; field < a.width(); ++field) by_label[labels[field]].push_back(field);
  std::vector<FieldGroup> groups;
  groups.reserve(by_label.size());
  for (auto& [label, group] : by_label) groups.push_back(std::move(group));
  return groups;
}

void get_block(const BlockOperator& a, std::size_t block, const FieldGroup& fields, Matrix& out) {
  for (std::size_t j = 0; j < fields.size(); ++j) {
    for (std::size_t i = 0; i < fields.size(); ++i) out(i, j) = a(block, fields[i], fields[j]);
  }
}

void set_block(BlockOperator& a, std::size_t block, const FieldGroup& fields,
               const Matrix& values) {
  for (std::size_t j = 0; j < fields.size(); ++j) {
    for (std::size_t i = 0; i < fields.size(); ++i) a(block, fields[i], fields[j]) = values(i, j);
  }
}

void add_operator(BlockOperator& sum, const BlockOperator& term) {
  if (sum.width() < term.width()) {
    const BlockOperator diagonal = std::exchange(sum, term);
    return add_operator(sum, diagonal);
  }
  if (sum.width() == term.width()) {
    for (std::size_t i = 0; i < sum.entries().size(); ++i) sum.entries()[i] += term.entries()[i];
    return;
  }
  for (std::size_t i = 0; i < sum.size(); ++i) {
    sum(i % sum.blocks(), i / sum.blocks(), i / sum.blocks()) += term.entries()[i];
  }
}

void add_product(double factor, const BlockOperator& a, const Complex* x, Complex* out) {
  if (is_dense(a)) return add_dense_product(factor, a.entries().data(), a.width(), x, out);
  share_out(a.blocks(), sharing_grain, [&](std::size_t begin, std::size_t end, unsigned) {
    for (std::size_t row = 0; row < a.width(); ++row) {
      for (std::size_t column = 0; column < a.width(); ++column) {
        Complex* const sum = out + row * a.blocks() + begin;
        multiply_add({factor, &entries_at(a, row, column)[begin]}, x + column * a.blocks() + begin,
                     sum, {sum, end - begin});
      }
    }
  });
}

Vector eigenvalues(Matrix a) {
  if (!(one_norm(a) < 1e150)) return {};
  std::vector<double> scales(a.size());
  balance(a, scales);
  return eigensystem(a).values;
}

void balance(Matrix& a, std::span<double> scales) {
  std::ranges::fill(scales, 1);
  const auto size_of = [](Complex entry) {
    return std::abs(entry.real()) + std::abs(entry.imag());
  };
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::size_t i = 0; i < a.size(); ++i) {
      double row = 0;
      double column = 0;
      for (std::size_t j = 0; j < a.size(); ++j) {
        if (j == i) continue;
        row += size_of(a(i, j));
        column += size_of(a(j, i));
      }
      if (!std::isnormal(row) || !std::isnormal(column)) continue;
      const double scale = std::ldexp(1.0, (std::ilogb(row) - std::ilogb(column)) / 2);
      if (row / scale + column * scale > 0.9 * (row + column)) continue;
      changed = true;
      scales[i] *= scale;
      for (std::size_t j = 0; j < a.size(); ++j) {
        if (j == i) continue;
        a(i, j) /= scale;
        a(j, i) *= scale;
      }
    }
  }
}

}  // namespace phistep::detail
