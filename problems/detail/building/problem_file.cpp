#include <phistep/equations/lowering/read_system.hpp>
#include <phistep/equations/parsing/parse.hpp>
#include <phistep/integrators/stabilizer.hpp>
#include <phistep/problems/detail/building/field_entries.hpp>
#include <phistep/problems/detail/building/recorded_entries.hpp>
#include <phistep/problems/detail/building/typed_system.hpp>
#include <phistep/problems/detail/settings.hpp>
#include <phistep/problems/internal/problem_file.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace phistep::detail::file {
namespace {

constexpr std::size_t default_steps = 1000;
/// Where the search for a grid begins.
constexpr std::size_t first_points = 16;

/// Gives meaning to the entries of a document.
class ModelBuilder : public std::enable_shared_from_this<ModelBuilder> {
 public:
  ModelBuilder(std::istream& input, const std::filesystem::path& path, ProblemSettings settings,
               Points points, const std::map<std::string, std::string>& initial, const Ranks& ranks)
      : reader_(input, path),
        settings_(std::move(settings)),
        document_(with_initial(read_document(reader_.source()), initial)) {
    if (points_are_open() && (points == Points::required || has_grid_data())) {
      reader_.source().fail({},
                            fmt::format("the key 'points' is missing, as in points = 256{}",
                                        has_grid_data() ? "" : "; solve --accuracy chooses them"));
    }
    reader_.scope.axes.resize(document_.domain.size(), {0, 1, 1});
    read_parameters(reader_, document_, settings_);
    own_axes_ = read_axes();
    reader_.scope.axes = spectral::Grid(apply_points(own_axes_, settings_), FieldKind::real).axes();
    const std::vector<Axis>& axes = reader_.scope.axes;
    if (axes.size() > 1 && axes[0].points >= least_shared_points) reader_.scope.ranks = ranks;
    dealias_ = read_dealias();
    read_defaults();
    const DataLoader load = [this](const Entry& file, const DataRequest& request) {
      return load_data(file, request);
    };
    named_ = read_operators_and_coefficients(reader_, document_, load);
    read_equations(load);
  }

  Model build() const { return build(reader_.scope.axes, dealias_); }

 private:
  Model build(const std::vector<Axis>& axes, Dealias dealias) const {
    Model model{.name = reader_.path().stem().string(),
                .description = read_description(),
                .layout = layout_of(*components_, axes, dealias, reader_.scope.ranks),
                .defaults = defaults_,
                .parameters = reader_.scope.parameters,
                .time_sign = time_sign_,
                .source = reader_.source().toml(),
                .files = named_.files,
                .points_open = points_are_open(),
                .steps_open = !document_.steps,
                .method_open = !document_.method};
    const Entry& first = document_.equations[components_->system().origins[0]];
    reader_.blame(first, [&] { add_equations(model, components_, reader_.origin_of(first)); });
    add_values(model);
    model.fingerprint = fields_fingerprint();
    add_recorded(reader_, document_, *components_, model);
    for (const Axis& axis : axes) {
      model.fingerprint += fmt::format("; [{}, {}) / {}", axis.lower, axis.upper, axis.points);
    }
    model.fingerprint += fmt::format("; dealias {}; from t = {}{}{}", static_cast<int>(dealias),
                                     start_, time_sign_ < 0 ? " backward" : "", named_.fingerprint);
    add_checks(model);
    add_file_notes(model);
    model.on_grid = [self = shared_from_this()](const std::vector<std::size_t>& points,
                                                Dealias other) {
      return self->build(apply_points(self->own_axes_, {points}), other);
    };
    return model;
  }

  bool points_are_open() const { return document_.points.empty() && settings_.points.empty(); }
  bool has_grid_data() const {
    const auto is_file = [](const NamedEntry& entry) { return names_data_file(entry.value.text); };
    return std::ranges::any_of(document_.initial, is_file) ||
           std::ranges::any_of(document_.coefficients, is_file);
  }

