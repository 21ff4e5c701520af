#pragma once

#include <phistep/integrators/methods/scheme.hpp>

#include <optional>
#include <string>
#include <vector>

namespace phistep::detail::typed {

/// What a formula of a method file stands for: a sum of terms h^p w(z) v, where v is 1, t, or a
/// value of a StepGraph. Operations that make no sense throw InputError, with the cause alone.
struct Quantity {
  enum class Factor { one, time, vector };
  struct Part {
    Weight weight;
    int h_power = 0;
    Factor factor = Factor::one;
    Register vector = solution;
  };
  std::vector<Part> parts;

  static Quantity of(Weight weight, int h_power = 0);
  static Quantity of(Register vector);

  bool has_vector() const;
  /// Each is empty if the quantity is of another form.
  std::optional<Weight> weight() const;
  std::optional<double> number() const;
  /// The c of c z, of c h, and of t + c h.
  std::optional<double> multiple_of_z() const;
  std::optional<double> multiple_of_h() const;
  std::optional<double> node() const;

  /// The terms of a quantity that has the dimension of y.
  std::vector<Term> terms() const;
};

Quantity operator+(Quantity a, const Quantity& b);
Quantity operator*(const Quantity& a, const Quantity& b);
/// By a power of h times a number, a power of z, exp(c z) or a + b z.
Quantity operator/(Quantity a, const Quantity& b);

}  // namespace phistep::detail::typed
