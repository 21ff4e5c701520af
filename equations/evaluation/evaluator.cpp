#include <phistep/equations/evaluation/evaluator.hpp>
#include <phistep/equations/expressions/print.hpp>
#include <phistep/equations/expressions/sample.hpp>
#include <phistep/support/pack.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/thread_team.hpp>

#include <algorithm>

namespace phistep::detail::equations {
namespace {

Values as_grid_values(const Vector& field, bool real) {
  Values values;
  values.reserve(real ? field.size() : 2 * field.size());
  for (const Complex value : field) {
    values.push_back(value.real());
    if (!real) values.push_back(value.imag());
  }
  return values;
}

AlignedVector<Complex> multiplier_of(const std::vector<Monomial>& symbol, const Grid& grid) {
  if (symbol.size() == 1 && symbol[0].coefficient == 1.0 && symbol[0].order == Order{}) {
    return {};
  }
  const Vector multiplier = symbol_of(symbol, grid);
  return {multiplier.begin(), multiplier.end()};
}

}  // namespace

Evaluator::Evaluator(const TransformPlan& plan, const Grid& grid, const std::string& origin)
    : transform_(grid),
      points_(grid.points()),
      modes_(grid.modes()),
      arrays_(plan.arrays),
      spectra_(plan.spectra),
      output_(grid.values()) {
  const auto sampled = [&](const Expression& field) {
    return sample(field, grid, 0, origin + quote(readable_text(field)));
  };
  for (const Sampling& step : plan.samplings) {
    arrays_[step.array] = as_grid_values(sampled(step.field), step.field->real);
  }
  for (const Forcing& step : plan.forcings) {
    const Vector modes = transform_.modes(sampled(step.field));
    spectra_[step.spectrum].assign(modes.begin(), modes.end());
  }
  for (const auto& step : plan.transforms) {
    if (const auto* synthesis = std::get_if<Synthesis>(&step)) {
      steps_.emplace_back(ToGrid{summands_of(synthesis->parts, grid), synthesis->array});
      arrays_[synthesis->array] = Values(grid.values());
    } else {
      const auto& analysis = std::get<Analysis>(step);
      steps_.emplace_back(ToModes{analysis.program, analysis.spectrum});
    }
  }
  if (const auto* parts = std::get_if<std::vector<SpectralTerm>>(&plan.result)) {
    result_ = summands_of(*parts, grid);
    fuse_last_transform();
  } else {
    value_program_ = std::get<PointwiseProgram>(plan.result);
  }
  for (const auto& step : std::span(steps_).first(steps_.size() - (fused_ ? 1 : 0))) {
    if (const auto* forward = std::get_if<ToModes>(&step)) {
      spectra_[forward->spectrum].resize(grid.modes());
    } else if (!is_plain(std::get<ToGrid>(step))) {
      spectra_[0].resize(grid.modes());
    }
  }
}

std::vector<Evaluator::Summand> Evaluator::summands_of(const std::vector<SpectralTerm>& parts,
                                                       const Grid& grid) {
  std::vector<Summand> summands;
  summands.reserve(parts.size());
  for (const SpectralTerm& part : parts) {
    summands.push_back({part.spectrum, multiplier_of(part.symbol, grid),
                        is_number(part.factor, 1) ? nullptr : part.factor});
  }
  return summands;
}

bool Evaluator::is_plain(const ToGrid& step) {
  if (step.summands.size() != 1) return false;
  const Summand& only = step.summands[0];
  return only.spectrum == 0 && only.multiplier.empty() && !only.factor;
}

void Evaluator::fuse_last_transform() {
  const auto* last = steps_.empty() ? nullptr : std::get_if<ToModes>(&steps_.back());
  if (last == nullptr) return;
  const auto others = std::stable_partition(result_.begin(), result_.end(), [&](const auto& part) {
    return part.spectrum == last->spectrum;
  });
  fused_ = others - result_.begin() == 1 && !result_[0].factor;
}

void Evaluator::operator()(double t, std::span<const Complex> u, std::span<Complex> out) {
  if (u.size() != modes_ || out.size() != modes_) {
    throw InputError("N is for another number of modes");
  }
  if (!fused_) {
    run_transforms(t, u, steps_.size());
    return add_up(result_, t, u, out, true);
  }
  run_transforms(t, u, steps_.size() - 1);
  std::get<ToModes>(steps_.back()).program.run(t, arrays_, points_, output_);
  const AlignedVector<Complex>& multiplier = result_[0].multiplier;
  transform_.to_modes(output_.data(), multiplier.empty() ? nullptr : multiplier.data(), out.data());
  if (result_.size() > 1) add_up(std::span(result_).subspan(1), t, u, out, false);
}

std::vector<double> Evaluator::values(double t, std::span<const Complex> u) {
  run_transforms(t, u, steps_.size());
  value_program_.value().run(t, arrays_, points_, output_);
  return {output_.data(), output_.data() + points_};
}

void Evaluator::run_transforms(double t, std::span<const Complex> u, std::size_t count) {
  for (auto& step : std::span(steps_).first(count)) {
    if (auto* forward = std::get_if<ToModes>(&step)) {
      forward->program.run(t, arrays_, points_, output_);
      transform_.to_modes(output_.data(), nullptr, spectra_[forward->spectrum].data());
    } else {
      to_grid(std::get<ToGrid>(step), t, u);
    }
  }
}

void Evaluator::to_grid(const ToGrid& step, double t, std::span<const Complex> u) {
  if (is_plain(step)) return transform_.to_grid(u.data(), arrays_[step.array].data());
  add_up(step.summands, t, u, spectra_[0], true);
  transform_.to_grid(spectra_[0].data(), arrays_[step.array].data());
}

void Evaluator::add_up(std::span<const Summand> summands, double t, std::span<const Complex> u,
                       std::span<Complex> out, bool overwrite) const {
  if (summands.empty() && overwrite) std::fill(out.begin(), out.end(), 0);
  for (const Summand& summand : summands) {
    const Complex* modes = summand.spectrum == 0 ? u.data() : spectra_[summand.spectrum].data();
    const Complex* multiplier = summand.multiplier.empty() ? nullptr : summand.multiplier.data();
    const bool varies = summand.factor != nullptr;
    const Complex factor = varies ? value_at(summand.factor, {.t = t}) : 1;
    const auto add = [=, total = out.data()](auto pack, std::size_t mode) {
      auto term = pack.load(modes + mode);
      if (multiplier != nullptr) term = times(pack.load(multiplier + mode), term);
      if (varies) term = times(pack.all(factor.real(), factor.imag()), term);
      (overwrite ? term : term + pack.load(total + mode)).store(total + mode);
    };
    share_out(out.size(), sharing_grain,
              [&](std::size_t begin, std::size_t end, unsigned) { for_packs(begin, end, add); });
    overwrite = false;
  }
}

}  // namespace phistep::detail::equations
