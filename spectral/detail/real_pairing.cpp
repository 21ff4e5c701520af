#include <phistep/spectral/detail/real_pairing.hpp>
#include <phistep/spectral/detail/unit_roots.hpp>

namespace phistep::detail::spectral {

RealPairing::RealPairing(const AxisModes& modes, InstructionSet set)
    : moves_(moves_for(set)),
      modes_(modes),
      scale_(0.5 / static_cast<double>(modes.points)),
      twiddles_(paired_size(modes.points)) {
  const UnitRoots root(modes.points);
  const std::size_t lanes = lanes_of(set);
  for (std::size_t first = 0; 2 * first < twiddles_.size(); first += lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const Complex value = root(first + number_in_lane(lane, lanes));
      twiddles_[2 * first + lane] = -value.imag();
      twiddles_[2 * first + lanes + lane] = value.real();
    }
  }
}

}  // namespace phistep::detail::spectral
