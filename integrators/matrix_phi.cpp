#include <phistep/integrators/detail/linear_algebra.hpp>
#include <phistep/integrators/detail/phi_series.hpp>
#include <phistep/integrators/phi.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

// Scaling and squaring (Skaflestad and Wright, Appl. Numer. Math. 59, 2009). It needs no inverse
// and no eigenvectors, so singular and defective matrices are no special case.

namespace phistep {
namespace {

void add_to_diagonal(Matrix& a, double value) {
  for (std::size_t i = 0; i < a.size(); ++i) a(i, i) += value;
}

/// phi_`order`(a) for a norm of at most 1, by Paterson and Stockmeyer's grouping of 20 terms.
Matrix matrix_taylor_series(const Matrix& a, int order) {
  constexpr int group_size = 4;
  constexpr int groups = 5;
  std::vector<Matrix> powers{a};
  while (powers.size() < group_size) powers.push_back(detail::product(powers.back(), a));

  Matrix sum(a.size());
  for (int group = groups - 1; group >= 0; --group) {
    const int first = order + group * group_size;
    for (int j = group_size - 1; j > 0; --j) {
      detail::add_scaled(sum, detail::inverse_factorial[first + j], powers[j - 1]);
    }
    add_to_diagonal(sum, detail::inverse_factorial[first]);
    if (group > 0) sum = detail::product(sum, powers.back());
  }
  return sum;
}

/// Turns the functions of a into those of 2a. values[0] is exp(a) - I: with I in it, every doubling
/// would double the rounding error of the slow modes beside a stiff one.
void double_argument(std::vector<Matrix>& values) {
  for (std::size_t k = values.size(); k-- > 0;) {
    Matrix sum = detail::product(values[0], values[k]);
    detail::add_scaled(sum, 2, values[k]);
    for (std::size_t j = 1; j < k; ++j) {
      detail::add_scaled(sum, detail::inverse_factorial[k - j], values[j]);
    }
    values[k] = detail::scaled(std::ldexp(1.0, -static_cast<int>(k)), std::move(sum));
  }
}

}  // namespace

std::vector<Matrix> phi_functions(const Matrix& a, int order) {
  detail::require_phi_order(order);
  const double norm = detail::one_norm(a);
  if (!std::isfinite(norm)) throw InputError("the matrix has an entry that is not finite");
  const int doublings = norm > 1 ? std::ilogb(norm) + 1 : 0;
  const Matrix small = detail::scaled(std::ldexp(1.0, -doublings), a);

  const int highest = std::max(order, 1);
  std::vector<Matrix> values(highest + 1, Matrix(0));
  values[highest] = matrix_taylor_series(small, highest);
  for (int k = highest - 1; k >= 0; --k) {
    values[k] = detail::product(small, values[k + 1]);
    if (k > 0) add_to_diagonal(values[k], detail::inverse_factorial[k]);
  }
  if (order == 0) values.pop_back();
  for (int doubling = 0; doubling < doublings; ++doubling) double_argument(values);
  add_to_diagonal(values[0], 1);
  return values;
}

}  // namespace phistep
