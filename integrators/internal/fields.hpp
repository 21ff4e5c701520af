#pragma once

#include <phistep/support/shares.hpp>

#include <functional>
#include <span>
#include <vector>

namespace phistep::detail {

/// From the size of each field, the size that each would reach over the run if the terms of its
/// equation did not cancel.
using TermSizes = std::function<std::vector<double>(std::span<const double> sizes)>;

/// A field below this share of its terms holds only what is left when they cancel. The share is
/// 1e5 roundings, since derivatives amplify rounding errors and many steps add them up.
inline constexpr double rest_share = 1e-11;

inline bool is_at_rest(double size, double terms) {
  return size < rest_share * terms;
}

/// The size that a field's errors are relative to, in the error check, in adaptive steps and in a
/// convergence study: its own size, unless it is at rest.
inline double judged_size(double size, double terms) {
  return is_at_rest(size, terms) ? terms : size;
}

/// How the unknowns form fields. Each field has units of its own, so no norm may mix two of them.
struct Fields {
  /// The unknown after the last of each field. Empty if all unknowns form one field.
  std::vector<std::size_t> ends;
  /// Empty if nothing is known of the terms.
  TermSizes term_sizes;

  std::size_t count() const { return ends.empty() ? 1 : ends.size(); }
  template <class Unknowns>
  auto part(Unknowns& y, std::size_t field) const {
    const std::size_t first = field == 0 ? 0 : ends[field - 1];
    return std::span(y).subspan(first, (ends.empty() ? y.size() : ends[field]) - first);
  }
  std::vector<double> terms(std::span<const double> sizes) const {
    return term_sizes ? term_sizes(sizes) : std::vector<double>(sizes.size());
  }

  /// The Euclidean norm of each field.
  std::vector<double> norms(std::span<const Complex> y, const Ranks& ranks) const;
  /// The judged_size() of each field, or 1 where that is 0.
  std::vector<double> units(std::span<const Complex> y, const Ranks& ranks) const;
  /// Each field times its unit to the `power`.
  Vector scaled(std::span<const Complex> y, std::span<const double> units, int power) const;
};

}  // namespace phistep::detail
