#include <phistep/equations/analysis/split.hpp>
#include <phistep/equations/analysis/time_scales.hpp>
#include <phistep/equations/evaluation/evaluator.hpp>
#include <phistep/equations/evaluation/not_finite.hpp>
#include <phistep/equations/expressions/print.hpp>
#include <phistep/equations/parsing/parse.hpp>
#include <phistep/integrators/stabilizer.hpp>
#include <phistep/problems/detail/file/document.hpp>
#include <phistep/problems/detail/file/grid_data.hpp>
#include <phistep/problems/detail/file/initial_value.hpp>
#include <phistep/problems/detail/settings.hpp>
#include <phistep/problems/internal/problem_file.hpp>
#include <phistep/problems/internal/spectral_types.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace phistep::detail::file {
namespace {

using equations::Expression;

constexpr std::size_t default_steps = 1000;
/// Where the search for a grid begins.
constexpr std::size_t first_points = 16;
constexpr double max_count = 1e15;
constexpr unsigned space = equations::var_x | equations::var_y;
constexpr unsigned space_and_time = space | equations::var_t;

/// Gives meaning to the entries of a document.
class ProblemBuilder {
 public:
  ProblemBuilder(std::istream& input, const std::filesystem::path& path, ProblemSettings settings,
                 Points points)
      : path_(path),
        source_(input, path.string()),
        settings_(std::move(settings)),
        document_(read_document(source_)) {
    if (points_are_open() && (points == Points::required || starts_from_file())) {
      source_.fail({}, fmt::format("the key 'points' is missing, as in points = 256{}",
                                   starts_from_file() ? "" : "; solve --accuracy chooses them"));
    }
    read_parameters();
    axes_ = apply_points(read_axes(), settings_);
    dealias_ = read_dealias();
    defaults_ = read_defaults();
    if (document_.exact) exact_ = field_formula(*document_.exact, "the exact solution");
    initial_ = read_initial(Grid(axes_, FieldKind::real, dealias_));
    // The field stays real if it starts so and the equation gives a real u a real u_t.
    if (!initial_->is_real() || !read_rate()->real) field_ = FieldKind::complex;
    rate_ = read_rate();
    split_ = blame(document_.equation, [&] { return equations::split_terms(rate_); });
  }

  static Definition define(const std::shared_ptr<const ProblemBuilder>& self) {
    Definition definition{self->build(self->axes_, self->dealias_),
                          [self](const std::vector<std::size_t>& points, Dealias dealias) {
                            return self->build(apply_points(self->axes_, {points}), dealias);
                          }};
    const Expression& nonlinear = self->split_.nonlinear;
    definition.resolves_forcing =
        equations::forcing_test(nonlinear, to_spectral(definition.problem.grid),
                                self->defaults_.end - self->defaults_.start);
    definition.explain = [nonlinear](const Grid& grid, const Fault& fault) {
      return equations::trace_not_finite(nonlinear, to_spectral(grid), fault.time, fault.state);
    };
    definition.points_open = self->points_are_open();
    definition.steps_open = !self->document_.steps;
    definition.method_open = !self->document_.method;
    return definition;
  }

 private:
  Problem build(const std::vector<Axis>& axes, Dealias dealias) const {
    const Grid grid(axes, field_, dealias);
    const InitialValue& initial = *initial_;
    const std::optional<FieldFormula>& exact = exact_;
    Problem problem{.name = path_.stem().string(),
                    .description = read_description(),
                    .grid = grid,
                    .defaults = defaults_,
                    .parameters = parameters_};
    problem.fingerprint = "u_t = " + rate_->text + "; initial = " + initial.fingerprint();
    if (!initial.path().empty()) problem.files.push_back(initial.path());
    problem.initial = [=] { return initial.values(grid); };
    problem.warnings = [=] { return initial.warnings(grid, exact); };
    if (exact) {
      problem.exact = [=](double t) { return exact->values(grid, t); };
      problem.fingerprint += "; exact = " + exact->expression->text;
    }
    blame(document_.equation, [&] { add_equation(problem); });
    for (const NamedEntry& invariant : document_.invariants) add_invariant(invariant, problem);
    for (const Axis& axis : axes) {
      problem.fingerprint += fmt::format("; [{}, {}) / {}", axis.lower, axis.upper, axis.points);
    }
    problem.fingerprint +=
        fmt::format("; dealias {}; from t = {}", static_cast<int>(dealias), defaults_.start);
    return problem;
  }