  std::vector<Axis> read_axes() const {
    std::vector<Axis> axes;
    for (std::size_t axis = 0; axis < document_.domain.size(); ++axis) {
      const Interval& ends = document_.domain[axis];
      const double lower = reader_.real(ends[0]);
      const double upper = reader_.real(ends[1]);
      if (!(upper > lower) || !std::isfinite(upper - lower)) {
        reader_.fail(ends[1],
                     fmt::format("the domain must end after it starts, but goes from {} to {}",
                                 brief(lower), brief(upper)));
      }
      axes.push_back({lower, upper,
                      document_.points.empty() ? first_points
                                               : reader_.count(document_.points[axis], "points")});
    }
    if (document_.points.empty()) return axes;
    return reader_.blame(document_.points[0],
                         [&] { return spectral::Grid(axes, FieldKind::real).axes(); });
  }

  Dealias read_dealias() const {
    if (!document_.dealias) return Dealias::two_thirds;
    const std::string& name = document_.dealias->text;
    if (name == "two-thirds" || name == "2/3") return Dealias::two_thirds;
    if (name == "half" || name == "1/2") return Dealias::half;
    if (name == "none") return Dealias::none;
    const std::string known[] = {"two-thirds", "half", "none"};
    reader_.fail(*document_.dealias, unknown_name("dealiasing", name, known));
  }

  void read_defaults() {
    start_ = reader_.real(document_.time[0]);
    const double end = reader_.real(document_.time[1]);
    if (end == start_ || !std::isfinite(end - start_)) {
      reader_.fail(
          document_.time[1],
          fmt::format(
              "time must end after it starts, or before to run backward, but goes from {} to {}",
              brief(start_), brief(end)));
    }
    time_sign_ = end > start_ ? 1 : -1;
    defaults_.start = time_sign_ * start_;
    defaults_.end = time_sign_ * end;
    defaults_.steps = document_.steps ? reader_.count(*document_.steps, "steps") : default_steps;
    if (const auto& method = document_.method) {
      defaults_.method = reader_.blame(*method, [&] { return find_method(method->text).name; });
    }
    if (const auto& stabilizer = document_.stabilize) {
      defaults_.stabilize =
          reader_.blame(*stabilizer, [&] { return Stabilizer(stabilizer->text).text(); });
    }
  }

  std::vector<std::string> equation_texts() const {
    std::vector<std::string> texts;
    texts.reserve(document_.equations.size());
    for (const Entry& equation : document_.equations) texts.push_back(equation.text);
    return texts;
  }

  std::string read_description() const {
    std::string text = document_.description ? document_.description->text
                                             : fmt::format("{}", fmt::join(equation_texts(), ", "));
    std::ranges::replace_if(
        text, [](unsigned char byte) { return byte < ' '; }, ' ');
    return text;
  }

  InitialValue load_data(const Entry& file, const DataRequest& request) const {
    const Shape stated = document_.points.empty() ? Shape() : shape_of(own_axes_);
    return reader_.blame(file, [&] {
      return InitialValue(
          {reader_.beside(file), request, reader_.scope.axes, stated, reader_.scope.ranks}, start_);
    });
  }

  void read_equations(const DataLoader& load) try {
    const std::vector<std::string> texts = equation_texts();
    equations::Scope& scope = reader_.scope;
    scope.variables = space_and_time | equations::var_fields;
    scope.fields = equations::find_fields(texts, scope);
    values_ = read_field_entries(reader_, document_, start_, load);
    components_ =
        std::make_shared<const equations::Components>(equations::read_system(texts, scope));
    require_well_posed(*components_, scope.grid().with(components_->kind(), Dealias::two_thirds),
                       time_sign_);
    doubts_ = equations::doubts_about(texts, scope);
  } catch (const equations::EquationError& error) {
    reader_.fail(document_.equations.at(error.equation), error);
  } catch (const equations::FormulaError& error) {
    reader_.fail(document_.equations[0], error);
  }

