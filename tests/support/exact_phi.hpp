#pragma once

#include <phistep/integrators/phi.hpp>

#include <mpc.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <random>

namespace phistep::test {

/// Part of the plane. Angles are in half turns.
struct Sector {
  double least_size;
  double most_size;
  double least_angle;
  double most_angle;
};

/// Spread evenly in the angle and in the logarithm of the size.
inline Vector seeded_arguments(const Sector& sector, std::size_t count) {
  std::mt19937_64 random(2021);
  std::uniform_real_distribution<double> log_size(std::log(sector.least_size),
                                                  std::log(sector.most_size));
  std::uniform_real_distribution<double> angle(sector.least_angle, sector.most_angle);
  Vector arguments(count);
  for (Complex& z : arguments) {
    const double size = std::exp(log_size(random));
    z = std::polar(size, angle(random) * std::numbers::pi);
  }
  return arguments;
}

using ExactPhi = std::array<Complex, max_phi_order + 1>;

/// phi_0(z) to phi_8(z), correctly rounded: the defining recurrence in MPC, with enough bits to
/// outlast its cancellation. z must not be 0.
inline ExactPhi exact_phi(Complex z) {
  const mpfr_prec_t bits = 256 + 10 * std::max(0, -std::ilogb(std::abs(z)));
  mpc_t argument;
  mpc_t value;
  mpc_t constant;
  for (mpc_ptr number : {argument, value, constant}) mpc_init2(number, bits);
  mpc_set_d_d(argument, z.real(), z.imag(), MPC_RNDNN);
  mpc_exp(value, argument, MPC_RNDNN);
  mpc_set_ui(constant, 1, MPC_RNDNN);

  ExactPhi values;
  for (unsigned long k = 0; k < values.size(); ++k) {
    values[k] = {mpfr_get_d(mpc_realref(value), MPFR_RNDN),
                 mpfr_get_d(mpc_imagref(value), MPFR_RNDN)};
    mpc_sub(value, value, constant, MPC_RNDNN);
    mpc_div(value, value, argument, MPC_RNDNN);
    mpc_div_ui(constant, constant, k + 1, MPC_RNDNN);
  }
  for (mpc_ptr number : {argument, value, constant}) mpc_clear(number);
  return values;
}

/// The relative error of `value` as phi_`order`(z), over max(1, condition number).
inline double scaled_phi_error(Complex value, int order, Complex z, const ExactPhi& exact) {
  const double size = std::abs(exact[order]);
  // z phi_k' = phi_{k-1} - k phi_k, and z phi_0' = z phi_0.
  const double sensitivity = std::abs(
      order == 0 ? z * exact[0] : exact[order - 1] - static_cast<double>(order) * exact[order]);
  return std::abs(value - exact[order]) / std::max({size, sensitivity, 1e-300});
}

}  // namespace phistep::test
