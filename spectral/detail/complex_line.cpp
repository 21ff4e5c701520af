#include <phistep/spectral/detail/fftw_plan.hpp>
#include <phistep/spectral/detail/line.hpp>
#include <phistep/support/aligned.hpp>
#include <phistep/support/pack.hpp>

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

  void to_grid(const Complex* modes, double* values) override {
    for_kept([modes, padded = padded_.data()](auto pack, std::size_t mode, std::size_t place) {
      decltype(pack)::load(modes + mode).store(padded + place);
    });
    fftw_to_grid(values);
  }

  void to_modes(const double* values, const Complex* multiplier, Complex* modes) override {
    fftw_to_modes(values);
    const Complex* const spectrum = spectrum_.data();
    const double scale = scale_;
    if (multiplier == nullptr) {
      for_kept([=](auto pack, std::size_t mode, std::size_t place) {
        (scale * decltype(pack)::load(spectrum + place)).store(modes + mode);
      });
    } else {
      for_kept([=](auto pack, std::size_t mode, std::size_t place) {
        using P = decltype(pack);
        times(P::load(multiplier + mode), scale * P::load(spectrum + place)).store(modes + mode);
      });
    }
  }

  void fftw_to_grid(double* values) override {
    backward_.execute(padded_.data(), as_complex(values));
  }
  void fftw_to_modes(const double* values) override {
    forward_.execute(as_complex(values), spectrum_.data());
  }

 private:
  /// Calls `body(pack, index among the kept modes, index in the whole spectrum)`.
  template <class Body>
  void for_kept(Body body) const {
    const std::size_t split = modes_.nonnegative;
    const std::size_t count = modes_.count();
    const std::size_t gap = modes_.points - count;
    for_packs(0, split, [=](auto pack, std::size_t mode) { body(pack, mode, mode); });
    for_packs(split, count, [=](auto pack, std::size_t mode) { body(pack, mode, mode + gap); });
  }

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
