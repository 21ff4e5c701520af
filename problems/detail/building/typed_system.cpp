#include <phistep/equations/analysis/coupling.hpp>
#include <phistep/equations/analysis/split.hpp>
#include <phistep/equations/analysis/time_scales.hpp>
#include <phistep/equations/evaluation/evaluator.hpp>
#include <phistep/equations/evaluation/not_finite.hpp>
#include <phistep/equations/expressions/print.hpp>
#include <phistep/equations/expressions/real_parts.hpp>
#include <phistep/integrators/checking/errors.hpp>
#include <phistep/problems/detail/building/typed_system.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/vectors.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace phistep::detail::file {
namespace {

using equations::Components;
using equations::Expression;
using equations::SymbolMatrix;

SymbolMatrix times(double factor, SymbolMatrix matrix) {
  for (auto& row : matrix) {
    for (equations::Symbol& symbol : row) {
      for (equations::SymbolTerm& term : symbol) term.coefficient *= factor;
    }
  }
  return matrix;
}

bool is_diagonal(const SymbolMatrix& matrix) {
  for (std::size_t row = 0; row < matrix.size(); ++row) {
    for (std::size_t column = 0; column < matrix.size(); ++column) {
      if (row != column && !matrix[row][column].empty()) return false;
    }
  }
  return true;
}

/// The size of the largest coefficient among the derivatives of the highest order.
double leading_coefficient_of(const SymbolMatrix& matrix) {
  std::pair<int, double> leading{0, 0};
  for (const auto& row : matrix) {
    for (const equations::Symbol& symbol : row) {
      for (const equations::SymbolTerm& term : symbol) {
        leading = std::max(leading, {std::accumulate(term.order.begin(), term.order.end(), 0),
                                     std::abs(term.coefficient)});
      }
    }
  }
  return leading.second;
}

/// Along an axis in which L is even, the modes m and -m have equal blocks.
double distinct_share_of(const SymbolMatrix& matrix, const spectral::Grid& grid) {
  double share = 1;
  for (std::size_t axis = 0; axis < grid.axes().size(); ++axis) {
    const auto is_even = [axis](const equations::Symbol& symbol) {
      return std::ranges::all_of(symbol, [axis](const equations::SymbolTerm& term) {
        return term.multipliers.empty() && term.order[axis] % 2 == 0;
      });
    };
    const bool even = std::ranges::all_of(
        matrix, [&](const auto& row) { return std::ranges::all_of(row, is_even); });
    const auto along =
        grid.axis_modes(axis, axis + 1 == grid.axes().size() ? grid.kind() : FieldKind::complex);
    if (even) share *= static_cast<double>(along.nonnegative) / static_cast<double>(along.count());
  }
  // The halved slices of a real field add some distinct blocks.
  return share < 0.9 * most_distinct_share ? share : 1;
}

SplitSystem split_system(const SymbolMatrix& matrix, const spectral::Grid& grid,
                         Nonlinear nonlinear) {
  equations::SymbolEvaluator symbols(grid);
  const std::size_t width = matrix.size();
  const std::size_t modes = grid.modes();
  const bool diagonal = is_diagonal(matrix);
  BlockOperator linear = diagonal ? BlockOperator(1, width * modes) : BlockOperator(width, modes);
  for (std::size_t row = 0; row < width; ++row) {
    for (std::size_t column = 0; column < width; ++column) {
      if (matrix[row][column].empty()) continue;
      const std::size_t first = (diagonal ? row : column * width + row) * modes;
      std::ranges::copy(symbols.on_modes(matrix[row][column]),
                        linear.entries().subspan(first).begin());
    }
  }
  std::vector<double> squares = wavenumbers_squared(grid);
  squares.resize(linear.blocks());
  for (std::size_t block = modes; block < squares.size(); ++block) {
    squares[block] = squares[block - modes];
  }
  return to_split_system(BlockSystem{std::move(linear), std::move(nonlinear), std::move(squares),
                                     leading_coefficient_of(matrix)});
}

Vector applied(const SymbolMatrix& matrix, const spectral::Grid& grid, const Vector& solution) {
  equations::SymbolEvaluator symbols(grid);
  const std::size_t modes = grid.modes();
  Vector result(matrix.size() * modes);
  for (std::size_t row = 0; row < matrix.size(); ++row) {
    for (std::size_t column = 0; column < matrix[row].size(); ++column) {
      if (matrix[row][column].empty()) continue;
      const Vector symbol = symbols.on_modes(matrix[row][column]);
      for (std::size_t k = 0; k < modes; ++k) {
        result[row * modes + k] += symbol[k] * solution[column * modes + k];
      }
    }
  }
  return result;
}

/// A component at rest stays so if all that it would gain is the rounding of the others. The error
/// check would take that for an initial value, and one that no grid resolves.
Vector projected_start(const SymbolMatrix& projection, const spectral::Grid& grid,
                       const Vector& y) {
  Vector result = applied(projection, grid, y);
  const double rounding = 1e-14 * largest_size(y, grid.ranks());
  for (std::size_t row = 0; row < projection.size(); ++row) {
    const std::size_t first = row * grid.modes();
    const std::span<Complex> component = std::span(result).subspan(first, grid.modes());
    if (largest_size(std::span(y).subspan(first, grid.modes()), grid.ranks()) == 0 &&
        largest_size(component, grid.ranks()) < rounding) {
      std::ranges::fill(component, 0);
    }
  }
  return result;
}

bool is_local(const Components& components) {
  bool has_multiplier = false;
  for (const Expression& part : components.nonlinear()) {
    equations::for_each_node(part, [&](const Expression& node) {
      has_multiplier = has_multiplier || node->multiplier != nullptr;
    });
  }
  return !has_multiplier;
}

/// In s = -t, y' = -Ly - N(-s, y).
Nonlinear reversed(equations::Evaluator evaluator) {
  return [evaluator = std::move(evaluator)](double time, std::span<const Complex> y,
                                            std::span<Complex> out) mutable {
    evaluator(-time, y, out);
    for (Complex& value : out) value = -value;
  };
}

std::vector<std::string> notes_on(const Components& components, const spectral::Grid& grid) {
  equations::SymbolEvaluator symbols(grid);
  for (const Expression& rate : components.system().rates) {
    equations::for_each_node(rate, [&](const Expression& node) {
      if (node->multiplier) symbols.on_modes({{1, {}, {node->multiplier}}});
    });
  }
  const std::set<std::string> notes = symbols.notes();
  return {notes.begin(), notes.end()};
}

std::optional<ScalarForm> scalar_form_of(const Components& components, const Model& model) {
  const equations::Symbol& symbol = components.linear()[0][0];
  if (components.names().size() > 1 || model.grid().axes().size() > 2 || model.time_sign < 0 ||
      model.project || !equations::is_polynomial(symbol)) {
    return {};
  }
  const equations::Split split = equations::split_terms(components.system().rates[0]);
  ScalarForm form{
      {}, equations::readable_text(split.linear), equations::readable_text(split.nonlinear)};
  for (const equations::SymbolTerm& term : symbol) {
    form.linear.push_back({term.coefficient, {term.order[0], term.order[1]}});
  }
  return form;
}

double largest_of(const FieldValues& fields, const Ranks& ranks) {
  double largest = 0;
  for (const Vector& values : fields) largest = std::max(largest, largest_size(values, ranks));
  return largest;
}

double largest_change(const FieldValues& before, const FieldValues& after, const Ranks& ranks) {
  double largest = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    largest = std::max(largest, largest_difference(before[i], after[i], ranks));
  }
  return largest;
}