  /// Checkpoints hold it, so that of a file which has once been accepted must never change.
  std::string fields_fingerprint() const {
    const equations::FirstOrderSystem& system = components_->system();
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < system.fields.size(); ++i) {
      parts.push_back(system.fields[i]->text + "_t = " + system.rates[i]->text);
      parts.push_back("initial = " + values_.initial[i].fingerprint());
      if (!values_.exact.empty()) parts.push_back("exact = " + values_.exact[i].expression->text);
    }
    // The rates name the inverses that lowering has made, but do not spell them out.
    if (document_.equations.size() > 1 || system.fields.size() > 1 ||
        system.fields[0]->text != "u" || !system.conditions.empty()) {
      for (const std::string& text : equation_texts()) parts.push_back(text);
    }
    for (const Entry& name : document_.complex_fields) parts.push_back("complex " + name.text);
    return fmt::format("{}", fmt::join(parts, "; "));
  }

  void add_values(Model& model) const {
    for (const InitialValue& initial : values_.initial) {
      if (!initial.path().empty()) model.files.push_back(initial.path());
    }
    model.initial_values = [self = shared_from_this(), grid = model.grid()] {
      FieldValues all;
      for (const InitialValue& initial : self->values_.initial) all.push_back(initial.values(grid));
      return all;
    };
    if (values_.exact.empty()) return;
    model.exact = [self = shared_from_this(), grid = model.grid()](double time) {
      FieldValues all;
      for (const FieldFormula& exact : self->values_.exact) {
        all.push_back(exact.values(grid, self->time_sign_ * time));
      }
      return all;
    };
  }

  std::vector<std::string> check_equations(const Model& model) const {
    const Entry& constraint = document_.equations[components_->system().constraint_origin];
    return check_against_equations(model, *components_, reader_.origin_of(constraint));
  }

  void add_checks(Model& model) const {
    const auto bare = std::make_shared<const Model>(model);
    model.check_start = [self = shared_from_this(), bare] {
      for (const auto& check : self->named_.range_checks) check(bare->grid());
      if (bare->project) self->check_equations(*bare);
    };
    model.warnings = [self = shared_from_this(), bare] {
      std::vector<std::string> lines = self->doubts_;
      const auto add = [&](const std::vector<std::string>& more) {
        for (const std::string& line : more) {
          if (std::ranges::count(lines, line) == 0) lines.push_back(line);
        }
      };
      add(doubts_about_start(self->values_.initial, self->values_.exact, bare->layout));
      for (const InitialValue& data : self->named_.data) add(data.file_warnings(bare->grid()));
      for (const InitialValue& initial : self->values_.initial) {
        if (bare->resolves_forcing) add(initial.time_warnings());
      }
      add(self->check_equations(*bare));
      return lines;
    };
  }

  void add_file_notes(Model& model) const {
    model.notes = [self = shared_from_this(), others = model.notes] {
      std::vector<std::string> lines = others();
      for (const auto* all : {&self->values_.initial, &self->named_.data}) {
        for (const InitialValue& data : *all) {
          for (const std::string& line : data.file_notes()) {
            if (std::ranges::count(lines, line) == 0) lines.push_back(line);
          }
        }
      }
      return lines;
    };
  }

  EntryReader reader_;
  ProblemSettings settings_;
  Document document_;
  /// With the points of the file.
  std::vector<Axis> own_axes_;
  Dealias dealias_ = Dealias::two_thirds;
  /// The user's t at the start.
  double start_ = 0;
  double time_sign_ = 1;
  Options defaults_;
  NamedValues named_;
  FieldEntries values_;
  SharedComponents components_;
  std::vector<std::string> doubts_;
};

}  // namespace

Model read_model(std::istream& input, const std::filesystem::path& path,
                 const ProblemSettings& settings, Points points,
                 const std::map<std::string, std::string>& initial, const Ranks& ranks) {
  return std::make_shared<ModelBuilder>(input, path, settings, points, initial, ranks)->build();
}

std::size_t count_axes(std::istream& input, const std::filesystem::path& path) {
  return read_document(EntryReader(input, path).source()).domain.size();
}

}  // namespace phistep::detail::file
