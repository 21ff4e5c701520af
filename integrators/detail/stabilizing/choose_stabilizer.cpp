#include <phistep/integrators/detail/stabilizing/damping_loss.hpp>
#include <phistep/integrators/detail/stabilizing/growth_model.hpp>

#include <cmath>
#include <functional>

namespace phistep {

StabilizerChoice choose_stabilizer(const System& system, const Method& method,
                                   std::span<const Complex> initial, double start, double end,
                                   double step_size) {
  // N is not copied, as its work arrays may be large.
  const detail::SplitSystem split = detail::to_split_system(System{
      system.linear, system.nonlinear ? Nonlinear(std::cref(system.nonlinear)) : Nonlinear()});
  detail::require_usable(split);
  detail::require_state(initial, split.size());
  if (!(step_size > 0 && start < end && std::isfinite(step_size + (end - start)))) {
    throw InputError("the step size must be positive, the end after the start, and all finite");
  }
  detail::Spectrum spectrum(split.linear);
  const detail::GrowthModel model(split, spectrum, method, start, initial);
  return detail::with_damping_loss(model.choose(step_size, end - start), split, spectrum, method,
                                   initial, {start, end, step_size});
}

}  // namespace phistep