/// How far the constraint moves the start, relative to the fields that it moves.
std::optional<std::string> check_constraint(const Model& model, const std::string& origin) {
  const Ranks& ranks = model.grid().ranks();
  const FieldValues given = model.initial_values();
  FieldTransform transform(model.layout);
  Vector solution = transform.solution(given);
  const FieldValues before = transform.values(solution);
  model.project(solution);
  const FieldValues after = transform.values(solution);
  FieldValues moved;
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (largest_difference(before[i], after[i], ranks) > 1e-14 * largest_size(before[i], ranks)) {
      moved.push_back(before[i]);
    }
  }
  const double change = largest_change(before, after, ranks);
  if (change <= 1e-13 * largest_of(before, ranks)) return {};
  const double share = change / std::max(largest_of(moved, ranks), change);
  // Aliasing alone takes a start that is not resolved off the constraint.
  FieldTransform coarser(
      {model.grid().with(model.grid().kind(), Dealias::two_thirds), model.layout.fields});
  const double unresolved = largest_change(given, coarser.values(coarser.solution(given)), ranks);
  if (share > spoiling_error && change > 10 * unresolved) {
    throw InputError(
        fmt::format("{}the initial value violates this constraint by {:.2g} of its size; a flow "
                    "without divergence "
                    "is u = (f)_y and v = -(f)_x for any f",
                    origin, share));
  }
  if (share < 1e-6) return {};
  return fmt::format(
      "the initial value misses the constraint by {:.2g} of its size, and is projected onto it",
      share);
}

