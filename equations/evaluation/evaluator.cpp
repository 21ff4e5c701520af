#include <phistep/equations/evaluation/evaluator.hpp>
#include <phistep/equations/expressions/print.hpp>
#include <phistep/equations/expressions/sample.hpp>
#include <phistep/support/pack.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/thread_team.hpp>

#include <algorithm>
#include <utility>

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

AlignedVector<Complex> multiplier_of(const Symbol& symbol, SymbolEvaluator& symbols) {
  if (symbol.size() == 1 && symbol[0].coefficient == 1.0 && symbol[0].order == Order{} &&
      is_polynomial(symbol)) {
    return {};
  }
  const Vector multiplier = symbols.on_modes(symbol);
  return {multiplier.begin(), multiplier.end()};
}

/// The sums of the entries at even and at odd places. Halving keeps the rounding like a
/// transform's.
Complex paired_sum(std::span<const double> values) {
  if (values.size() > 512) {
    const std::size_t half = values.size() / 4 * 2;
    return paired_sum(values.first(half)) + paired_sum(values.subspan(half));
  }
  Complex total = values.size() % 2 == 1 ? values.back() : 0;
  for (std::size_t i = 0; i + 1 < values.size(); i += 2) total += Complex(values[i], values[i + 1]);
  return total;
}

}  // namespace

Evaluator::Evaluator(const TransformPlan& plan, const Grid& grid, const std::string& origin)
    : transform_(grid),
      points_(grid.points()),
      modes_(grid.modes()),
      components_(plan.components),
      value_program_(plan.values),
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
  {
    SymbolEvaluator symbols(grid);
    for (const auto& step : plan.transforms) {
      if (const auto* synthesis = std::get_if<Synthesis>(&step)) {
        steps_.emplace_back(
            ToGrid{summands_of(synthesis->parts, symbols), synthesis->array, synthesis->mean_only});
      } else {
        const auto& analysis = std::get<Analysis>(step);
        steps_.emplace_back(ToModes{analysis.program, analysis.spectrum, analysis.mean_only});
      }
    }
    for (const auto& parts : plan.results) results_.push_back({summands_of(parts, symbols)});
  }
  for (auto& step : steps_) {
    if (auto* forward = std::get_if<ToModes>(&step)) {
      write_straight_to_result(*forward);
      if (!forward->component) spectra_[forward->spectrum].resize(modes_);
    } else {
      arrays_[std::get<ToGrid>(step).array].resize(grid.values());
      if (!is_plain(std::get<ToGrid>(step))) sum_.resize(modes_);
    }
  }
}

std::vector<Evaluator::Summand> Evaluator::summands_of(const std::vector<SpectralTerm>& parts,
                                                       SymbolEvaluator& symbols) {
  std::vector<Summand> summands;
  summands.reserve(parts.size());
  for (const SpectralTerm& part : parts) {
    summands.push_back({part.spectrum, multiplier_of(part.symbol, symbols),
                        is_number(part.factor, 1) ? nullptr : part.factor});
  }
  return summands;
}

bool Evaluator::is_plain(const ToGrid& step) {
  return step.summands.size() == 1 && step.summands[0].multiplier.empty() &&
         !step.summands[0].factor;
}

void Evaluator::write_straight_to_result(ToModes& step) {
  std::ptrdiff_t uses = 0;
  for (const auto& other : steps_) {
    if (const auto* back = std::get_if<ToGrid>(&other)) {
      uses += std::ranges::count(back->summands, step.spectrum, &Summand::spectrum);
    }
  }
  for (const Remainder& result : results_) {
    uses += std::ranges::count(result.summands, step.spectrum, &Summand::spectrum);
  }
  for (std::size_t component = 0; component < results_.size() && uses == 1 && !step.mean_only;
       ++component) {
    Remainder& result = results_[component];
    const auto use = std::ranges::find(result.summands, step.spectrum, &Summand::spectrum);
    if (use == result.summands.end() || use->factor || result.is_begun) continue;
    step.component = component;
    step.multiplier = std::move(use->multiplier);
    result.summands.erase(use);
    result.is_begun = true;
  }
}

void Evaluator::operator()(double t, std::span<const Complex> u, std::span<Complex> out) {
  if (u.size() != components_ * modes_ || out.size() != u.size()) {
    throw InputError("N is for another number of modes");
  }
  run_transforms(t, u.data(), out.data());
  for (const Remainder& result : results_) {
    if (!result.is_begun || !result.summands.empty()) {
      add_up(result.summands, t, u.data(), out.first(modes_), !result.is_begun);
    }
    out = out.subspan(modes_);
  }
}

std::vector<double> Evaluator::values(double t, std::span<const Complex> u) {
  if (u.size() != components_ * modes_) {
    throw InputError("the solution has another number of modes");
  }
  run_transforms(t, u.data(), nullptr);
  value_program_.value().run(t, arrays_, points_, output_);
  return {output_.data(), output_.data() + points_};
}

void Evaluator::run_transforms(double t, const Complex* u, Complex* out) {
  for (auto& step : steps_) {
    if (auto* forward = std::get_if<ToModes>(&step)) {
      to_modes(*forward, t, out);
    } else {
      to_grid(std::get<ToGrid>(step), t, u);
    }
  }
}

void Evaluator::to_modes(ToModes& step, double t, Complex* out) {
  step.program.run(t, arrays_, points_, output_);
  Complex* const modes =
      step.component ? out + *step.component * modes_ : spectra_[step.spectrum].data();
  if (!step.mean_only) {
    return transform_.to_modes(output_.data(),
                               step.multiplier.empty() ? nullptr : step.multiplier.data(), modes);
  }
  const Complex mean = paired_sum(output_) / static_cast<double>(points_);
  modes[0] = output_.size() == points_ ? mean.real() + mean.imag() : mean;
}

void Evaluator::to_grid(const ToGrid& step, double t, const Complex* u) {
  Values& values = arrays_[step.array];
  if (is_plain(step)) {
    return transform_.to_grid(modes_of(step.summands[0].spectrum, u), values.data());
  }
  add_up(step.summands, t, u, std::span(sum_).first(step.mean_only ? 1 : modes_), true);
  if (!step.mean_only) return transform_.to_grid(sum_.data(), values.data());
  std::ranges::fill(values, sum_[0].real());
  for (std::size_t i = 1; values.size() > points_ && i < values.size(); i += 2) {
    values[i] = sum_[0].imag();
  }
}

void Evaluator::add_up(std::span<const Summand> summands, double t, const Complex* u,
                       std::span<Complex> out, bool overwrite) const {
  if (summands.empty() && overwrite) std::fill(out.begin(), out.end(), 0);
  for (const Summand& summand : summands) {
    const Complex* modes = modes_of(summand.spectrum, u);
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
