#include <phistep/integrators/methods/catalogue.hpp>
#include <phistep/integrators/methods/families.hpp>
#include <phistep/support/text.hpp>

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
  // The interpolation error is a Legendre polynomial. It integrates to zero over half of the block
  // if its degree is even, and over the whole block against any lower degree.
  std::size_t order = alpha == 1 && nodes % 2 == 1 ? nodes : nodes - 1;
  if (alpha == 2) order = corrections == 0 ? nodes : std::min(nodes + 1, 2 * nodes - 2);
  return {std::move(name), static_cast<int>(order),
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
    // Odd orders are built like the paper's EPBM5. With alpha = 1 there are no even ones.
    const std::string name = "epbm" + std::to_string(order);
    entries.push_back(order % 2 == 1
                          ? epbm_method(name, order, 1, 1)
                          : epbm_method(name, std::max<std::size_t>(order - 1, 2), 1, 2));
  }
  return entries;
}

}  // namespace phistep::detail
