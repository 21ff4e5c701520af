#include <phistep/equations/evaluation/spectral_sum.hpp>
#include <phistep/equations/expressions/sample.hpp>
#include <phistep/support/thread_team.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>

namespace phistep::detail::equations {

Summand::Summand(const SpectralTerm& term, SymbolEvaluator& symbols)
    : spectrum_(term.spectrum), varying_(is_number(term.factor, 1) ? nullptr : term.factor) {
  if (term.is_constant()) {
    constant_ = term.symbol[0].coefficient;
  } else {
    const Vector values = symbols.on_modes(term.symbol);
    multiplier_ = std::make_shared<AlignedVector<Complex>>(values.begin(), values.end());
  }
  by_ = {constant_, multiplier_ ? multiplier_->data() : nullptr};
}

void Summand::set_time(double t) {
  if (varying_) by_.factor = times(constant_, value_at(varying_, {.t = t}));
}

void add_up(std::span<const SpectralSum> sums, std::span<const Complex* const> spectra,
            std::size_t count, Complex* out) {
  // A stretch of every spectrum stays in the cache for all the sums that use it.
  constexpr std::size_t stretch = 512;
  share_out(count, sharing_grain, [&](std::size_t begin, std::size_t end, unsigned /*member*/) {
    for (std::size_t first = begin; first < end; first += stretch) {
      for (std::size_t index = 0; index < sums.size(); ++index) {
        const std::span total(out + index * count + first, std::min(stretch, end - first));
        const Complex* addend = sums[index].is_begun ? total.data() : nullptr;
        for (const Summand& summand : sums[index].summands) {
          multiply_add(summand.by().from(first), spectra[summand.spectrum()] + first, addend,
                       total);
          addend = total.data();
        }
        if (addend == nullptr) std::ranges::fill(total, 0);
      }
    }
  });
}

}  // namespace phistep::detail::equations
