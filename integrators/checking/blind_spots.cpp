#include <phistep/integrators/checking/blind_spots.hpp>
#include <phistep/integrators/detail/functions/block_algebra.hpp>
#include <phistep/integrators/detail/stabilizing/damping_loss.hpp>
#include <phistep/support/arithmetic.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace phistep::detail {
namespace {

/// The solution at its largest, before it was seen to be spoiled.
FieldSizes peak_size(const Record& record) {
  const double spoiled = Errors(record.gaps, 0.1).first_over(1).value_or(INFINITY);
  FieldSizes peak;
  for (const Gap& gap : record.gaps) {
    const bool has_risen =
        std::ranges::any_of(peak, [](FieldSize size) { return size.largest > 0; });
    if (gap.time >= spoiled && has_risen) break;
    peak.resize(gap.size.size());
    for (std::size_t i = 0; i < peak.size(); ++i) {
      peak[i] = {std::max(peak[i].largest, gap.size[i].largest),
                 std::max(peak[i].variation, gap.size[i].variation),
                 std::max(peak[i].noise_source, gap.size[i].noise_source)};
    }
  }
  return peak;
}

/// `size`, with the variation that the solution has at its `peak`.
FieldSizes with_variation_of(const FieldSizes& peak, FieldSizes size) {
  for (std::size_t i = 0; i < size.size(); ++i) size[i].variation = peak[i].variation;
  return size;
}

/// An empty `error` is none.
Bound relative_to(const FieldSizes& error, FieldSizes solution) {
  if (error.empty()) return {};
  solution.resize(error.size());
  for (std::size_t i = 0; i < error.size(); ++i) {
    // A field at rest has no size of its own yet.
    FieldSize& size = solution[i];
    const bool at_rest = size.largest < 1e-14 * size.noise_source;
    size.largest = std::max(at_rest ? size.noise_source : size.largest, error[i].largest);
  }
  const Gap gap{0, error, std::move(solution)};
  const Errors errors(std::span(&gap, 1), spoiling_error);
  return {errors.worst(), errors.worst_in_variation()};
}

void raise_to(Bound& bound, const Bound& other) {
  bound = {std::max(bound.error, other.error),
           std::max(bound.variation_error, other.variation_error)};
}

Vector product_of(const BlockOperator& linear, const Vector& y) {
  Vector product(y.size());
  add_product(1, linear, y.data(), product.data());
  return product;
}

/// Compares N on a grid with N on its undealiased() one. The defect d_k drives an error that
/// saturates at d_k / r_k, r_k being the fastest of the rates |L_k|, |N'| and 1 / duration.
class DefectProbe {
 public:
  DefectProbe(Discretization& space, Discretization& probe, double duration)
      : space_(space),
        probe_(probe),
        ranks_(space.ranks()),
        own_(space.system(true)),
        full_(probe.system(false)),
        spectrum_(full_.linear),
        least_rate_(1 / duration) {
    own_.wavenumbers_squared = std::vector<double>();
    full_.wavenumbers_squared = std::vector<double>();
  }

  FieldSizes error_at(double time, const Vector& y) {
    Vector defect(y.size());
    own_.nonlinear(time, y, defect);
    defect = probe_.embed(space_, defect);
    Vector there = probe_.embed(space_, y);
    Vector slope(there.size());
    full_.nonlinear(time, there, slope);
    if (!is_bounded(slope, ranks_) || !is_bounded(defect, ranks_)) return {};
    const double rounding = 1e-14 * euclidean_norm(slope, ranks_);
    for (std::size_t k = 0; k < slope.size(); ++k) {
      defect[k] -= slope[k];
      if (squared_size(defect[k]) < rounding * rounding) defect[k] = 0;
    }
    const double length = euclidean_norm(defect, ranks_);
    if (length == 0) return {};

    const double rate = std::fmax(least_rate_, rate_along(defect, time, std::move(there), slope));
    const std::span<const Complex> linear = spectrum_.values();
    defect = spectrum_.resolve(defect);
    for (std::size_t k = 0; k < defect.size(); ++k) {
      defect[k] /= std::max(rate, std::sqrt(squared_size(linear[k])));
    }
    return probe_.size_of(spectrum_.superpose(std::move(defect)));
  }

