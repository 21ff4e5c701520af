#pragma once

#include <vector>

namespace phistep::detail {

/// One of the functions of z = hL that weights are made of.
struct BasisFunction {
  enum class Kind {
    phi,      ///< phi_order(scale z)
    rational  ///< (z / (1 - scale z))^order
  };
  Kind kind;
  double scale;
  int order;

  bool operator==(const BasisFunction&) const = default;
};

/// A linear combination of basis functions. Default-constructed, it is zero.
struct Weight {
  struct Multiple {
    BasisFunction function;
    double coefficient;
    bool operator==(const Multiple&) const = default;
  };
  std::vector<Multiple> parts;

  bool operator==(const Weight&) const = default;
};

Weight operator+(Weight a, const Weight& b);
Weight operator*(double factor, Weight weight);
Weight operator-(Weight a, const Weight& b);

/// phi_`order`(`scale` z).
Weight phi_of(int order, double scale = 1);
/// (z / (1 - `diagonal` z))^`power`.
Weight rational(int power, double diagonal);
/// A weight made of rational functions, times the first power of the same.
Weight next_power(Weight weight);

}  // namespace phistep::detail
