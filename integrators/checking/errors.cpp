#include <phistep/integrators/checking/errors.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace phistep::detail {
namespace {

/// Rounding leaves this fraction of the largest size that the solution has had, however far it
/// decays afterwards.
constexpr double residue = 1e-14;
/// A variation is judged by itself if it is between these fractions of the solution.
constexpr double least_variation = 1e-9;
constexpr double small_variation = 0.2;
/// A solution that starts from rest counts as this fraction of its peak until it has got there.
constexpr double rising_share = 0.3;

/// The size of the solution, except where it only passes through zero: then that of a neighbour.
double envelope(std::span<const Gap> gaps, std::size_t field, std::size_t i) {
  const auto size = [&](std::size_t j) { return gaps[j].size[field].largest; };
  if (i == 0) return size(0);
  if (i + 1 < gaps.size()) return std::max(size(i), std::min(size(i - 1), size(i + 1)));
  // At the end, the neighbour is what the decay so far would give.
  std::size_t before = i - 1;
  if (before > 1 && gaps[i].time - gaps[before].time < (gaps[before].time - gaps[i - 2].time) / 2) {
    --before;
  }
  if (before == 0 || !(size(before) < size(before - 1))) return std::max(size(i), size(before));
  const double intervals =
      (gaps[i].time - gaps[before].time) / (gaps[before].time - gaps[before - 1].time);
  return std::max(size(i), size(before) * std::pow(size(before) / size(before - 1), intervals));
}

double quotient_or_zero(double numerator, double denominator) {
  if (numerator == 0) return 0;
  const double quotient = numerator / denominator;
  return std::isnan(quotient) ? std::numeric_limits<double>::infinity() : quotient;
}

double peak_of(std::span<const Gap> gaps, FieldSizes Gap::*part, std::size_t field) {
  double peak = 0;
  for (const Gap& gap : gaps) peak = std::max(peak, (gap.*part)[field].largest);
  return peak;
}

/// Whether a field is 0 but for the rounding errors of others, which reach the size `others`: it
/// starts at rest, stays tiny, and has no digit on which the two solutions agree.
bool is_only_noise(std::span<const Gap> gaps, std::size_t field, double others) {
  const double peak = peak_of(gaps, &Gap::size, field);
  return gaps[0].size[field].largest <= residue * others && peak < noise_share * others &&
         peak_of(gaps, &Gap::difference, field) > 1e-3 * peak;
}

}  // namespace

double Bound::excess(double allowed) const {
  return std::max(error / allowed, variation_error / std::max(allowed, spoiling_error));
}

Gap gap_between(Discretization& space, double time, std::span<const Complex> trusted,
                Vector other) {
  for (std::size_t i = 0; i < other.size(); ++i) other[i] -= trusted[i];
  return {time, space.size_of(other), space.size_of(trusted)};
}

Errors::Errors(std::span<const Gap> gaps, double allowed) {
  if (gaps.empty()) return;
  for (const Gap& gap : gaps) points_.push_back({gap.time, 0, 0, 0});
  for (std::size_t field = 0; field < gaps[0].size.size(); ++field) {
    double source = 0;
    for (const Gap& gap : gaps) source = std::max(source, gap.size[field].noise_source);
    include_field(gaps, field, is_only_noise(gaps, field, source) ? source : 0, allowed);
  }
}

void Errors::include_field(std::span<const Gap> gaps, std::size_t field, double least_size,
                           double allowed) {
  // A variation that dies out leaves no error worth the name, so its peak is the measure.
  double variation = 0;
  for (const Gap& gap : gaps) variation = std::max(variation, gap.size[field].variation);
  const double largest = peak_of(gaps, &Gap::size, field);
  // A solution that rises from rest like t^q has the same relative error in its first step however
  // short that is. If that matters, it shows later.
  double floor = gaps[0].size[field].largest <= residue * largest ? rising_share * largest : 0;

  double peak = 0;
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    const Gap& gap = gaps[i];
    if (gap.size[field].largest > floor) floor = 0;
    const double size = std::max({envelope(gaps, field, i), floor, least_size});
    peak = std::max(peak, size);
    const double difference = gap.difference[field].largest;
    const bool decayed = std::max(size, difference) < 10 * residue * peak;
    const double rounding = decayed ? difference : std::min(difference, residue * peak);
    const double error = quotient_or_zero(rounding, peak) +
                         gap.weight * quotient_or_zero(difference - rounding, size);
    const bool judged = variation > least_variation * size && variation < small_variation * size;
    const double in_variation =
        judged ? gap.weight * gap.difference[field].variation / variation : 0;
    Point& point = points_[i];
    point.error = std::max(error, point.error);
    point.variation_error = std::max(in_variation, point.variation_error);
    point.excess = Bound{point.error, point.variation_error}.excess(allowed);
  }
}

double Errors::worst() const {
  double worst = 0;
  for (const Point& point : points_) worst = std::max(worst, point.error);
  return worst;
}

double Errors::worst_in_variation() const {
  double worst = 0;
  for (const Point& point : points_) worst = std::max(worst, point.variation_error);
  return worst;
}

double Errors::excess_until(double time) const {
  double worst = 0;
  for (const Point& point : points_) {
    if (point.time <= time) worst = std::max(worst, point.excess);
  }
  return worst;
}

double Errors::excess() const {
  return excess_until(std::numeric_limits<double>::infinity());
}

double Errors::worst_time() const {
  const auto worst = std::ranges::max_element(points_, {}, &Point::excess);
  return worst == points_.end() ? 0 : worst->time;
}

std::optional<double> Errors::first_over(double level) const {
  for (const Point& point : points_) {
    if (point.excess > level) return point.time;
  }
  return {};
}

std::optional<double> Errors::spoiled_from() const {
  const auto bad = std::ranges::find_if(points_, [](const Point& p) { return p.excess > 1; });
  if (bad == points_.end()) return {};
  if (bad == points_.begin()) return bad->time;
  const Point& good = *std::prev(bad);
  // Errors tend to grow exponentially. A leap may have come at any time, so it counts as early.
  if (!(bad->excess < 1e3 * good.excess)) return good.time;
  const double share = -std::log(good.excess) / std::log(bad->excess / good.excess);
  return good.time + share * (bad->time - good.time);
}

}  // namespace phistep::detail
