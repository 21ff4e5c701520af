// Grids, transforms and problems. Never change this file; see release_0_1.hpp.

#include <phistep/tests/interface/release_0_1.hpp>

namespace user {

static_assert(std::is_same_v<DerivativeOrder, std::array<int, 2>>);
static_assert(has_type<const std::vector<Axis>& (Grid::*)() const>(&Grid::axes));
static_assert(has_type<FieldKind (Grid::*)() const>(&Grid::kind));
static_assert(has_type<Dealias (Grid::*)() const>(&Grid::dealias));
static_assert(has_type<std::size_t (Grid::*)() const>(&Grid::points));
static_assert(has_type<std::size_t (Grid::*)() const>(&Grid::modes));
static_assert(has_type<std::vector<double> (Grid::*)(std::size_t) const>(&Grid::coordinates));
static_assert(has_type<std::vector<int> (Grid::*)(std::size_t) const>(&Grid::mode_numbers));
static_assert(has_type<std::vector<double> (Grid::*)(std::size_t) const>(&Grid::wavenumbers));
static_assert(has_type<Vector (Grid::*)(DerivativeOrder) const>(&Grid::derivative));

static_assert(has_type<GridValues (Transform::*)() const>(&Transform::make_values));
static_assert(has_type<void (Transform::*)(Modes, GridValues&)>(&Transform::to_grid));
static_assert(has_type<void (Transform::*)(const GridValues&, std::span<Complex>, Modes)>(
    &Transform::to_modes));
static_assert(has_type<Vector (Transform::*)(Modes)>(&Transform::field));
static_assert(has_type<Vector (Transform::*)(Modes)>(&Transform::modes));
static_assert(std::is_nothrow_move_constructible_v<Transform>);

static_assert(has_type<std::vector<std::string> (*)()>(&problem_names));
static_assert(has_type<Problem (*)(const std::string&, const ProblemSettings&)>(&load_problem));
static_assert(has_type<System (*)(const Problem&)>(&make_system));
static_assert(has_type<Vector (*)(const Problem&)>(&initial_modes));
static_assert(has_type<double (*)(const Problem&, const Invariant&, Modes)>(&invariant_value));

namespace {

std::size_t numbers_per_point(FieldKind kind) {
  switch (kind) {
    case FieldKind::real:
      return 1;
    case FieldKind::complex:
      return 2;
  }
  return 0;
}

std::size_t complex_modes_of_12_points(Dealias dealias) {
  switch (dealias) {
    case Dealias::two_thirds:
      return 7;
    case Dealias::half:
      return 5;
    case Dealias::none:
      return 12;
  }
  return 0;
}

// u_t = u_xx / 2 on four points, with u = exp(-t/2) cos x.
Grid heat_grid() {
  return {{{0, 2 * pi, 4}}, FieldKind::real};
}
Vector heat_solution(double t) {
  return {std::exp(-t / 2), 0, -std::exp(-t / 2), 0};
}
Vector heat_start() {
  return heat_solution(0);
}
Nonlinear no_forcing() {
  return [](double, Modes, std::span<Complex> out) { std::fill(out.begin(), out.end(), 0.0); };
}
std::vector<double> squared(Modes modes) {
  std::vector<double> density;
  for (const Complex u : Transform(heat_grid()).field(modes)) density.push_back(std::norm(u));
  return density;
}
std::vector<std::string> doubts() {
  return {"doubt"};
}

void check_heat_problem(const Problem& problem) {
  CHECK(std::vector{problem.name, problem.description, problem.linear_text, problem.nonlinear_text,
                    problem.fingerprint, problem.files.at(0), problem.warnings().at(0),
                    problem.invariants.at(0).name} ==
        std::vector<std::string>{"heat", "decay", "L", "N", "print", "file", "doubt", "square"});
  CHECK(problem.parameters.at("nu") == 0.5);
  CHECK(problem.work_arrays == 3);

  const System system = make_system(problem);
  CHECK(all_near(std::get<Vector>(system.linear), {0, -0.5}));
  CHECK(system.wavenumbers_squared == std::vector<double>{0, 1});
  CHECK(system.leading_coefficient == 0.5);
  const Vector start = initial_modes(problem);
  CHECK(all_near(start, {0, 0.5}));
  CHECK(near(invariant_value(problem, problem.invariants[0], start), pi));
  const Result result = solve(system, start, problem.defaults);
  CHECK(all_near(Transform(problem.grid).field(result.state), problem.exact(2)));
}

}  // namespace

TEST_CASE("0.1: Axis, DerivativeOrder and LinearTerm") {
  for (const auto& [lower, upper, points] :
       {Axis{1, 2, 3}, Axis{.lower = 1, .upper = 2, .points = 3}}) {
    CHECK(lower == 1);
    CHECK(upper == 2);
    CHECK(points == 3);
  }
  for (const auto& [coefficient, order] :
       {LinearTerm{2, {3, 1}}, LinearTerm{.coefficient = 2, .order = {3, 1}}}) {
    const auto [in_x, in_y] = order;
    CHECK(coefficient == 2.0);
    CHECK(in_x == 3);
    CHECK(in_y == 1);
  }
}

TEST_CASE("0.1: Grid") {
  const Grid line({{0, pi, 4}}, FieldKind::complex);
  CHECK(line.axes().at(0).upper == pi);
  CHECK(line.kind() == FieldKind::complex);
  CHECK(line.dealias() == Dealias::two_thirds);
  CHECK(line.points() == 4);
  CHECK(line.mode_numbers(0) == std::vector{0, 1, -1});
  CHECK(line.wavenumbers(0) == std::vector<double>{0, 2, -2});
  CHECK(all_near(line.derivative({3, 0}), {0, {0, -8}, {0, 8}}));
  for (const Dealias dealias : {Dealias::two_thirds, Dealias::half, Dealias::none}) {
    CHECK(Grid({{0, 1, 12}}, FieldKind::complex, dealias).modes() ==
          complex_modes_of_12_points(dealias));
  }

  const Grid plane({{0, 2 * pi, 4}, {-1, 1, 4}}, FieldKind::real);
  CHECK(plane.points() == 16);
  CHECK(plane.coordinates(1) == std::vector<double>{-1, -0.5, 0, 0.5});
  CHECK(plane.mode_numbers(0) == std::vector{0, 1, 0, 1, -1});
  CHECK(plane.mode_numbers(1) == std::vector{0, 0, 1, 1, 1});
  CHECK(all_near(plane.derivative({1, 1}), {0, 0, 0, -pi, pi}));
  CHECK_THROWS_AS(Grid({{1, 0, 4}}, FieldKind::real), InputError);
}

TEST_CASE("0.1: Transform") {
  for (const FieldKind kind : {FieldKind::real, FieldKind::complex}) {
    CHECK(Transform(Grid({{0, 1, 4}}, kind)).make_values().size() == 4 * numbers_per_point(kind));
  }
  const Complex i(0, 1);
  const Grid grid({{0, 2 * pi, 4}}, FieldKind::complex);
  Transform transform(grid);
  GridValues values = transform.make_values();
  transform.to_grid(Vector{0, 1, 0}, values);
  CHECK(all_near({values.begin(), values.end()}, {1, 0, 0, 1, -1, 0, 0, -1}));
  Vector modes(3);
  transform.to_modes(values, modes);
  CHECK(all_near(modes, {0, 1, 0}));
  transform.to_modes(GridValues{1, 0, 0, 1, -1, 0, 0, -1}, modes, grid.derivative({1, 0}));
  CHECK(all_near(modes, {0, i, 0}));

  Transform copy(transform);
  CHECK(all_near(copy.field(Vector{0, 0, 1}), {1, -i, -1, i}));
  transform = Transform(heat_grid());
  copy = transform;
  Transform moved(std::move(copy));
  CHECK(all_near(moved.modes(Vector{i, 1, 0, -1}), {0, -i / 2.0}));

  // The last axis runs fastest: this is cos y.
  Transform plane(Grid({{0, 2 * pi, 2}, {0, 2 * pi, 4}}, FieldKind::real));
  CHECK(all_near(plane.field(Vector{0, 0.5}), {1, 0, -1, 0, 1, 0, -1, 0}));
}

TEST_CASE("0.1: a Problem of one's own") {
  check_heat_problem({"heat",
                      "decay",
                      heat_grid(),
                      {.end = 2, .steps = 4},
                      {{"nu", 0.5}},
                      {{0.5, {2, 0}}},
                      no_forcing,
                      heat_start,
                      heat_solution,
                      {{"square", squared}},
                      "L",
                      "N",
                      "print",
                      {"file"},
                      3,
                      doubts});
  check_heat_problem({.name = "heat",
                      .description = "decay",
                      .grid = heat_grid(),
                      .defaults = {.end = 2, .steps = 4},
                      .parameters = {{"nu", 0.5}},
                      .linear = {{0.5, {2, 0}}},
                      .make_nonlinear = no_forcing,
                      .initial = heat_start,
                      .exact = heat_solution,
                      .invariants = {{.name = "square", .density = squared}},
                      .linear_text = "L",
                      .nonlinear_text = "N",
                      .fingerprint = "print",
                      .files = {"file"},
                      .work_arrays = 3,
                      .warnings = doubts});
}

TEST_CASE("0.1: built-in problems") {
  const std::vector<std::string> names = problem_names();
  for (const char* name :
       {"zds", "kdv", "burgers", "cahn-hilliard", "kdv-soliton", "kuramoto-sivashinsky",
        "nikolaevskiy", "nls", "swift-hohenberg", "zakharov-kuznetsov"}) {
    CHECK(std::count(names.begin(), names.end(), name) == 1);
    CHECK(load_problem(name).name == name);
  }
  for (const ProblemSettings& settings :
       {ProblemSettings{{16}, {{"delta", 2}}},
        ProblemSettings{.points = {16}, .parameters = {{"delta", 2}}}}) {
    const Problem kdv = load_problem("kdv", settings);
    CHECK(kdv.grid.points() == 16);
    REQUIRE(kdv.linear.size() == 1);
    CHECK(kdv.linear[0].coefficient == -4.0);
    CHECK(kdv.linear[0].order == DerivativeOrder{3, 0});
    // From u = cos(pi x), N = -u u_x = pi/2 sin(2 pi x).
    Vector rate(6);
    kdv.make_nonlinear()(0, initial_modes(kdv), rate);
    CHECK(all_near(rate, {0, 0, {0, -pi / 4}, 0, 0, 0}));
  }
  CHECK_THROWS_AS(load_problem("no-such-problem"), InputError);
}

TEST_CASE("0.1: a problem file") {
  const std::string path = PHISTEP_SOURCE_DIR "/tests/interface/release_0_1.toml";
  const Problem problem = load_problem(path);
  CHECK(problem.files == std::vector{path});
  CHECK(problem.defaults.steps == 1000);
  CHECK(problem.warnings().empty());
  CHECK(problem.fingerprint != load_problem(path, {.parameters = {{"g", 3}}}).fingerprint);

  // A user can build L from its terms.
  Vector linear(problem.grid.modes());
  for (const auto& [coefficient, order] : problem.linear) {
    const Vector symbol = problem.grid.derivative(order);
    for (std::size_t m = 0; m < linear.size(); ++m) linear[m] += coefficient * symbol[m];
  }
  const System system = make_system(problem);
  CHECK(all_near(std::get<Vector>(system.linear), linear));

  const Result result = solve(system, initial_modes(problem), problem.defaults);
  CHECK(result.steps == 1000);
  const Vector field = Transform(problem.grid).field(result.state);
  CHECK(near(field.at(0), std::polar(1.0, -0.3), 1e-11));
  CHECK(all_near(field, problem.exact(0.1), 1e-11));
  CHECK(near(invariant_value(problem, problem.invariants.at(0), result.state), 4 * pi * pi, 1e-9));
}

}  // namespace user
