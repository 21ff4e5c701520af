#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/stepping/damping.hpp>
#include <phistep/support/pack.hpp>
#include <phistep/support/thread_team.hpp>

#include <algorithm>
#include <utility>

namespace phistep::detail {

Damping::Damping(BlockOperator damping) {
  const std::span<const Complex> entries = damping.entries();
  const auto is_real = [](Complex entry) { return entry.imag() == 0; };
  if (damping.width() > 1 || !std::ranges::all_of(entries, is_real)) {
    general_ = std::move(damping);
    return;
  }
  real_diagonal_.resize(whole_packs(entries.size()));
  for (std::size_t i = 0; i < entries.size(); ++i) {
    real_diagonal_[i] = {entries[i].real(), entries[i].real()};
  }
}

void Damping::subtract(std::span<const Complex> y, std::span<Complex> slope) const {
  if (general_) return add_product(-1, *general_, y.data(), slope.data());
  share_out(y.size(), sharing_grain, [&](std::size_t begin, std::size_t end, unsigned /*member*/) {
    for_packs(
        begin, end,
        [d = real_diagonal_.data(), in = y.data(), to = slope.data()](auto pack, std::size_t i) {
          using P = decltype(pack);
          (P::load(to + i) - P::load(d + i) * P::load(in + i)).store(to + i);
        });
  });
}

}  // namespace phistep::detail