  bool points_are_open() const { return document_.points.empty() && settings_.points.empty(); }
  const Entry& initial_entry() const {
    return document_.initial ? *document_.initial : document_.exact.value();
  }
  bool starts_from_file() const { return names_data_file(initial_entry().text); }

  /// Runs `action`, and gives any complaint of its the place of `entry`.
  template <class Action>
  std::invoke_result_t<Action> blame(const Entry& entry, const Action& action) const {
    try {
      return action();
    } catch (const equations::FormulaError& error) {
      source_.fail(source_.within_string(entry.where, error.offset), error.what());
    } catch (const InputError& error) {
      source_.fail(entry.where, error.what());
    }
  }

  std::string origin_of(const Entry& entry) const { return prefix(source_.name(), entry.where); }

  equations::Scope scope(unsigned variables) const {
    return {variables, document_.domain.size(), field_, parameters_};
  }

  Expression formula(const Entry& entry, unsigned variables) const {
    return blame(entry, [&] { return equations::parse_formula(entry.text, scope(variables)); });
  }

  FieldFormula field_formula(const Entry& entry, std::string_view what) const {
    return {formula(entry, space_and_time), origin_of(entry) + std::string(what)};
  }

  double real(const Entry& entry) const {
    const Expression value = formula(entry, 0);
    if (!value->real) source_.fail(entry.where, "this must be a real number");
    return value->coefficient.real();
  }

  std::size_t count(const Entry& entry, std::string_view what) const {
    const double value = real(entry);
    if (value < 1 || value != std::floor(value)) {
      source_.fail(entry.where,
                   fmt::format("{} must be a positive whole number, not {}", what, value));
    }
    if (value > max_count) {
      source_.fail(entry.where, fmt::format("{} is past the limit on {}", value, what));
    }
    return static_cast<std::size_t>(value);
  }

  std::pair<double, double> ends(const Interval& interval, std::string_view what) const {
    const double lower = real(interval[0]);
    const double upper = real(interval[1]);
    if (!(upper > lower) || !std::isfinite(upper - lower)) {
      source_.fail(interval[1].where,
                   fmt::format("{} must end after it starts, but goes from {} to {}", what,
                               brief(lower), brief(upper)));
    }
    return {lower, upper};
  }

  /// A parameter may use those above it, and follows them when they are set from outside.
  void read_parameters() {
    std::map<std::string, double> declared;
    for (const auto& [name, value] : document_.parameters) {
      if (!equations::is_name(name.text) || equations::is_reserved(name.text)) {
        source_.fail(name.where, quote(name.text) +
                                     " cannot name a parameter: use letters, digits "
                                     "and _, and none of u, x, y, t, i and pi");
      }
      declared[name.text] = 0;
    }
    const std::map<std::string, double> given = apply_parameters(declared, settings_);
    for (const auto& [name, value] : document_.parameters) {
      const double own = real(value);
      parameters_[name.text] = settings_.parameters.contains(name.text) ? given.at(name.text) : own;
    }
  }

  std::vector<Axis> read_axes() const {
    std::vector<Axis> axes;
    for (std::size_t axis = 0; axis < document_.domain.size(); ++axis) {
      const auto [lower, upper] = ends(document_.domain[axis], "the domain");
      const bool given = !document_.points.empty();
      axes.push_back(
          {lower, upper, given ? count(document_.points[axis], "points") : first_points});
    }
    if (document_.points.empty()) return axes;
    return blame(document_.points[0], [&] { return Grid(axes, FieldKind::real).axes(); });
  }

  Dealias read_dealias() const {
    if (!document_.dealias) return Dealias::two_thirds;
    const std::string& name = document_.dealias->text;
    if (name == "two-thirds" || name == "2/3") return Dealias::two_thirds;
    if (name == "half" || name == "1/2") return Dealias::half;
    if (name == "none") return Dealias::none;
    const std::string known[] = {"two-thirds", "half", "none"};
    source_.fail(document_.dealias->where, unknown_name("dealiasing", name, known));
  }

