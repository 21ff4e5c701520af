#pragma once

#include <phistep/integrators/phi.hpp>

#include <mpc.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace phistep::test {

/// phi_0(z) to phi_8(z), correctly rounded: the defining recurrence in MPC, with enough bits to
/// outlast its cancellation. z must not be 0.
inline std::array<Complex, max_phi_order + 1> exact_phi(Complex z) {
  const mpfr_prec_t bits = 256 + 10 * std::max(0, -std::ilogb(std::abs(z)));
  mpc_t argument;
  mpc_t value;
  mpc_t constant;
  for (mpc_ptr number : {argument, value, constant}) mpc_init2(number, bits);
  mpc_set_d_d(argument, z.real(), z.imag(), MPC_RNDNN);
  mpc_exp(value, argument, MPC_RNDNN);
  mpc_set_ui(constant, 1, MPC_RNDNN);

  std::array<Complex, max_phi_order + 1> values;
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
inline double scaled_phi_error(Complex value, int order, Complex z,
                               const std::array<Complex, max_phi_order + 1>& exact) {
  const double size = std::abs(exact[order]);
  // z phi_k' = phi_{k-1} - k phi_k, and z phi_0' = z phi_0.
  const double sensitivity = std::abs(
      order == 0 ? z * exact[0] : exact[order - 1] - static_cast<double>(order) * exact[order]);
  return std::abs(value - exact[order]) / std::max({size, sensitivity, 1e-300});
}

}  // namespace phistep::test
