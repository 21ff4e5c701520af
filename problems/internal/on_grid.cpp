#include <phistep/integrators/checking/blind_spots.hpp>
#include <phistep/problems/internal/on_grid.hpp>
#include <phistep/spectral/interpolation.hpp>
#include <phistep/support/arithmetic.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace phistep::detail {
namespace {

constexpr double slight_refinement = 1.02;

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
FieldSize size_of_values(std::span<const double> values, bool real, Complex mean,
                         const Ranks& ranks) {
  double part = 0;
  for (const double value : values) {
    part = std::max(part, std::isnan(value) ? HUGE_VAL : std::abs(value));
  }
  part = ranks.max(part);
  if (!(part > 1e-300 && part < 1e308)) return {part, part};
  const double unit = 1 / part;
  FieldSize squared;
  for (std::size_t i = 0; i < values.size(); i += real ? 1 : 2) {
    const Complex value(values[i], real ? 0 : values[i + 1]);
    squared.largest = std::max(squared.largest, squared_size(unit * value));
    squared.variation = std::max(squared.variation, squared_size(unit * (value - mean)));
  }
  return {part * std::sqrt(ranks.max(squared.largest)),
          part * std::sqrt(ranks.max(squared.variation))};
}

FieldSize size_of_field(const Vector& field, const spectral::Grid& grid) {
  const Complex sum = grid.ranks().sum(std::accumulate(field.begin(), field.end(), Complex{}));
  return size_of_values({reinterpret_cast<const double*>(field.data()), 2 * field.size()}, false,
                        sum / static_cast<double>(grid.point_share().total), grid.ranks());
}

class ModelOnGrid final : public Discretization {
 public:
  ModelOnGrid(Model model, MemoryTest fits) : model_(std::move(model)), fits_(std::move(fits)) {}

  SplitSystem system(bool shared) override {
    if (!shared) return model_.system();
    std::shared_ptr<Nonlinear> nonlinear = shared_nonlinear_.lock();
    if (!nonlinear) nonlinear = std::make_shared<Nonlinear>(model_.dynamics.make_nonlinear());
    shared_nonlinear_ = nonlinear;
    return model_.dynamics.system([nonlinear](double t, std::span<const Complex> y,
                                              std::span<Complex> out) { (*nonlinear)(t, y, out); });
  }

  Vector initial() override { return model_.initial(); }
  std::size_t whole_unknowns() const override {
    return share().whole_size(model_.layout().unknowns());
  }
  Share share() const override { return model_.layout().share(); }
  std::vector<std::size_t> field_ends() const override { return model_.layout().field_ends(); }
  double time_sign() const override { return model_.dynamics.time_sign(); }
  double evaluation_seconds() const override { return evaluation_seconds_; }

  FieldSizes size_of(std::span<const Complex> y) override {
    const Layout& layout = model_.layout();
    FieldSizes sizes;
    for (std::size_t field = 0; field < layout.fields.size(); ++field) {
      const Complex mean = ranks().from_leader(ranks().is_leader() ? mean_of(y, field) : 0);
      sizes.push_back(size_of_values(transform().parts(y, field),
                                     layout.fields[field].kind == FieldKind::real, mean, ranks()));
    }
    return with_noise_sources(std::move(sizes));
  }

  std::unique_ptr<Discretization> refined(double factor, const RunOptions& options) override {
    std::vector<std::size_t> points = grid().shape();
    // A handful of points more would hold no further mode.
    for (std::size_t& count : points) {
      count = fast_points(std::max(factor * static_cast<double>(count), 8 * factor));
    }
    return moved_to(points, grid().dealias(), &options);
  }

  std::unique_ptr<Discretization> undealiased(std::size_t least) override {
    std::vector<std::size_t> points = grid().shape();
    double factor = grid().point_share().total <= 1024 ? 2 : slight_refinement;
    if (least > 0) {
      const double wide =
          std::pow(static_cast<double>(least) / static_cast<double>(grid().point_share().total),
                   1.0 / static_cast<double>(points.size()));
      if (model_.is_smooth || wide < 1.5 * factor) return nullptr;
      factor = wide;
    }
    for (std::size_t& count : points) count = off_beat_points(count, factor);
    return moved_to(points, Dealias::none, nullptr);
  }

  Vector embed(const Discretization& coarser, std::span<const Complex> y) const override {
    if (&coarser == this) return {y.begin(), y.end()};
    const spectral::Grid& from = dynamic_cast<const ModelOnGrid&>(coarser).grid();
    Vector all = transfer_modes(from, y.first(from.modes()), grid());
    for (std::size_t i = 1; i < model_.layout().components(); ++i) {
      const Vector modes = transfer_modes(from, y.subspan(i * from.modes(), from.modes()), grid());
      all.insert(all.end(), modes.begin(), modes.end());
    }
    return all;
  }

