#include <phistep/spectral/detail/fftw_plan.hpp>
#include <phistep/spectral/detail/line.hpp>
#include <phistep/support/aligned.hpp>
#include <phistep/support/vectors.hpp>

namespace phistep::detail::spectral {
namespace {

class ComplexLine final : public Line {
 public:
  ComplexLine(const AxisModes& modes, std::size_t stride)
      : modes_(modes),
        scale_(1 / static_cast<double>(modes.points)),
        padded_(modes.points),
        spectrum_(modes.points),
        backward_(FftwPlan::Direction::backward, modes.points, 1, stride),
        forward_(FftwPlan::Direction::forward, modes.points, stride, 1) {}

  void to_grid(const Complex* modes, double* values, const Multiplication& by) override {
    const std::size_t split = modes_.nonnegative;
    multiply_add(by, modes, nullptr, std::span(padded_).first(split));
    multiply_add(by.from(split), modes + split, nullptr, std::span(padded_).last(modes_.negative));
    backward_.execute(padded_.data(), as_complex(values));
  }

  void to_modes(const double* values, Complex* modes, const Multiplication& by) override {
    forward_.execute(as_complex(values), spectrum_.data());
    const std::size_t split = modes_.nonnegative;
    const Multiplication scaled = by.scaled(scale_);
    multiply_add(scaled, spectrum_.data(), nullptr, {modes, split});
    multiply_add(scaled.from(split), std::span(spectrum_).last(modes_.negative).data(), nullptr,
                 {modes + split, modes_.negative});
  }

 private:
  AxisModes modes_;
  double scale_;
  /// Its dealiased modes are zeroed once and never touched again.
  AlignedVector<Complex> padded_;
  AlignedVector<Complex> spectrum_;
  FftwPlan backward_;
  FftwPlan forward_;
};

}  // namespace

std::unique_ptr<Line> make_complex_line(const AxisModes& modes, std::size_t stride) {
  return std::make_unique<ComplexLine>(modes, stride);
}

}  // namespace phistep::detail::spectral
