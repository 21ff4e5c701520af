#include <phistep/integrators/detail/pack.hpp>
#include <phistep/integrators/detail/stepping/damped_nonlinear.hpp>
#include <phistep/integrators/detail/thread_team.hpp>

#include <utility>

namespace phistep::detail {

DampedNonlinear::DampedNonlinear(Nonlinear nonlinear, const Vector& real_damping)
    : undamped(std::move(nonlinear)), damping(whole_packs(real_damping.size())) {
  for (std::size_t i = 0; i < real_damping.size(); ++i) {
    damping[i] = {real_damping[i].real(), real_damping[i].real()};
  }
}

void DampedNonlinear::operator()(double t, std::span<const Complex> y,
                                 std::span<Complex> out) const {
  undamped(t, y, out);
  share_out(y.size(), sharing_grain, [&](std::size_t begin, std::size_t end, unsigned /*member*/) {
    for_packs(begin, end,
              [d = damping.data(), in = y.data(), to = out.data()](auto pack, std::size_t i) {
                using P = decltype(pack);
                (P::load(to + i) - P::load(d + i) * P::load(in + i)).store(to + i);
              });
  });
}

}  // namespace phistep::detail