  /// L differs between the grids if its symbol is sampled, as that of a convolution is. Such a
  /// defect keeps time with the mode, and adds up until the mode has decayed or is out of phase.
  FieldSizes linear_error(const Vector& y) {
    Vector defect = probe_.embed(space_, product_of(own_.linear, y));
    const Vector there = probe_.embed(space_, y);
    const Vector slope = product_of(full_.linear, there);
    for (std::size_t k = 0; k < slope.size(); ++k) {
      defect[k] -= slope[k];
      if (squared_size(defect[k]) <= 1e-28 * squared_size(slope[k])) defect[k] = 0;
    }
    if (euclidean_norm(defect, ranks_) == 0) return {};
    const std::span<const Complex> linear = spectrum_.values();
    const Vector amplitudes = spectrum_.resolve(there);
    defect = spectrum_.resolve(defect);
    for (std::size_t k = 0; k < defect.size(); ++k) {
      defect[k] /= std::max(least_rate_, -linear[k].real());
      const double most = 2 * std::abs(amplitudes[k]);
      if (std::abs(defect[k]) > most) defect[k] *= most / std::abs(defect[k]);
    }
    return probe_.size_of(spectrum_.superpose(std::move(defect)));
  }

  /// The modes of `initial` that the grid drops and L amplifies, at the end of the run.
  FieldSizes growth_of_dropped(Vector initial) {
    const std::span<const Complex> linear = spectrum_.values();
    if (ranks_.all(std::ranges::none_of(linear,
                                        [&](Complex rate) { return rate.real() > least_rate_; }))) {
      return {};
    }
    const double rounding = 1e-15 * euclidean_norm(initial, ranks_);
    const Vector kept = probe_.embed(space_, Vector(space_.own_unknowns(), 1.0));
    initial = spectrum_.resolve(initial);
    for (std::size_t k = 0; k < initial.size(); ++k) {
      const double e_folds = linear[k].real() / least_rate_;
      const bool counts = kept[k] == 0.0 && e_folds > 1 && std::abs(initial[k]) > rounding;
      initial[k] *= counts ? std::exp(std::min(e_folds, 200.0)) : 0;
    }
    return probe_.size_of(spectrum_.superpose(std::move(initial)));
  }

 private:
  /// |N'| along `direction`, by a finite difference from N(time, y) = `slope`.
  double rate_along(const Vector& direction, double time, Vector y, const Vector& slope) const {
    const double distance = 1e-6 * euclidean_norm(y, ranks_);
    const double scale = distance / euclidean_norm(direction, ranks_);
    for (std::size_t k = 0; k < y.size(); ++k) y[k] += scale * direction[k];
    Vector change(y.size());
    full_.nonlinear(time, y, change);
    for (std::size_t k = 0; k < y.size(); ++k) change[k] -= slope[k];
    return euclidean_norm(change, ranks_) / distance;
  }

  Discretization& space_;
  Discretization& probe_;
  Ranks ranks_;
  SplitSystem own_;
  SplitSystem full_;
  Spectrum spectrum_;
  double least_rate_;
};

/// Compares `grid` with an undealiased one of at least `points` points, along a run that was made
/// on `space`. Without `along_the_run`, it looks only at the initial value and at the forcing.
void probe_truncation(Discretization& grid, const Discretization& space, const RunOptions& options,
                      const Record& record, std::size_t points, bool along_the_run,
                      BlindSpots& found) try {
  const std::unique_ptr<Discretization> probe = grid.undealiased(points);
  if (!probe) return;
  const Vector initial = grid.initial();
  Vector full_initial = probe->initial();
  const Gap start = gap_between(*probe, 0, full_initial, probe->embed(grid, initial));
  const FieldSizes peak = record.gaps.empty() ? start.size : peak_size(record);
  FieldSizes first = start.size;
  for (std::size_t i = 0; i < first.size(); ++i) {
    first[i].variation = std::max(first[i].variation, peak[i].variation);
  }
  raise_to(found.initial, relative_to(start.difference, first));

  DefectProbe defect(grid, *probe, options.end - options.start);
  const FieldSizes& last = record.gaps.empty() ? start.size : record.gaps.back().size;
  raise_to(found.truncation, relative_to(defect.growth_of_dropped(std::move(full_initial)),
                                         with_variation_of(peak, last)));
  const auto measure = [&](double time, const Vector& y) {
    raise_to(found.truncation, relative_to(defect.error_at(time, y), peak));
    raise_to(found.truncation, relative_to(defect.linear_error(y), peak));
  };
  measure(options.start, initial);
  // What a spoiled solution lacks in resolution says nothing about the true one.
  const double spoiled = Errors(record.gaps, 0.1).first_over(1).value_or(INFINITY);
  const std::size_t stride = record.kept.size() / 24 + 1;
  for (std::size_t i = along_the_run ? record.kept.size() : 0; i > 0; i -= std::min(i, stride)) {
    const Sample& sample = record.kept[i - 1];
    if (sample.time < spoiled) measure(sample.time, grid.embed(space, sample.state));
  }
  // A forcing may act on the missing modes at times for which no solution was kept.
  if (grid.forcing_test() && (!along_the_run || record.kept.size() < record.gaps.size())) {
    const std::size_t apart = std::max<std::size_t>(3, record.gaps.size() / 24);
    for (std::size_t i = 1; i < record.gaps.size(); i += apart) {
      measure(record.gaps[i].time, initial);
    }
  }
} catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
  // A formula is not finite at a point of the other grid.
}

