#include <phistep/integrators/checking/errors.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail {
namespace {

/// A variation is judged by itself if it is between these shares of the solution. Below the first,
/// rounding alone could spoil it; above the second, the ordinary error is about as strict.
constexpr double least_variation = 1e-9;
constexpr double small_variation = 0.2;
/// A field that rises from rest like t^q has the same relative error in its first step however
/// short that is. So until it first reaches this share of its peak, that share is its size.
constexpr double rising_share = 0.3;
/// An error that grows by this factor between two comparisons may have leapt at any time.
constexpr double leap = 1e3;

/// The size of the solution, except where it only passes through zero: then that of a neighbour.
double envelope(std::span<const Gap> gaps, std::size_t field, std::size_t i) {
  const auto size = [&](std::size_t j) { return gaps[j].size[field].largest; };
  if (i == 0) return size(0);
  if (i + 1 < gaps.size()) return std::max(size(i), std::min(size(i - 1), size(i + 1)));
  // At the end, the neighbour is what the decay so far would give.
  const std::size_t before = i - 1;
  if (before == 0 || !(size(before) < size(before - 1))) return std::max(size(i), size(before));
  const double intervals =
      (gaps[i].time - gaps[before].time) / (gaps[before].time - gaps[before - 1].time);
  return std::max(size(i), size(before) * std::pow(size(before) / size(before - 1), intervals));
}

double quotient_or_zero(double numerator, double denominator) {
  if (numerator == 0) return 0;
  const double quotient = numerator / denominator;
  return std::isnan(quotient) ? HUGE_VAL : quotient;
}

}  // namespace

double Bound::excess(double allowed) const {
  return std::max(error / allowed, variation_error / std::max(allowed, spoiling_error));
}

void Bound::raise_to(const Bound& other) {
  *this = {std::max(error, other.error), std::max(variation_error, other.variation_error),
           other.error > error ? other.field : field};
}

Errors::Errors(std::span<const Gap> gaps, double allowed) : allowed_(allowed) {
  for (const Gap& gap : gaps) points_.push_back({gap.time, {}});
  for (std::size_t field = 0; !gaps.empty() && field < gaps[0].size.size(); ++field) {
    include_field(gaps, field);
  }
}

void Errors::include_field(std::span<const Gap> gaps, std::size_t field) {
  // A variation that dies out leaves no error worth the name, so its peak is the measure.
  double variation = 0;
  double largest = 0;
  for (const Gap& gap : gaps) {
    variation = std::max(variation, gap.size[field].variation);
    largest = std::max(largest, gap.size[field].largest);
  }
  double floor = is_yet_to_rise(gaps[0].size[field]) ? rising_share * largest : 0;

  double peak = 0;
  double terms = 0;
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    const Gap& gap = gaps[i];
    if (gap.size[field].largest > floor) floor = 0;
    terms = std::max(terms, gap.size[field].terms);
    const double own = std::max(envelope(gaps, field, i), floor);
    const double size = FieldSize{.largest = own, .terms = terms}.judged();
    peak = std::max(peak, own);
    // However far a field decays, it keeps the rounding errors of its peak.
    const double difference = gap.difference[field].largest;
    const double rounding = std::min(difference, rounding_error * peak);
    const double error = quotient_or_zero(rounding, std::max(peak, size)) +
                         gap.weight * quotient_or_zero(difference - rounding, size);
    const bool has_small_variation =
        size == own && variation > least_variation * size && variation < small_variation * size;
    points_[i].bound.raise_to(
        {error, has_small_variation ? gap.weight * gap.difference[field].variation / variation : 0,
         field});
    if (i + 1 < gaps.size()) continue;
    last_by_own_size_ = std::max(
        last_by_own_size_, quotient_or_zero(rounding + gap.weight * (difference - rounding), size));
    if (gap.size[field].largest > 0 && is_at_rest(own, terms)) fields_at_rest_.push_back(field);
  }
}

Bound Errors::worst(double until) const {
  Bound worst;
  for (const Point& point : points_) {
    if (point.time <= until) worst.raise_to(point.bound);
  }
  return worst;
}

std::optional<double> Errors::first_over(double level) const {
  for (const Point& point : points_) {
    if (point.bound.excess(allowed_) > level) return point.time;
  }
  return {};
}

std::optional<double> Errors::lost_from() const {
  for (const Point& point : points_) {
    if (point.bound.excess(std::max(lost_error, allowed_)) > 1) return point.time;
  }
  return {};
}

std::optional<double> Errors::spoiled_from() const {
  const std::optional<double> first = first_over(1);
  if (!first || *first == points_[0].time) return first;
  const auto bad = std::ranges::find(points_, *first, &Point::time);
  const Point& good = *std::prev(bad);
  // Errors tend to grow exponentially.
  const double before = good.bound.excess(allowed_);
  const double growth = bad->bound.excess(allowed_) / before;
  return growth < leap ? std::lerp(good.time, bad->time, -std::log(before) / std::log(growth))
                       : good.time;
}

}  // namespace phistep::detail
