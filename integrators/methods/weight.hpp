#pragma once

#include <cstddef>
#include <vector>

namespace phistep::detail {

/// One of the functions of z = hL that weights are made of.
struct BasisFunction {
  enum class Kind {
    phi,       ///< phi_order(scale z)
    rational,  ///< (z / (1 - scale z))^order
    resolvent  ///< (1 / (1 - scale z))^order
  };
  Kind kind;
  double scale;
  int order;

  bool operator==(const BasisFunction&) const = default;
};

/// A linear combination of products of basis functions. Default-constructed, it is zero.
struct Weight {
  struct Multiple {
    /// Sorted. A constant has none.
    std::vector<BasisFunction> factors;
    double coefficient;
    bool operator==(const Multiple&) const = default;
  };
  std::vector<Multiple> parts;

  bool operator==(const Weight&) const = default;
};

Weight operator+(Weight a, const Weight& b);
Weight operator*(double factor, Weight weight);
Weight operator-(Weight a, const Weight& b);
Weight operator*(const Weight& a, const Weight& b);

Weight constant_weight(double value);
/// phi_`order`(`scale` z).
Weight phi_of(int order, double scale = 1);
/// (z / (1 - `diagonal` z))^`power`.
Weight rational(int power, double diagonal);
/// 1 / (1 - `diagonal` z).
Weight resolvent(double diagonal);

/// The largest c for which it has a phi function of -c z; or 0.
double backward_step(const Weight& weight);
/// The coefficients of z^0 to z^`degree`.
std::vector<double> taylor_series(const Weight& weight, std::size_t degree);
/// (w(z) - w(0)) / z. It raises the order of a phi function by one.
Weight divided_difference(const Weight& weight);

}  // namespace phistep::detail