/// Whether N vanishes in the modes where the operator on the time derivative does. It must do so
/// for any solution, so `y` is disturbed first.
bool is_solvable(const Model& model, const Components& components, Vector y) {
  const spectral::Grid& grid = model.grid();
  const Ranks& ranks = grid.ranks();
  const double largest = largest_size(y, ranks);
  const double size = largest > 0 ? largest : 1;
  for (std::size_t first = 0; ranks.is_leader() && first < y.size(); first += grid.modes()) {
    y[first] += size / 7;
    y[first + std::min<std::size_t>(1, grid.modes() - 1)] += size / 11;
  }
  Vector result(y.size());
  model.make_nonlinear()(model.defaults.start, y, result);
  const double threshold = 1e-6 * std::max(size, largest_size(result, ranks));
  for (const Expression& condition : components.system().nonlinear_conditions) {
    const Expression whole = components.translated(condition);
    std::vector<Expression> parts(components.names().size(), equations::number(0));
    const bool is_split = !whole->real && components.kind() == FieldKind::real;
    parts.back() = is_split ? equations::imaginary_part(whole) : parts.back();
    parts.front() = is_split ? equations::real_part(whole) : whole;
    equations::Evaluator(equations::plan_modes(parts, components.names(), grid), grid, "")(
        model.shown(model.defaults.start), y, result);
    if (largest_size(result, ranks) > threshold) return false;
  }
  return true;
}

std::vector<std::vector<std::size_t>> noise_sources_of(const equations::FirstOrderSystem& system) {
  const std::size_t count = system.fields.size();
  equations::Coupling depends(count, std::vector<bool>(count));
  for (std::size_t row = 0; row < count; ++row) {
    for (std::size_t column = 0; column < count; ++column) {
      depends[row][column] = equations::has_field(system.rates[row], [&](const Expression& field) {
        return field->text == system.fields[column]->text;
      });
    }
  }
  depends = equations::closure_of(depends);
  std::vector<std::vector<std::size_t>> sources(count);
  for (std::size_t row = 0; row < count; ++row) {
    const auto is_forcing = [](const Expression& term) {
      return !equations::depends_on(term, equations::var_u) &&
             term->kind != equations::Kind::number;
    };
    if (std::ranges::any_of(equations::terms_of(system.rates[row]), is_forcing)) continue;
    for (std::size_t column = 0; column < count; ++column) {
      if (column != row && depends[row][column]) sources[row].push_back(column);
    }
  }
  return sources;
}

}  // namespace

Layout layout_of(const Components& components, std::vector<Axis> axes, Dealias dealias,
                 const Ranks& ranks) {
  Layout layout{{std::move(axes), components.kind(), dealias, ranks}, {}};
  for (const Expression& field : components.system().fields) {
    layout.fields.push_back({field->text, field->real ? FieldKind::real : FieldKind::complex});
  }
  return layout;
}

