#pragma once

#include <phistep/equations/evaluation/transform_plan.hpp>
#include <phistep/support/aligned.hpp>
#include <phistep/support/arithmetic.hpp>

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace phistep::detail::equations {

/// A SpectralTerm with its symbol worked out.
class Summand {
 public:
  Summand(const SpectralTerm& term, SymbolEvaluator& symbols);

  std::size_t spectrum() const { return spectrum_; }
  /// What the spectrum is multiplied by, at the time that was last set.
  const Multiplication& by() const { return by_; }
  void set_time(double t);

 private:
  std::size_t spectrum_;
  /// The symbol, if it is a constant; else 1.
  Complex constant_ = 1;
  /// Null if the symbol is a constant. Copies share it.
  std::shared_ptr<const AlignedVector<Complex>> multiplier_;
  /// Null unless there is a factor that depends on t.
  Expression varying_;
  Multiplication by_;
};

/// Some summands, to be written or added to an array of modes.
struct SpectralSum {
  std::vector<Summand> summands;
  /// Whether the array already holds other summands.
  bool is_begun = false;
};

/// Puts the first `count` modes of each sum in turn into `out`. `spectra` has their addresses.
void add_up(std::span<const SpectralSum> sums, std::span<const Complex* const> spectra,
            std::size_t count, Complex* out);

}  // namespace phistep::detail::equations
