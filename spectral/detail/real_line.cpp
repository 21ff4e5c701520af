#include <phistep/spectral/detail/fftw_plan.hpp>
#include <phistep/spectral/detail/line.hpp>
#include <phistep/support/aligned.hpp>
#include <phistep/support/pack.hpp>

#include <algorithm>
#include <numbers>

namespace phistep::detail::spectral {
namespace {

/// An even number of real values, read as half as many complex ones. That transform takes half the
/// time of FFTW's real one. Its entries k and half - k mix the modes k and half - k, which one
/// butterfly a pair sorts out.
class PairedRealLine final : public Line {
 public:
  explicit PairedRealLine(const AxisModes& modes)
      : half_(modes.points / 2),
        highest_(modes.nonnegative - 1),
        single_end_(std::min(highest_ + 1, half_ - highest_)),
        paired_end_(std::max(std::min(highest_, half_ / 2) + 1, single_end_)),
        scale_(0.25 / static_cast<double>(half_)),
        twiddles_(half_ / 2 + 1),
        packed_(half_ + 1),
        spectrum_(half_ + 1),
        backward_(FftwPlan::Direction::backward, half_),
        forward_(FftwPlan::Direction::forward, half_) {
    for (std::size_t k = 0; k < twiddles_.size(); ++k) {
      const long double angle = std::numbers::pi_v<long double> * k / half_;
      twiddles_[k] = {static_cast<double>(-std::sin(angle)), static_cast<double>(std::cos(angle))};
    }
  }

  void to_grid(const Complex* modes, double* values) override {
    pack_modes<false>(modes, 0, single_end_);
    pack_modes<true>(modes, single_end_, paired_end_);
    const double nyquist = highest_ == half_ ? modes[half_].real() : 0;
    packed_[0] = {modes[0].real() + nyquist, modes[0].real() - nyquist};
    fftw_to_grid(values);
  }

  void to_modes(const double* values, const Complex* multiplier, Complex* modes) override {
    fftw_to_modes(values);
    if (multiplier == nullptr) return unpack<false>(nullptr, modes);
    unpack<true>(multiplier, modes);
  }

  void fftw_to_grid(double* values) override {
    backward_.execute(packed_.data(), as_complex(values));
  }
  void fftw_to_modes(const double* values) override {
    forward_.execute(as_complex(values), spectrum_.data());
  }

 private:
  /// `Paired` says that the modes half - k are kept.
  template <bool Paired>
  void pack_modes(const Complex* modes, std::size_t begin, std::size_t end) {
    for_packs(begin, end,
              [modes, half = half_, twiddles = twiddles_.data(), packed = packed_.data()](
                  auto pack, std::size_t k) {
                using P = decltype(pack);
                const std::size_t mirror = half - k - (P::width - 1);
                P sum = P::load(modes + k);
                P difference = sum;
                if constexpr (Paired) {
                  const P partner = P::load(modes + mirror).reversed().conjugated();
                  sum = sum + partner;
                  difference = difference - partner;
                }
                const P turned = times(P::load(twiddles + k), difference);
                (sum + turned).store(packed + k);
                (sum - turned).conjugated().reversed().store(packed + mirror);
              });
  }

  template <bool Multiply>
  void unpack(const Complex* multiplier, Complex* modes) {
    unpack_modes<Multiply, false>(multiplier, modes, 0, single_end_);
    unpack_modes<Multiply, true>(multiplier, modes, single_end_, paired_end_);
    const Complex first = 2 * scale_ * spectrum_[0];
    modes[0] = (first.real() + first.imag()) * (Multiply ? multiplier[0] : 1);
    if (highest_ == half_) {
      modes[half_] = (first.real() - first.imag()) * (Multiply ? multiplier[half_] : 1);
    }
  }

  template <bool Multiply, bool Paired>
  void unpack_modes(const Complex* multiplier, Complex* modes, std::size_t begin, std::size_t end) {
    for_packs(begin, end,
              [=, half = half_, scale = scale_, twiddles = twiddles_.data(),
               spectrum = spectrum_.data()](auto pack, std::size_t k) {
                using P = decltype(pack);
                const auto put = [&](P value, std::size_t mode) {
                  (Multiply ? times(P::load(multiplier + mode), value) : value).store(modes + mode);
                };
                const std::size_t mirror = half - k - (P::width - 1);
                const P own = scale * P::load(spectrum + k);
                const P partner = P::load(spectrum + mirror).reversed() * P::all(scale, -scale);
                const P turned = conjugate_times(P::load(twiddles + k), own - partner);
                put(own + partner + turned, k);
                if constexpr (Paired) put((own + partner - turned).conjugated().reversed(), mirror);
              });
  }

  std::size_t half_;
  std::size_t highest_;
  /// Up to here the partner of mode k is dealiased; from here to paired_end_ it is kept.
  std::size_t single_end_;
  std::size_t paired_end_;
  double scale_;
  /// i exp(i pi k / half).
  AlignedVector<Complex> twiddles_;
  /// These two have a spare entry, so that the aligned loops can run over k = 0, which is then
  /// redone.
  AlignedVector<Complex> packed_;
  AlignedVector<Complex> spectrum_;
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

  void to_grid(const Complex* modes, double* values) override {
    std::fill(std::copy_n(modes, modes_.count(), spectrum_.begin()), spectrum_.end(), Complex{});
    fftw_to_grid(values);
  }

  void to_modes(const double* values, const Complex* multiplier, Complex* modes) override {
    fftw_to_modes(values);
    const double scale = 1 / static_cast<double>(modes_.points);
    for (std::size_t k = 0; k < modes_.count(); ++k) {
      modes[k] =
          scale * (multiplier == nullptr ? spectrum_[k] : times(multiplier[k], spectrum_[k]));
    }
  }

  void fftw_to_grid(double* values) override { backward_.execute(spectrum_.data(), values); }
  void fftw_to_modes(const double* values) override { forward_.execute(values, spectrum_.data()); }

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
