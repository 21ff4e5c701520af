#include <phistep/integrators/methods/weight.hpp>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace phistep::detail {
namespace {

using FunctionKind = BasisFunction::Kind;
using Factors = std::vector<BasisFunction>;
using PowerSeries = std::vector<long double>;

Weight without_zeros(Weight weight) {
  std::erase_if(weight.parts, [](const Weight::Multiple& part) { return part.coefficient == 0; });
  return weight;
}

/// Moves all that it can of `b` into `a`: exp(pz) exp(qz) = exp((p + q)z), and powers add up.
void merge(BasisFunction& a, BasisFunction& b) {
  if (a.kind != b.kind) return;
  if (a.kind != FunctionKind::phi && a.scale == b.scale) a.order += std::exchange(b.order, 0);
  if (a.kind == FunctionKind::phi && a.order == 0 && b.order == 0) {
    a.scale += std::exchange(b.scale, 0);
  }
}

/// The one way to write a product. It joins z with 1 / (1 - gz), since their product is bounded.
Factors normalized(Factors factors) {
  for (std::size_t i = 0; i < factors.size(); ++i) {
    if (factors[i].kind != FunctionKind::rational || factors[i].scale != 0) continue;
    for (std::size_t j = 0; j < factors.size(); ++j) {
      if (factors[j].kind != FunctionKind::resolvent) continue;
      const int shared = std::min(factors[i].order, factors[j].order);
      if (shared == 0) continue;
      factors[i].order -= shared;
      factors[j].order -= shared;
      factors.push_back({FunctionKind::rational, factors[j].scale, shared});
    }
  }
  for (std::size_t i = 0; i < factors.size(); ++i) {
    for (std::size_t j = i + 1; j < factors.size(); ++j) merge(factors[i], factors[j]);
  }
  std::erase_if(factors, [](const BasisFunction& factor) {
    return factor.order == 0 && (factor.kind != FunctionKind::phi || factor.scale == 0);
  });
  std::ranges::sort(factors, {}, [](const BasisFunction& factor) {
    return std::tuple(factor.kind, factor.scale, factor.order);
  });
  return factors;
}

Weight product_of(Factors factors) {
  return {{{normalized(std::move(factors)), 1}}};
}

PowerSeries series_of(const BasisFunction& function, std::size_t size) {
  PowerSeries series(size);
  const auto order = static_cast<std::size_t>(function.order);
  const std::size_t first = function.kind == FunctionKind::rational ? order : 0;
  long double term = function.kind == FunctionKind::phi ? 1 / std::tgamma(order + 1.0L) : 1;
  for (std::size_t k = 0; first + k < size; ++k) {
    series[first + k] = term;
    // phi_n(sz) has s^k / (n + k)!, and (1 - sz)^-n has s^k binomial(n + k - 1, k).
    term *= function.kind == FunctionKind::phi ? function.scale / (order + k + 1.0L)
                                               : function.scale / (k + 1.0L) * (order + k);
  }
  return series;
}

Weight divided_difference(const BasisFunction& function) {
  const auto [kind, scale, order] = function;
  if (kind == FunctionKind::phi) return scale * phi_of(order + 1, scale);
  if (kind == FunctionKind::rational) return rational(order - 1, scale) * resolvent(scale);
  Weight sum;
  for (int power = 1; power <= order; ++power) sum = sum + product_of({{kind, scale, power}});
  return scale * sum;
}

}  // namespace

Weight operator+(Weight a, const Weight& b) {
  for (const Weight::Multiple& part : b.parts) {
    const auto same = std::ranges::find(a.parts, part.factors, &Weight::Multiple::factors);
    if (same == a.parts.end()) {
      a.parts.push_back(part);
    } else {
      same->coefficient += part.coefficient;
    }
  }
  return without_zeros(std::move(a));
}

Weight operator*(double factor, Weight weight) {
  for (Weight::Multiple& part : weight.parts) part.coefficient *= factor;
  return without_zeros(std::move(weight));
}

Weight operator-(Weight a, const Weight& b) {
  return std::move(a) + -1 * b;
}

Weight operator*(const Weight& a, const Weight& b) {
  Weight product;
  for (const Weight::Multiple& left : a.parts) {
    for (const Weight::Multiple& right : b.parts) {
      Factors factors = left.factors;
      factors.insert(factors.end(), right.factors.begin(), right.factors.end());
      product = std::move(product) +
                left.coefficient * right.coefficient * product_of(std::move(factors));
    }
  }
  return product;
}

Weight constant_weight(double value) {
  return value * product_of({});
}

Weight phi_of(int order, double scale) {
  return product_of({{FunctionKind::phi, scale, order}});
}

Weight rational(int power, double diagonal) {
  return product_of({{FunctionKind::rational, diagonal, power}});
}

Weight resolvent(double diagonal) {
  return product_of({{FunctionKind::resolvent, diagonal, diagonal == 0 ? 0 : 1}});
}

double backward_step(const Weight& weight) {
  double longest = 0;
  for (const Weight::Multiple& part : weight.parts) {
    for (const BasisFunction& factor : part.factors) {
      if (factor.kind == FunctionKind::phi) longest = std::max(longest, -factor.scale);
    }
  }
  return longest;
}

std::vector<double> taylor_series(const Weight& weight, std::size_t degree) {
  PowerSeries total(degree + 1);
  for (const auto& [factors, coefficient] : weight.parts) {
    PowerSeries product(total.size());
    product[0] = coefficient;
    for (const BasisFunction& factor : factors) {
      const PowerSeries series = series_of(factor, total.size());
      for (std::size_t k = total.size(); k-- > 0;) {
        product[k] *= series[0];
        for (std::size_t j = 0; j < k; ++j) product[k] += product[j] * series[k - j];
      }
    }
    for (std::size_t k = 0; k < total.size(); ++k) total[k] += product[k];
  }
  return {total.begin(), total.end()};
}

// (fg - f(0) g(0)) / z = g (f - f(0)) / z + f(0) (g - g(0)) / z.
Weight divided_difference(const Weight& weight) {
  Weight quotient;
  for (auto [factors, coefficient] : weight.parts) {
    // A factor that vanishes at 0 is taken first, and ends the sum.
    std::stable_partition(factors.begin(), factors.end(), [](const BasisFunction& factor) {
      return factor.kind != FunctionKind::rational;
    });
    while (!factors.empty() && coefficient != 0) {
      const BasisFunction factor = factors.back();
      factors.pop_back();
      quotient = quotient + coefficient * (divided_difference(factor) * product_of(factors));
      coefficient *= static_cast<double>(series_of(factor, 1)[0]);
    }
  }
  return quotient;
}

}  // namespace phistep::detail
