#include <phistep/integrators/internal/split_system.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail {

std::vector<double> Fields::norms(std::span<const Complex> y, const Ranks& ranks) const {
  std::vector<double> all(count());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = euclidean_norm(part(y, i), ranks);
  return all;
}

FieldSizes Fields::sizes(std::span<const Complex> y, const Ranks& ranks) const {
  const Vector mean = means ? means(y) : Vector(count());
  FieldSizes all(count());
  for (std::size_t i = 0; i < all.size(); ++i) {
    const double norm = euclidean_norm(part(y, i), ranks);
    const double mean_share = norm > 0 ? std::min(std::abs(mean[i]) / norm, 1.0) : 0;
    all[i] = {norm, norm * std::sqrt(1 - mean_share * mean_share)};
  }
  if (term_sizes) term_sizes(all);
  return all;
}

std::vector<double> Fields::units(std::span<const Complex> y, const Ranks& ranks) const {
  std::vector<double> all(count());
  std::ranges::transform(sizes(y, ranks), all.begin(), &FieldSize::judged);
  std::ranges::replace(all, 0.0, 1.0);
  return all;
}

Vector Fields::scaled(std::span<const Complex> y, std::span<const double> units, int power) const {
  Vector result(y.begin(), y.end());
  for (std::size_t i = 0; i < count(); ++i) {
    const double factor = std::pow(units[i], power);
    for (Complex& value : part(result, i)) value *= factor;
  }
  return result;
}

SplitSystem in_units(const SplitSystem& system, const std::vector<double>& units) {
  const auto nonlinear = [&system, units](double t, std::span<const Complex> y,
                                          std::span<Complex> out) {
    system.nonlinear(t, system.fields.scaled(y, units, 1), out);
    std::ranges::copy(system.fields.scaled(out, units, -1), out.begin());
  };
  SplitSystem scaled{system.linear,
                     nonlinear,
                     system.wavenumbers_squared,
                     system.leading_coefficient,
                     {},
                     system.nonlinear_is_local,
                     system.share};
  BlockOperator& linear = scaled.linear;
  const Vector unit = system.fields.scaled(Vector(linear.size(), 1.0), units, 1);
  for (std::size_t entry = 0; entry < linear.entries().size(); ++entry) {
    const std::size_t column = entry / linear.size() * linear.blocks() + entry % linear.blocks();
    linear.entries()[entry] *= unit[column].real() / unit[entry % linear.size()].real();
  }
  return scaled;
}

}  // namespace phistep::detail
