#include <phistep/problems/internal/on_grid.hpp>
#include <phistep/problems/internal/spectral_types.hpp>
#include <phistep/problems/transform.hpp>
#include <phistep/spectral/interpolation.hpp>
#include <phistep/support/pack.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace phistep::detail {
namespace {

bool has_small_factors(std::size_t number) {
  for (const std::size_t prime : {2, 3, 5, 7, 11}) {
    while (number % prime == 0) number /= prime;
  }
  return number == 1;
}

/// Two grids take a wave for the same slower one only if its mode number differs from that one's by
/// a common multiple of their sizes. So the sizes should share as few factors as can be.
std::size_t off_beat_points(std::size_t points, double factor) {
  const auto least = static_cast<std::size_t>(factor * static_cast<double>(points)) + 1;
  std::size_t best = 0;
  for (std::size_t count = least; best == 0 || count <= least + least / 8; ++count) {
    if (!has_small_factors(count)) continue;
    if (best == 0 || std::gcd(count, points) < std::gcd(best, points)) best = count;
    if (std::gcd(best, points) == 1) break;
  }
  return best;
}

/// Where the squares would overflow or vanish, the values are scaled first.
FieldSize size_of_values(std::span<const double> values, bool real, Complex mean) {
  double part = 0;
  for (const double value : values) {
    part = std::max(part, std::isnan(value) ? HUGE_VAL : std::abs(value));
  }
  if (!(part > 1e-300 && part < 1e308)) return {part, part};
  const double unit = 1 / part;
  FieldSize squared;
  for (std::size_t i = 0; i < values.size(); i += real ? 1 : 2) {
    const Complex value(values[i], real ? 0 : values[i + 1]);
    squared.largest = std::max(squared.largest, squared_size(unit * value));
    squared.variation = std::max(squared.variation, squared_size(unit * (value - mean)));
  }
  return {part * std::sqrt(squared.largest), part * std::sqrt(squared.variation)};
}

class ProblemOnGrid final : public Discretization {
 public:
  ProblemOnGrid(Definition definition, MemoryTest fits)
      : definition_(std::move(definition)), fits_(std::move(fits)) {}

  SplitSystem system(bool shared) override {
    if (!shared) return to_split_system(make_system(problem()));
    std::shared_ptr<Nonlinear> nonlinear = shared_nonlinear_.lock();
    if (!nonlinear) nonlinear = std::make_shared<Nonlinear>(problem().make_nonlinear());
    shared_nonlinear_ = nonlinear;
    Problem borrower = problem();
    borrower.make_nonlinear = [&]() -> Nonlinear {
      return [nonlinear](double t, std::span<const Complex> y, std::span<Complex> out) {
        (*nonlinear)(t, y, out);
      };
    };
    return to_split_system(make_system(borrower));
  }

  Vector initial() override { return initial_modes(problem()); }
  std::size_t unknowns() const override { return grid().modes(); }
  double evaluation_seconds() const override { return detail::evaluation_seconds(problem()); }

  FieldSize size_of(std::span<const Complex> y) override {
    const bool real = grid().kind() == FieldKind::real;
    return size_of_values(values_of(y), real, real ? y[0].real() : y[0]);
  }

  std::unique_ptr<Discretization> refined(double factor, const Options& options) override {
    std::vector<std::size_t> points = points_of(grid());
    // A handful of points more would hold no further mode.
    for (std::size_t& count : points) {
      count = fast_points(std::max(factor * static_cast<double>(count), 8 * factor));
    }
    return moved_to(points, grid().dealias(), &options);
  }

  std::unique_ptr<Discretization> undealiased(std::size_t least) override {
    std::vector<std::size_t> points = points_of(grid());
    double factor = grid().points() <= 1024 ? 2 : 1.02;
    if (least > 0) {
      const double wide =
          std::pow(static_cast<double>(least) / static_cast<double>(grid().points()),
                   1.0 / static_cast<double>(points.size()));
      if (definition_.is_smooth || wide < 1.5 * factor) return nullptr;
      factor = wide;
    }
    for (std::size_t& count : points) count = off_beat_points(count, factor);
    return moved_to(points, Dealias::none, nullptr);
  }

