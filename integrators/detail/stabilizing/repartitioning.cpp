#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/stabilizing/spectrum.hpp>
#include <phistep/integrators/detail/stepping/damping.hpp>
#include <phistep/support/text.hpp>

#include <cmath>
#include <utility>

namespace phistep {
namespace detail {
namespace {

/// -strength |k|^power.
BlockOperator derivative_damping(const SplitSystem& system, const Stabilizer& stabilizer,
                                 double strength, int power) {
  if (system.wavenumbers_squared.size() != system.size()) {
    throw InputError("the stabilizer " + quote(stabilizer.text()) +
                     " needs System::wavenumbers_squared, one for each unknown (in a BlockSystem, "
                     "for each block)");
  }
  Vector damping;
  damping.reserve(system.size());
  for (const double k2 : system.wavenumbers_squared) {
    if (!(k2 >= 0 && std::isfinite(k2))) {
      throw InputError("wavenumbers_squared must be finite and not negative");
    }
    damping.emplace_back(-strength * std::pow(k2, power / 2));
  }
  return BlockOperator(std::move(damping));
}

/// A System has no place for the damping, so its N subtracts it.
System to_system(SplitSystem system, bool dense) {
  Nonlinear nonlinear = std::move(system.nonlinear);
  if (system.damping) {
    nonlinear = [undamped = std::move(nonlinear), damping = Damping(std::move(*system.damping))](
                    double t, std::span<const Complex> y, std::span<Complex> out) {
      undamped(t, y, out);
      damping.subtract(y, out);
    };
  }
  return {to_operator(system.linear, dense), std::move(nonlinear),
          std::move(system.wavenumbers_squared), system.leading_coefficient};
}

}  // namespace

SplitSystem stabilized(SplitSystem system, Spectrum& spectrum, const Stabilizer& stabilizer,
                       const Method& method, double step_size) {
  using Kind = Stabilizer::Kind;
  if (stabilizer.kind() == Kind::automatic) {
    throw InputError("auto depends on the run; resolve it with choose_stabilizer() first");
  }
  const double amount = stabilizer.amount();
  if (amount == 0) return system;

  if (stabilizer.kind() == Kind::hyperviscosity) {
    const double strength = amount * std::pow(step_size, method.order + 1);
    add_operator(system.linear,
                 derivative_damping(system, stabilizer, strength, stabilizer.power()));
    return system;
  }
  BlockOperator damping =
      stabilizer.kind() == Kind::spectral ? spectrum.magnitude(-std::tan(amount))
      : stabilizer.kind() == Kind::laplacian
          ? derivative_damping(system, stabilizer, std::tan(amount) * system.leading_coefficient, 2)
          : BlockOperator(Vector(system.size(), -amount));
  add_operator(system.linear, damping);
  system.damping = std::move(damping);
  return system;
}

SplitSystem stabilized(SplitSystem system, const Stabilizer& stabilizer, const Method& method,
                       double step_size) {
  require_usable(system);
  const BlockOperator linear = system.linear;
  Spectrum spectrum(linear);
  return stabilized(std::move(system), spectrum, stabilizer, method, step_size);
}

}  // namespace detail

System repartition(System system, const Operator& damping) {
  const bool dense =
      std::holds_alternative<Matrix>(system.linear) || std::holds_alternative<Matrix>(damping);
  detail::SplitSystem split = detail::to_split_system(std::move(system));
  detail::require_usable(split);
  BlockOperator blocks = detail::to_blocks(damping);
  if (blocks.size() != split.size()) throw InputError("the damping and L differ in size");
  detail::add_operator(split.linear, blocks);
  split.damping = std::move(blocks);
  return detail::to_system(std::move(split), dense);
}

System stabilize(System system, const Stabilizer& stabilizer, const Method& method,
                 double step_size) {
  const bool dense = std::holds_alternative<Matrix>(system.linear);
  return detail::to_system(
      detail::stabilized(detail::to_split_system(std::move(system)), stabilizer, method, step_size),
      dense);
}

}  // namespace phistep