  /// The top sixteenth along each axis, or its top mode. If the spectrum falls exponentially to e
  /// at the edge, it is e^(15/16) there: at most 7 times as much.
  std::vector<std::size_t> highest_modes() const override {
    std::vector<std::size_t> highest;
    for (std::size_t axis = 0; axis < grid().axes().size(); ++axis) {
      const std::vector<int> numbers = grid().mode_numbers(axis);
      const int top = static_cast<int>(grid().axis_modes(axis).nonnegative) - 1;
      for (std::size_t unknown = 0, count = own_unknowns(); unknown < count; ++unknown) {
        if (std::abs(numbers[unknown % numbers.size()]) >
            std::max(top - std::max(top / 16, 1), 0)) {
          highest.push_back(unknown);
        }
      }
    }
    return highest;
  }

  ForcingTest forcing_test() const override { return model_.dynamics.forcing_test(); }

  std::optional<Gap> gap_to_exact(double time, std::span<const Complex> y) override try {
    if (!model_.has_exact) return {};
    FieldValues fields = model_.exact(time);
    Gap gap{time, {}, {}};
    for (std::size_t field = 0; field < fields.size(); ++field) {
      Vector& exact = fields[field];
      gap.size.push_back(size_of_field(exact, grid()));
      const std::span<const double> values = transform().parts(y, field);
      const bool real = values.size() == exact.size();
      for (std::size_t i = 0; i < exact.size(); ++i) {
        exact[i] -= real ? values[i] : Complex(values[2 * i], values[2 * i + 1]);
      }
      gap.difference.push_back(size_of_field(exact, grid()));
    }
    gap.size = with_noise_sources(std::move(gap.size));
    return gap;
  } catch (const InputError&) {
    // The formula has no value at this time.
    return {};
  }

  std::string explain(const Fault& fault) override { return model_.dynamics.explain(fault); }

 private:
  const spectral::Grid& grid() const { return model_.grid(); }

  Complex mean_of(std::span<const Complex> y, std::size_t field) const {
    const std::size_t first = model_.layout().components_before(field) * grid().modes();
    if (grid().kind() == FieldKind::complex) return y[first];
    const bool is_split = model_.layout().components_of(field) == 2;
    return {y[first].real(), is_split ? y[first + grid().modes()].real() : 0};
  }

  FieldSizes with_noise_sources(FieldSizes sizes) const {
    for (std::size_t field = 0; field < sizes.size(); ++field) {
      for (const std::size_t source : noise_sources_[field]) {
        sizes[field].noise_source = std::max(sizes[field].noise_source, sizes[source].largest);
      }
    }
    return sizes;
  }

  FieldTransform& transform() {
    return transform_ ? *transform_ : transform_.emplace(model_.layout());
  }

  std::unique_ptr<Discretization> moved_to(const std::vector<std::size_t>& points, Dealias dealias,
                                           const RunOptions* run) const try {
    Model moved = model_.on_grid(points, dealias);
    if (run != nullptr && fits_ && !fits_(moved, *run)) return nullptr;
    return discretize(std::move(moved), fits_);
  } catch (const InputError&) {
    // Past the limit on points.
    return nullptr;
  }

  Model model_;
  MemoryTest fits_;
  std::vector<std::vector<std::size_t>> noise_sources_ = model_.dynamics.noise_sources();
  double evaluation_seconds_ = detail::evaluation_seconds(model_);
  std::weak_ptr<Nonlinear> shared_nonlinear_;
  std::optional<FieldTransform> transform_;
};

}  // namespace

std::unique_ptr<Discretization> discretize(Model model, MemoryTest fits) {
  return std::make_unique<ModelOnGrid>(std::move(model), std::move(fits));
}

double undealiased_bytes(const Model& model) try {
  if (model.grid().point_share().total < 100'000) return 0;
  std::vector<std::size_t> points = model.grid().shape();
  for (std::size_t& count : points) count = off_beat_points(count, slight_refinement);
  const Model probe = model.on_grid(points, Dealias::none);
  return probe_bytes({probe.layout().unknowns(), probe.dynamics.shape().width}) +
         probe.dynamics.nonlinear_bytes();
} catch (const InputError&) {
  // Past the limit on points, where the check goes without it.
  return 0;
}

std::size_t fast_points(double least) {
  std::size_t best = SIZE_MAX;
  for (std::size_t count : {1, 3, 5, 9}) {
    while (static_cast<double>(count) < least) count *= 2;
    best = std::min(best, count);
  }
  return best;
}

double evaluation_seconds(const Model& model) {
  // Fitted to ERK4 on ZDS at 128 points and on KdV at 512.
  const double seconds_per_butterfly = model.grid().kind() == FieldKind::real ? 1.7e-10 : 3e-10;
  const auto points = static_cast<double>(model.grid().point_share().total);
  // Both have two transforms and one component. The weights cost about as much as a transform.
  const auto passes =
      static_cast<double>(model.dynamics.transforms_per_evaluation() +
                          model.layout().components() * model.dynamics.shape().width);
  return 8e-8 + points * std::log2(points + 1) * seconds_per_butterfly * std::max(passes / 3, 1.0);
}

}  // namespace phistep::detail
