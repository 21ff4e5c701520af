#include <phistep/integrators/detail/methods/catalogue.hpp>
#include <phistep/integrators/detail/methods/families.hpp>
#include <phistep/integrators/detail/text.hpp>

#include <algorithm>
#include <utility>

namespace phistep::detail {

MethodEntry esdc_method(std::string name, std::size_t nodes, std::size_t sweeps) {
  return {std::move(name), static_cast<int>(std::min(sweeps + 1, 2 * nodes - 2)),
          "exponential spectral deferred correction, esdc:" + std::to_string(nodes) + ':' +
              std::to_string(sweeps),
          "Buvoli, SIAM J. Sci. Comput. 42 (2020)",
          [=] { return exponential_deferred_correction(nodes, sweeps); }};
}

MethodEntry epbm_method(std::string name, std::size_t nodes, std::size_t corrections,
                        double alpha) {
  // The interpolation error is a Legendre polynomial. It integrates to zero over the whole block
  // and, if its degree is even, over half of it; a step that ends there gains an order.
  const bool gains_order = alpha == 2 || (alpha == 1 && nodes % 2 == 1);
  return {std::move(name), static_cast<int>(gains_order ? nodes : nodes - 1),
          "exponential polynomial block method, epbm:" + std::to_string(nodes) + ':' +
              std::to_string(corrections) + ':' + brief(alpha),
          "Buvoli, SIAM J. Sci. Comput. 43 (2021)",
          [=] { return exponential_polynomial_block(nodes, corrections, alpha); }};
}

std::vector<MethodEntry> polynomial_methods() {
  std::vector<MethodEntry> entries;
  for (std::size_t order = 2; order <= 8; ++order) {
    // Even orders take one sweep more than they need, as the paper's ESDC6 does.
    entries.push_back(esdc_method("esdc" + std::to_string(order), (order + 3) / 2, order / 2 * 2));
  }
  for (std::size_t order = 2; order <= 8; ++order) {
    entries.push_back(
        epbm_method("epbm" + std::to_string(order), order, 1, order % 2 == 1 ? 1 : 2));
  }
  return entries;
}

}  // namespace phistep::detail