  Vector embed(const Discretization& coarser, std::span<const Complex> y) const override {
    if (&coarser == this) return {y.begin(), y.end()};
    return transfer_modes(to_spectral(dynamic_cast<const ProblemOnGrid&>(coarser).grid()), y,
                          to_spectral(grid()));
  }

  /// The top sixteenth along each axis, or its top mode. If the spectrum falls exponentially to e
  /// at the edge, it is e^(15/16) there: at most 7 times as much.
  std::vector<std::size_t> highest_modes() const override {
    std::vector<std::size_t> highest;
    for (std::size_t axis = 0; axis < grid().axes().size(); ++axis) {
      const std::vector<int> numbers = grid().mode_numbers(axis);
      const int top = std::ranges::max(numbers);
      for (std::size_t mode = 0; mode < numbers.size(); ++mode) {
        if (std::abs(numbers[mode]) > std::max(top - std::max(top / 16, 1), 0)) {
          highest.push_back(mode);
        }
      }
    }
    return highest;
  }

  ForcingTest forcing_test() const override { return definition_.resolves_forcing; }

  std::optional<Gap> gap_to_exact(double time, std::span<const Complex> y) override try {
    if (!problem().exact) return {};
    Vector exact = problem().exact(time);
    Gap gap{time, {}, size_of_field(exact)};
    const GridValues values = values_of(y);
    const bool real = grid().kind() == FieldKind::real;
    for (std::size_t i = 0; i < exact.size(); ++i) {
      exact[i] -= real ? values[i] : Complex(values[2 * i], values[2 * i + 1]);
    }
    gap.difference = size_of_field(exact);
    return gap;
  } catch (const InputError&) {
    // The formula has no value at this time.
    return {};
  }

  std::string explain(const Fault& fault) override {
    return definition_.explain ? definition_.explain(grid(), fault) : "";
  }

 private:
  const Problem& problem() const { return definition_.problem; }
  const Grid& grid() const { return problem().grid; }

  static FieldSize size_of_field(const Vector& field) {
    const Complex sum = std::accumulate(field.begin(), field.end(), Complex{});
    return size_of_values({reinterpret_cast<const double*>(field.data()), 2 * field.size()}, false,
                          sum / static_cast<double>(field.size()));
  }

  GridValues values_of(std::span<const Complex> y) {
    if (!transform_) transform_.emplace(grid());
    GridValues values = transform_->make_values();
    transform_->to_grid(y, values);
    return values;
  }

  std::unique_ptr<Discretization> moved_to(const std::vector<std::size_t>& points, Dealias dealias,
                                           const Options* run) const try {
    Definition moved = definition_;
    moved.problem = definition_.on_grid(points, dealias);
    if (run != nullptr && fits_ && !fits_(moved.problem, *run)) return nullptr;
    return discretize(std::move(moved), fits_);
  } catch (const InputError&) {
    // Past the limit on points.
    return nullptr;
  }

  Definition definition_;
  MemoryTest fits_;
  std::weak_ptr<Nonlinear> shared_nonlinear_;
  std::optional<Transform> transform_;
};

}  // namespace

std::unique_ptr<Discretization> discretize(Definition definition, MemoryTest fits) {
  return std::make_unique<ProblemOnGrid>(std::move(definition), std::move(fits));
}

std::size_t fast_points(double least) {
  std::size_t best = SIZE_MAX;
  for (std::size_t count : {1, 3, 5, 9}) {
    while (static_cast<double>(count) < least) count *= 2;
    best = std::min(best, count);
  }
  return best;
}

double evaluation_seconds(const Problem& problem) {
  // Fitted to ERK4 on ZDS at 128 points and on KdV at 512.
  const double seconds_per_butterfly = problem.grid.kind() == FieldKind::real ? 1.7e-10 : 3e-10;
  const auto points = static_cast<double>(problem.grid.points());
  return 8e-8 + points * std::log2(points + 1) * seconds_per_butterfly;
}

}  // namespace phistep::detail
