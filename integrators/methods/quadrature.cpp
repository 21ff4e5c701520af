#include <phistep/integrators/methods/quadrature.hpp>

#include <cmath>
#include <numbers>

namespace phistep::detail {
namespace {

struct Legendre {
  long double value;
  long double slope;
  long double curvature;
};

Legendre legendre_polynomial(std::size_t degree, long double x) {
  long double previous = 0;
  long double value = 1;
  const auto n = static_cast<long double>(degree);
  for (std::size_t index = 0; index < degree; ++index) {
    const auto k = static_cast<long double>(index);
    const long double next = ((2 * k + 1) * x * value - k * previous) / (k + 1);
    previous = value;
    value = next;
  }
  const long double slope = n * (previous - x * value) / (1 - x * x);
  return {value, slope, (2 * x * slope - n * (n + 1) * value) / (1 - x * x)};
}

/// Newton's method from the Chebyshev point at `fraction` of a half turn, mapped to (0, 1).
template <class Correction>
long double newton_node(long double fraction, const Correction& correction) {
  long double x = -std::cos(std::numbers::pi_v<long double> * fraction);
  for (int iteration = 0; iteration < 10; ++iteration) x -= correction(x);
  return (x + 1) / 2;
}

/// The coefficients, in powers of (s - origin), of the Lagrange polynomial of node `own`.
std::vector<long double> lagrange_coefficients(const Nodes& nodes, std::size_t own,
                                               long double origin) {
  std::vector<long double> coefficients{1};
  for (std::size_t other = 0; other < nodes.size(); ++other) {
    if (other == own) continue;
    coefficients.push_back(0);
    for (std::size_t k = coefficients.size(); k-- > 0;) {
      const long double lower = k > 0 ? coefficients[k - 1] : 0;
      coefficients[k] =
          (lower - (nodes[other] - origin) * coefficients[k]) / (nodes[own] - nodes[other]);
    }
  }
  return coefficients;
}

}  // namespace

Nodes legendre_nodes(std::size_t count) {
  Nodes nodes;
  for (std::size_t i = 0; i < count; ++i) {
    const auto fraction = static_cast<long double>(4 * i + 3) / (4 * count + 2);
    nodes.push_back(newton_node(fraction, [count](long double x) {
      const Legendre p = legendre_polynomial(count, x);
      return p.value / p.slope;
    }));
  }
  return nodes;
}

Nodes lobatto_nodes(std::size_t count) {
  Nodes nodes{0};
  for (std::size_t i = 1; i + 1 < count; ++i) {
    nodes.push_back(newton_node(static_cast<long double>(i) / (count - 1), [count](long double x) {
      const Legendre p = legendre_polynomial(count - 1, x);
      return p.slope / p.curvature;
    }));
  }
  nodes.push_back(1);
  return nodes;
}

std::vector<Weight> integral_weights(const Nodes& nodes, long double from, long double to) {
  const long double length = to - from;
  std::vector<Weight> weights(nodes.size());
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    // The power s^k integrates to k! length^(k+1) phi_{k+1}(length z).
    long double factor = length;
    int order = 1;
    for (const long double coefficient : lagrange_coefficients(nodes, node, from)) {
      weights[node] = weights[node] + static_cast<double>(coefficient * factor) *
                                          phi_of(order, static_cast<double>(length));
      factor *= length * order++;
    }
  }
  return weights;
}

}  // namespace phistep::detail
