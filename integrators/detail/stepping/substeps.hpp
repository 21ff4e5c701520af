#pragma once

#include <phistep/integrators/methods/butcher_tableaus.hpp>
#include <phistep/integrators/system.hpp>
#include <phistep/support/aligned.hpp>

#include <span>
#include <vector>

namespace phistep::detail {

/// The flow of any N, by one step of an explicit Runge-Kutta method.
class Substeps {
 public:
  /// For a splitting of this order, and so many unknowns.
  Substeps(int order, std::size_t size);

  /// `y` and `out` do not overlap.
  void flow(const Nonlinear& nonlinear, double t, double duration, std::span<const Complex> y,
            std::span<Complex> out);
  std::size_t evaluations_per_flow() const { return tableau_.stages(); }

 private:
  const ButcherTableau& tableau_;
  std::vector<AlignedVector<Complex>> slopes_;
};

}  // namespace phistep::detail
