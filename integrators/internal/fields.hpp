#pragma once

#include <phistep/support/shares.hpp>

#include <functional>
#include <span>
#include <vector>

namespace phistep::detail {

/// A field below this share of its terms holds only what is left when they cancel. The share is
/// 1e5 roundings, since derivatives amplify rounding errors and many steps add them up.
inline constexpr double rest_share = 1e-11;

inline bool is_at_rest(double size, double terms) {
  return size < rest_share * terms;
}

/// The sizes of one field, in the maximum norm of its values or the Euclidean one of its modes.
struct FieldSize {
  /// Of u.
  double largest = 0;
  /// Of u - mean u.
  double variation = 0;
  /// What u would reach over the run if the terms of its equation did not cancel.
  double terms = 0;

  bool is_at_rest() const { return detail::is_at_rest(largest, terms); }
  /// What the field's errors are relative to, in the error check, in adaptive steps and in a
  /// convergence study: its own size, unless it is at rest.
  double judged() const { return is_at_rest() ? terms : largest; }
};

/// An entry for each unknown field, and in the error check then for each derived field.
using FieldSizes = std::vector<FieldSize>;

/// Fills in the `terms` of the unknown fields, from their other sizes.
using TermSizes = std::function<void(std::span<FieldSize> sizes)>;

/// How the unknowns form fields. Each field has units of its own, so no norm may mix two of them.
struct Fields {
  /// The unknown after the last of each field. Empty if all unknowns form one field.
  std::vector<std::size_t> ends;
  /// Empty if nothing is known of the terms.
  TermSizes term_sizes;
  /// The mean of each field of a solution. Empty if the unknowns are not known to be modes.
  std::function<Vector(std::span<const Complex> y)> means{};

  std::size_t count() const { return ends.empty() ? 1 : ends.size(); }
  template <class Unknowns>
  auto part(Unknowns& y, std::size_t field) const {
    const std::size_t first = field == 0 ? 0 : ends[field - 1];
    return std::span(y).subspan(first, (ends.empty() ? y.size() : ends[field]) - first);
  }

  /// The Euclidean norm of each field.
  std::vector<double> norms(std::span<const Complex> y, const Ranks& ranks) const;
  /// In that norm. A variation is good only to 1e-8 of its field.
  FieldSizes sizes(std::span<const Complex> y, const Ranks& ranks) const;
  /// The judged() size of each field, or 1 where that is 0.
  std::vector<double> units(std::span<const Complex> y, const Ranks& ranks) const;
  /// Each field times its unit to the `power`.
  Vector scaled(std::span<const Complex> y, std::span<const double> units, int power) const;
};

}  // namespace phistep::detail
