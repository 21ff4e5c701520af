#include <phistep/spectral/detail/fftw_plan.hpp>
#include <phistep/spectral/detail/line.hpp>
#include <phistep/spectral/detail/real_pairing.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>

namespace phistep::detail::spectral {
namespace {

/// An even number of real values. This takes half the time of FFTW's real transform.
class PairedRealLine final : public Line {
 public:
  explicit PairedRealLine(const AxisModes& modes)
      : pairing_(modes, instruction_set()),
        paired_(RealPairing::paired_size(modes.points)),
        backward_(FftwPlan::Direction::backward, modes.points / 2),
        forward_(FftwPlan::Direction::forward, modes.points / 2) {}

  void to_grid(const Complex* modes, double* values, const Multiplication& by) override {
    pairing_.pair(by, modes, false, paired_.data());
    backward_.execute(as_complex(paired_.data()), as_complex(values));
  }

  void to_modes(const double* values, Complex* modes, const Multiplication& by) override {
    forward_.execute(as_complex(values), as_complex(paired_.data()));
    pairing_.unpair(paired_.data(), false, by, modes);
  }

 private:
  RealPairing pairing_;
  AlignedVector<double> paired_;
  FftwPlan backward_;
  FftwPlan forward_;
};

class OddRealLine final : public Line {
 public:
  explicit OddRealLine(const AxisModes& modes)
      : modes_(modes),
        spectrum_(modes.points / 2 + 1),
        backward_(FftwPlan::real(FftwPlan::Direction::backward, modes.points)),
        forward_(FftwPlan::real(FftwPlan::Direction::forward, modes.points)) {}

  void to_grid(const Complex* modes, double* values, const Multiplication& by) override {
    std::ranges::fill(std::span(spectrum_).subspan(modes_.count()), 0);
    multiply_add(by, modes, nullptr, {spectrum_.data(), modes_.count()});
    backward_.execute(spectrum_.data(), values);
  }

  void to_modes(const double* values, Complex* modes, const Multiplication& by) override {
    forward_.execute(values, spectrum_.data());
    multiply_add(by.scaled(1 / static_cast<double>(modes_.points)), spectrum_.data(), nullptr,
                 {modes, modes_.count()});
  }

 private:
  AxisModes modes_;
  AlignedVector<Complex> spectrum_;
  FftwPlan backward_;
  FftwPlan forward_;
};

}  // namespace

std::unique_ptr<Line> make_real_line(const AxisModes& modes) {
  if (modes.points % 2 == 1) return std::make_unique<OddRealLine>(modes);
  return std::make_unique<PairedRealLine>(modes);
}

}  // namespace phistep::detail::spectral
