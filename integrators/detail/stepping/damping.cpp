#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/stepping/damping.hpp>
#include <phistep/support/simd/instruction_set.hpp>
#include <phistep/support/thread_team.hpp>

#include <algorithm>
#include <utility>

namespace phistep::detail {

Damping::Damping(BlockOperator damping) {
  const auto is_real = [](Complex entry) { return entry.imag() == 0; };
  if (damping.width() > 1 || !std::ranges::all_of(damping.entries(), is_real)) {
    general_ = std::move(damping);
    return;
  }
  diagonal_.resize(2 * whole_packs(damping.size()));
  double* next = diagonal_.data();
  for (const Complex entry : damping.entries()) next = std::fill_n(next, 2, entry.real());
}

void Damping::subtract(std::span<const Complex> y, std::span<Complex> slope) const {
  if (general_) return add_product(-1, *general_, y.data(), slope.data());
  share_out(y.size(), sharing_grain, [&](std::size_t begin, std::size_t end, unsigned /*member*/) {
    const auto* const from = reinterpret_cast<const double*>(y.data());
    auto* const to = reinterpret_cast<double*>(slope.data());
    for (std::size_t i = 2 * begin; i < 2 * end; ++i) to[i] -= diagonal_[i] * from[i];
  });
}

}  // namespace phistep::detail
