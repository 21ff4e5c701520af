#pragma once

#include <phistep/spectral/axis_modes.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/simd/instruction_set.hpp>

#include <cstddef>

namespace phistep::detail::spectral {

/// The loops that carry modes to and from the butterflies, with zeros for the dealiased ones.
struct Moves {
  /// Between the kept modes of a line and packs along the whole line.
  void (*spread)(const AxisModes& axis, const Multiplication& by, const Complex* modes,
                 double* line);
  void (*collect)(const AxisModes& axis, const double* line, const Multiplication& by,
                  Complex* modes);

  /// Between a pack in each of the rows of kept modes, which are `stride` doubles apart, and a
  /// whole column of packs.
  using Gather = void (*)(const AxisModes& axis, const double* rows, std::size_t stride,
                          double* column);
  using Scatter = void (*)(const AxisModes& axis, const double* column, double* rows,
                           std::size_t stride);
  Gather gather;
  Scatter scatter;
  /// The same for two packs A and B in each row, the modes of real lines. The column is A + iB, so
  /// the real parts of its values belong to A and the imaginary ones to B. Scattering doubles them.
  Gather gather_real;
  Scatter scatter_real;

  /// Turns (re, im) pairs into packs, or back, in place.
  void (*exchange)(double* data, std::size_t packs);

  /// See RealPairing.
  void (*pair)(const AxisModes& axis, const double* twiddles, const Multiplication& by,
               const Complex* modes, bool as_packs, double* paired);
  void (*unpair)(const AxisModes& axis, const double* twiddles, double* paired, bool as_packs,
                 const Multiplication& by, Complex* modes);
};

const Moves& moves_for(InstructionSet set);

}  // namespace phistep::detail::spectral
