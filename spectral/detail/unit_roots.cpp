#include <phistep/spectral/detail/unit_roots.hpp>

#include <bit>
#include <numbers>

namespace phistep::detail::spectral {

UnitRoots::UnitRoots(std::size_t n)
    : n_(n), fine_bits_(static_cast<unsigned>(std::bit_width(n)) / 2) {
  const auto root = [n](std::size_t r) {
    return std::polar(1.0L, std::numbers::pi_v<long double> / 2 * r / n);
  };
  const std::size_t fine_count = std::size_t{1} << fine_bits_;
  for (std::size_t r = 0; r < fine_count; ++r) fine_.push_back(root(r));
  for (std::size_t r = 0; r < n; r += fine_count) coarse_.push_back(root(r));
}

Complex UnitRoots::operator()(std::size_t j) const {
  const std::size_t quarter_turns = 4 * j / n_;
  const std::size_t r = 4 * j % n_;
  const auto& a = coarse_[r >> fine_bits_];
  const auto& b = fine_[r & (fine_.size() - 1)];
  const auto cosine = static_cast<double>(a.real() * b.real() - a.imag() * b.imag());
  const auto sine = static_cast<double>(a.real() * b.imag() + a.imag() * b.real());
  const Complex turned = quarter_turns % 2 == 0 ? Complex(cosine, sine) : Complex(-sine, cosine);
  return quarter_turns % 4 < 2 ? turned : -turned;
}

}  // namespace phistep::detail::spectral
