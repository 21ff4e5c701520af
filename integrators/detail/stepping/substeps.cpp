#include <phistep/integrators/detail/stepping/substeps.hpp>
#include <phistep/support/simd/instruction_set.hpp>
#include <phistep/support/vectors.hpp>

namespace phistep::detail {

Substeps::Substeps(int order, std::size_t size)
    : tableau_(substep_tableau(order)),
      slopes_(tableau_.stages(), AlignedVector<Complex>(whole_packs(size))) {}

void Substeps::flow(const Nonlinear& nonlinear, double t, double duration,
                    std::span<const Complex> y, std::span<Complex> out) {
  for (std::size_t stage = 0; stage < tableau_.stages(); ++stage) {
    nonlinear(t + tableau_.node(stage) * duration, stage == 0 ? y : out,
              {slopes_[stage].data(), y.size()});
    const Complex* sum = y.data();
    for (std::size_t j = 0; j <= stage; ++j) {
      if (tableau_.rows[stage][j] == 0) continue;
      multiply_add({duration * tableau_.rows[stage][j]}, slopes_[j].data(), sum, out);
      sum = out.data();
    }
  }
}

}  // namespace phistep::detail