  Options read_defaults() const {
    Options options;
    std::tie(options.start, options.end) = ends(document_.time, "time");
    options.steps = document_.steps ? count(*document_.steps, "steps") : default_steps;
    if (const auto& method = document_.method) {
      options.method = blame(*method, [&] { return find_method(method->text).name; });
    }
    if (const auto& stabilizer = document_.stabilize) {
      options.stabilize = blame(*stabilizer, [&] { return Stabilizer(stabilizer->text).text(); });
    }
    return options;
  }

  std::string read_description() const {
    std::string text = document_.description.value_or(document_.equation).text;
    std::replace_if(
        text.begin(), text.end(), [](unsigned char byte) { return byte < ' '; }, ' ');
    return text;
  }

  InitialValue read_initial(const Grid& grid) const {
    const Entry& entry = initial_entry();
    if (!starts_from_file()) return {field_formula(entry, "the initial value"), defaults_.start};
    const auto read_on = [&](const std::vector<Axis>& axes) {
      return blame(entry, [&] {
        return InitialValue(path_.parent_path() / entry.text, axes, defaults_.start);
      });
    };
    try {
      return read_on(grid.axes());
    } catch (const InputError&) {
      // The values may be on the problem file's own points, and are then interpolated.
      if (settings_.points.empty() || document_.points.empty()) throw;
      return read_on(read_axes());
    }
  }

  Expression read_rate() const {
    return blame(document_.equation, [&] {
      const unsigned variables = space_and_time | equations::var_u | equations::var_u_t;
      return equations::solve_for_rate(
          equations::parse_equation(document_.equation.text, scope(variables)));
    });
  }

  void add_equation(Problem& problem) const {
    const equations::Split& split = split_;
    const std::vector<spectral::Monomial> terms = equations::linear_terms(split.linear);
    for (const auto& [coefficient, order] : terms) {
      problem.linear.push_back({coefficient, {order[0], order[1]}});
    }
    problem.linear_text = equations::readable_text(split.linear);
    problem.nonlinear_text = equations::readable_text(split.nonlinear);
    if (equations::is_ill_posed(terms)) {
      throw equations::FormulaError("the equation is ill-posed: under its linear part " +
                                    quote(problem.linear_text) +
                                    ", short waves grow without bound; check the signs");
    }
    const equations::TransformPlan plan =
        equations::plan_modes(split.nonlinear, to_spectral(problem.grid));
    problem.work_arrays = plan.work_arrays();
    problem.make_nonlinear = [plan, grid = to_spectral(problem.grid),
                              origin = origin_of(document_.equation)] {
      return Nonlinear(equations::Evaluator(plan, grid, origin));
    };
  }

  void add_invariant(const NamedEntry& invariant, Problem& problem) const {
    if (!equations::is_name(invariant.name.text)) {
      source_.fail(invariant.name.where, "the name of an invariant takes letters, digits and _");
    }
    const Expression density = formula(invariant.value, space | equations::var_u);
    if (!density->real) {
      source_.fail(invariant.value.where,
                   "the density of an invariant must be real; use |...|, re(...) or im(...)");
    }
    const equations::TransformPlan plan = blame(invariant.value, [&] {
      return equations::plan_values(density, to_spectral(problem.grid));
    });
    const auto values = [plan, grid = to_spectral(problem.grid),
                         origin = origin_of(invariant.value)](std::span<const Complex> modes) {
      return equations::Evaluator(plan, grid, origin).values(0, modes);
    };
    problem.invariants.push_back({invariant.name.text, values});
    problem.fingerprint += fmt::format("; {} = {}", invariant.name.text, density->text);
  }

  std::filesystem::path path_;
  Source source_;
  ProblemSettings settings_;
  Document document_;
  std::map<std::string, double> parameters_;
  FieldKind field_ = FieldKind::real;
  std::vector<Axis> axes_;
  Dealias dealias_ = Dealias::two_thirds;
  Options defaults_;
  std::optional<FieldFormula> exact_;
  std::optional<InitialValue> initial_;
  Expression rate_;
  equations::Split split_;
};

}  // namespace

Definition read_definition(std::istream& input, const std::filesystem::path& path,
                           const ProblemSettings& settings, Points points) {
  return ProblemBuilder::define(std::make_shared<ProblemBuilder>(input, path, settings, points));
}

}  // namespace phistep::detail::file
