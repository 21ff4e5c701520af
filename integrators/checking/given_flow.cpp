#include <phistep/integrators/checking/given_flow.hpp>
#include <phistep/integrators/detail/stepping/substeps.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/vectors.hpp>

#include <cmath>

namespace phistep::detail {

void require_flow_of(const Nonlinear& nonlinear, const Flow& flow, std::span<const Complex> y,
                     double start, double end) {
  constexpr int order = 8;
  // The reference is trusted where two halves of the duration change it by under this share of what
  // it changes y. The flow may be off by the second share.
  constexpr double trusted_share = 1e-9;
  constexpr double allowed_share = 1e-6;
  constexpr double rounding = 1e-13;
  Substeps substeps(order, y.size());
  Vector whole(y.size());
  Vector half(y.size());
  Vector halves(y.size());
  for (double duration = end - start; duration > rounding * (end - start); duration /= 2) {
    substeps.flow(nonlinear, start, duration, y, whole);
    substeps.flow(nonlinear, start, duration / 2, y, half);
    substeps.flow(nonlinear, start + duration / 2, duration / 2, half, halves);
    if (!is_bounded(whole) || !is_bounded(halves)) continue;
    const double change = largest_difference(y, halves, {});
    const double noise = rounding * largest_size(halves);
    if (largest_difference(whole, halves, {}) > trusted_share * change + noise) continue;
    flow(start, duration, y, whole);
    const double miss = is_bounded(whole) ? largest_difference(whole, halves, {}) : HUGE_VAL;
    if (miss <= allowed_share * change + noise) return;
    throw InputError("the flow does not solve v' = N(t, v): over a duration of " + brief(duration) +
                     " from the initial value it is off by " + brief(miss, 2) +
                     ", where v changes by " + brief(change, 2));
  }
}

}  // namespace phistep::detail
