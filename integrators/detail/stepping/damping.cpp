#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/stepping/damping.hpp>
#include <phistep/support/simd/instruction_set.hpp>
#include <phistep/support/thread_team.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <utility>

namespace phistep::detail {

Damping::Damping(BlockOperator damping) {
  if (damping.width() > 1) {
    general_ = std::move(damping);
    return;
  }
  diagonal_.resize(whole_packs(damping.size()));
  std::ranges::copy(damping.entries(), diagonal_.begin());
}

void Damping::subtract(std::span<const Complex> y, std::span<Complex> slope) const {
  if (general_) return add_product(-1, *general_, y.data(), slope.data());
  share_out(y.size(), sharing_grain, [&](std::size_t begin, std::size_t end, unsigned /*member*/) {
    multiply_add({-1, diagonal_.data() + begin}, y.data() + begin, slope.data() + begin,
                 slope.subspan(begin, end - begin));
  });
}

}  // namespace phistep::detail