void require_well_posed(const Components& components, const spectral::Grid& grid,
                        double time_sign) {
  if (!equations::is_ill_posed(times(time_sign, components.linear()), grid)) return;
  const equations::FirstOrderSystem& system = components.system();
  if (time_sign < 0 && !equations::is_ill_posed(components.linear(), grid)) {
    throw equations::EquationError(system.origins[0],
                                   "the equation damps short waves, so backward in time it is "
                                   "ill-posed; its time must end after it starts");
  }
  const equations::Split split = equations::split_terms(system.rates[0]);
  const bool is_plain =
      system.fields.size() == 1 && equations::is_polynomial(components.linear()[0][0]);
  throw equations::EquationError(
      system.origins[0],
      fmt::format("the {} is ill-posed: under its linear part{}, short waves grow without bound; "
                  "check the signs",
                  system.origins.back() == system.origins[0] ? "equation" : "system",
                  is_plain ? ' ' + quote(equations::readable_text(split.linear)) : ""));
}

void add_equations(Model& model, const SharedComponents& components, const std::string& origin) {
  const spectral::Grid grid = model.grid();
  const double sign = model.time_sign;
  const SymbolMatrix linear = times(sign, components->linear());
  model.with_linear = [linear, grid, share = model.layout.share(),
                       is_local = is_local(*components)](Nonlinear nonlinear) {
    SplitSystem system = split_system(linear, grid, std::move(nonlinear));
    system.nonlinear_is_local = is_local;
    system.share = share;
    return system;
  };
  model.width = is_diagonal(linear) ? 1 : linear.size();
  model.distinct_share = distinct_share_of(linear, grid);

  const equations::TransformPlan plan =
      equations::plan_modes(components->nonlinear(), components->names(), grid);
  model.make_nonlinear = [plan, grid, origin, sign] {
    equations::Evaluator evaluator(plan, grid, origin);
    return sign > 0 ? Nonlinear(std::move(evaluator)) : reversed(std::move(evaluator));
  };
  model.nonlinear_bytes = equations::Evaluator::bytes(plan, grid);
  model.transforms = plan.transform_count();

  if (const auto& projected = components->system().projected; !projected.empty()) {
    model.project = [projection = components->as_matrix(projected), grid](Vector& y) {
      y = projected_start(projection, grid, y);
    };
  }
  model.resolves_forcing = equations::forcing_test(components->nonlinear(), grid,
                                                   model.defaults.end - model.defaults.start);
  if (model.resolves_forcing && sign < 0) {
    model.resolves_forcing = [forward = model.resolves_forcing](double from, double to,
                                                                bool smooth) {
      return forward(-to, -from, smooth);
    };
  }
  model.explain = [components, grid, sign](const Fault& fault) {
    std::string text;
    for (const Expression& part : components->nonlinear()) {
      if (text.empty()) {
        text = equations::trace_not_finite(part, components->names(), grid, sign * fault.time,
                                           fault.state);
      }
    }
    return text;
  };
  model.noise_sources = noise_sources_of(components->system());
  model.lines = components->system().lines;
  model.notes = [components, grid] { return notes_on(*components, grid); };
  model.scalar_form = scalar_form_of(*components, model);
}

std::vector<std::string> check_against_equations(const Model& model, const Components& components,
                                                 const std::string& origin) {
  std::vector<std::string> lines;
  if (const auto line = model.project ? check_constraint(model, origin) : std::nullopt) {
    lines.push_back(*line);
  }
  const std::vector<Expression>& conditions = components.system().conditions;
  if (conditions.empty()) return lines;
  const Vector start = model.initial();
  if (largest_size(applied(components.as_matrix(conditions), model.grid(), start),
                   model.grid().ranks()) > 1e-6 * largest_size(start, model.grid().ranks())) {
    lines.emplace_back(
        "the initial value does not satisfy the equation in the modes where that leaves the time "
        "derivative open; "
        "those modes are kept as they start");
  }
  if (!is_solvable(model, components, start)) {
    lines.emplace_back(
        "N does not vanish in the modes where the equation leaves the time derivative open, so the "
        "result solves it only with that part of N dropped");
  }
  return lines;
}

}  // namespace phistep::detail::file