/// A bump in a formula may lie between the points of two coarse grids, so the formulas are also
/// seen on at least `points` points. Fills `initial` and `truncation`.
BlindSpots measure_truncation(Discretization& grid, const Discretization& space,
                              const RunOptions& options, const Record& record,
                              std::size_t points = 12'000) {
  BlindSpots found;
  probe_truncation(grid, space, options, record, 0, true, found);
  probe_truncation(grid, space, options, record, points, false, found);
  return found;
}

/// Bisects the steps from `first` to `last`. Beyond `tests_left` tests the forcing is periodic, in
/// effect, and the companion would show it.
std::optional<double> first_missed_step(const std::function<bool(double, double)>& resolves,
                                        const RunOptions& options, std::size_t first,
                                        std::size_t last, int& tests_left) {
  const auto time = [&](std::size_t step) {
    return options.start + (options.end - options.start) * static_cast<double>(step) /
                               static_cast<double>(fixed_step_count(options));
  };
  if (--tests_left < 0 || resolves(time(first), time(last))) return {};
  if (last - first == 1) return time(first);
  const std::size_t middle = (first + last) / 2;
  const auto early = first_missed_step(resolves, options, first, middle, tests_left);
  return early ? early : first_missed_step(resolves, options, middle, last, tests_left);
}

Bound damped_away(Discretization& space, const RunOptions& options, const RunResult& result,
                  const Record& record) {
  const Method& method = options.method;
  const Stabilizer& stabilizer = result.stabilizer;
  if ((method.exponential && stabilizer.amount() == 0) || result.steps == 0) return {};
  const SplitSystem system = space.system(true);
  Spectrum spectrum(system.linear);
  // An adaptive step is taken in two halves.
  const double step_size = result.step_size / (options.tolerance > 0 ? 2 : 1);
  const Vector loss = damping_loss(system, spectrum, method, stabilizer, space.initial(),
                                   {options.start, options.end, step_size});
  return relative_to(space.size_of(loss), peak_size(record));
}

}  // namespace

BlindSpots find_blind_spots(Discretization& space, const RunOptions& options,
                            const RunResult& result, const Record& record) {
  BlindSpots found = measure_truncation(space, space, options, record);
  found.damping = damped_away(space, options, result, record);
  if (const ForcingTest resolves = space.forcing_test(); resolves && options.tolerance == 0) {
    found.forcing_missed = first_unresolved_step(resolves, options, false);
    found.forcing_is_rough = first_unresolved_step(resolves, options, true).has_value();
  }
  return found;
}

double probe_bytes(const SystemShape& shape) {
  // A state, two slopes, a defect, and the modes and values of what is being measured.
  return shape.system_bytes() + Spectrum::bytes(shape) + 7 * shape.vector_bytes();
}

Bound truncation_left(Discretization& finer, const Discretization& space, const RunOptions& options,
                      const Record& record) {
  BlindSpots found = measure_truncation(finer, space, options, record);
  raise_to(found.truncation, found.initial);
  return found.truncation;
}

Bound truncation_at_start(Discretization& space, const RunOptions& options, std::size_t points) {
  BlindSpots found = measure_truncation(space, space, options, {}, points);
  raise_to(found.truncation, found.initial);
  return found.truncation;
}

std::optional<double> first_unresolved_step(const ForcingTest& resolves, const RunOptions& options,
                                            bool smooth) {
  int tests_left = 20'000;
  return first_missed_step([&](double from, double to) { return resolves(from, to, smooth); },
                           options, 0, fixed_step_count(options), tests_left);
}

}  // namespace phistep::detail
