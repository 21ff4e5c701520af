#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/functions/linear_algebra.hpp>
#include <phistep/integrators/detail/functions/matrix_phi.hpp>
#include <phistep/integrators/detail/functions/small_matrix.hpp>
#include <phistep/integrators/internal/phi_series.hpp>
#include <phistep/integrators/phi.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

// Scaling and squaring (Skaflestad and Wright, Appl. Numer. Math. 59, 2009). It needs no inverse
// and no eigenvectors, so singular and defective matrices are no special case.

namespace phistep {
namespace detail {
namespace {

template <class Square>
void add_to_diagonal(Square& a, double value) {
  for (std::size_t i = 0; i < a.size(); ++i) a(i, i) += value;
}

/// phi_k(a) = sum of a^j / (j + k)! for a norm of at most 1, by Paterson and Stockmeyer's grouping
/// of 20 terms.
template <class Square>
Square matrix_taylor_series(const Square& a, int order) {
  constexpr int group_size = 4;
  constexpr int groups = 5;
  std::array<Square, group_size> powers{a, product(a, a), a, a};
  for (int j = 2; j < group_size; ++j) powers[j] = product(powers[j - 1], a);

  Square sum = scaled(0, a);
  for (int group = groups - 1; group >= 0; --group) {
    const int first = order + group * group_size;
    for (int j = group_size - 1; j > 0; --j) {
      add_scaled(sum, inverse_factorial[first + j], powers[j - 1]);
    }
    add_to_diagonal(sum, inverse_factorial[first]);
    if (group > 0) sum = product(sum, powers.back());
  }
  return sum;
}

/// phi_k(2a) = 2^-k (e^a phi_k(a) + sum over j = 1..k of phi_j(a) / (k - j)!).
/// values[0] is e^a - I: with I in it, every doubling would double the rounding error of the slow
/// modes beside a stiff one.
template <class Square>
void double_argument(std::vector<Square>& values) {
  for (std::size_t k = values.size(); k-- > 0;) {
    Square sum = product(values[0], values[k]);
    add_scaled(sum, 2, values[k]);
    for (std::size_t j = 1; j < k; ++j) add_scaled(sum, inverse_factorial[k - j], values[j]);
    values[k] = scaled(1.0 / static_cast<double>(1U << k), std::move(sum));
  }
}

template <class Square>
std::vector<Square> scale_and_square(const Square& a, int order) {
  const double norm = one_norm(a);
  if (!std::isfinite(norm)) throw InputError("the matrix has an entry that is not finite");
  const int doublings = norm > 1 ? std::ilogb(norm) + 1 : 0;
  const Square small = scaled(std::ldexp(1.0, -doublings), a);

  const int highest = std::max(order, 1);
  std::vector<Square> values(highest + 1, matrix_taylor_series(small, highest));
  for (int k = highest - 1; k >= 0; --k) {
    values[k] = product(small, values[k + 1]);
    if (k > 0) add_to_diagonal(values[k], inverse_factorial[k]);
  }
  if (order == 0) values.pop_back();
  for (int doubling = 0; doubling < doublings; ++doubling) double_argument(values);
  add_to_diagonal(values[0], 1);
  return values;
}

template <std::size_t Size>
SmallMatrix<Size> as_small(const Matrix& a) {
  SmallMatrix<Size> small;
  std::copy_n(a.data(), Size * Size, small.entries.begin());
  return small;
}

}  // namespace

void block_phi(const Matrix& block, double scale, int order, std::span<Complex> out) {
  const std::size_t width = block.size();
  if (width == 1) return phi_functions(scale * block(0, 0), out.first(order + 1));
  Matrix balanced = block;
  std::array<double, max_coupled_fields> scales;
  balance(balanced, std::span(scales).first(width));
  const auto evaluate = [&](const auto& a) {
    Complex* entry = out.data();
    for (const auto& value : scale_and_square(scaled(scale, a), order)) {
      for (std::size_t j = 0; j < width; ++j) {
        for (std::size_t i = 0; i < width; ++i) *entry++ = value(i, j) * (scales[i] / scales[j]);
      }
    }
  };
  if (width == 2) return evaluate(as_small<2>(balanced));
  if (width == 3) return evaluate(as_small<3>(balanced));
  if (width == 4) return evaluate(as_small<4>(balanced));
  evaluate(balanced);
}

}  // namespace detail

std::vector<Matrix> phi_functions(const Matrix& a, int order) {
  detail::require_phi_order(order);
  return detail::scale_and_square(a, order);
}

std::vector<BlockOperator> block_phi_functions(const BlockOperator& a, int order) {
  detail::require_phi_order(order);
  std::vector<BlockOperator> values(order + 1, BlockOperator(a.width(), a.blocks()));
  for (const detail::FieldGroup& fields : detail::coupled_groups(a)) {
    Matrix block(fields.size());
    const std::size_t count = fields.size() * fields.size();
    Vector flat(values.size() * count);
    for (std::size_t index = 0; index < a.blocks(); ++index) {
      detail::get_block(a, index, fields, block);
      if (fields.size() > max_coupled_fields) {
        const std::vector<Matrix> large = phi_functions(block, order);
        for (int k = 0; k <= order; ++k) detail::set_block(values[k], index, fields, large[k]);
        continue;
      }
      detail::block_phi(block, 1, order, flat);
      for (int k = 0; k <= order; ++k) {
        std::copy_n(&flat[k * count], count, block.data());
        detail::set_block(values[k], index, fields, block);
      }
    }
  }
  return values;
}

}  // namespace phistep
