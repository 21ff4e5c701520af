#include <phistep/support/thread_team.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/fields.hpp>

#include <numbers>
#include <random>
#include <thread>

namespace phistep::test {

namespace {

Grid periodic_grid(const std::vector<std::size_t>& points, FieldKind kind, Dealias dealias) {
  std::vector<Axis> axes;
  axes.reserve(points.size());
  for (const std::size_t count : points) axes.push_back({0, 2 * std::numbers::pi, count});
  return {axes, kind, dealias};
}

Vector seeded_values(std::size_t count, FieldKind kind) {
  std::mt19937_64 random(count);
  std::uniform_real_distribution<double> uniform(-1, 1);
  Vector values(count);
  for (Complex& value : values) {
    value = {uniform(random), kind == FieldKind::real ? 0 : uniform(random)};
  }
  return values;
}

/// The definition of the discrete Fourier transform, summed directly.
Vector summed_modes(const Grid& grid, const Vector& field) {
  const std::size_t last = grid.axes().size() - 1;
  const std::vector<double> x = grid.coordinates(0);
  const std::vector<double> y = grid.coordinates(last);
  const std::vector<double> kx = grid.wavenumbers(0);
  const std::vector<double> ky = grid.wavenumbers(last);
  Vector modes(kx.size());
  for (std::size_t m = 0; m < modes.size(); ++m) {
    for (std::size_t p = 0; p < field.size(); ++p) {
      const double phase = ky[m] * y[p % y.size()] + (last == 1 ? kx[m] * x[p / y.size()] : 0);
      modes[m] += field[p] * std::polar(1.0 / static_cast<double>(field.size()), -phase);
    }
  }
  return modes;
}

void check_transform(const Grid& grid) {
  Transform transform(grid);
  const Vector field = seeded_values(grid.points(), grid.kind());
  const Vector modes = transform.modes(field);
  CHECK(max_difference(modes, summed_modes(grid, field)) < 1e-13);

  const Vector back = transform.field(modes);
  CHECK(max_difference(summed_modes(grid, back), modes) < 1e-13);
  if (grid.dealias() == Dealias::none) CHECK(max_difference(back, field) < 1e-13);

  GridValues values = transform.make_values();
  transform.to_grid(modes, values);
  const Vector multiplier = seeded_values(modes.size(), FieldKind::complex);
  Vector expected = modes;
  for (std::size_t m = 0; m < modes.size(); ++m) expected[m] *= multiplier[m];
  Vector multiplied(modes.size());
  transform.to_modes(values, multiplied, multiplier);
  CHECK(max_difference(multiplied, expected) < 1e-13);
}

Vector wave(const Grid& grid, double (*shape)(double x, double y)) {
  Vector field;
  for (const double x : grid.coordinates(0)) {
    for (const double y : grid.axes().size() == 2 ? grid.coordinates(1) : std::vector{0.0}) {
      field.emplace_back(shape(x, y));
    }
  }
  return field;
}

}  // namespace

TEST_CASE("transforms of every size match the sum that defines them") {
  const FieldKind kind = GENERATE(FieldKind::real, FieldKind::complex);
  const Dealias dealias = GENERATE(Dealias::two_thirds, Dealias::half, Dealias::none);
  for (std::size_t points = 1; points <= 50; ++points) {
    CAPTURE(points, kind, dealias);
    check_transform(periodic_grid({points}, kind, dealias));
  }
  for (const std::size_t nx : {1, 2, 7, 12}) {
    for (const std::size_t ny : {1, 2, 9, 16}) {
      CAPTURE(nx, ny, kind, dealias);
      check_transform(periodic_grid({nx, ny}, kind, dealias));
    }
  }
}

TEST_CASE("the Nyquist mode has no first derivative but a second") {
  const Grid grid =
      periodic_grid({6}, GENERATE(FieldKind::real, FieldKind::complex), Dealias::none);
  Transform transform(grid);
  const auto derivative = [&](int order) {
    Vector modes = transform.modes(wave(grid, [](double x, double) { return std::cos(3 * x); }));
    for (std::size_t m = 0; m < modes.size(); ++m) modes[m] *= grid.derivative({order, 0})[m];
    return transform.field(modes);
  };
  CHECK(max_difference(derivative(1), Vector(6)) < 1e-14);
  CHECK(max_difference(derivative(2),
                       wave(grid, [](double x, double) { return -9 * std::cos(3 * x); })) < 1e-13);
}

TEST_CASE("dealiasing removes a mode that is too high along either axis") {
  const Grid grid =
      periodic_grid({16, 16}, GENERATE(FieldKind::real, FieldKind::complex), Dealias::two_thirds);
  Transform transform(grid);
  const Vector field = wave(grid, [](double x, double y) {
    return std::cos(7 * x + y) + std::cos(x + 6 * y) + std::sin(5 * x - 5 * y);
  });
  CHECK(max_difference(transform.field(transform.modes(field)), wave(grid, [](double x, double y) {
                         return std::sin(5 * x - 5 * y);
                       })) < 1e-13);
  CHECK(periodic_grid({12}, FieldKind::complex, Dealias::two_thirds).modes() == 7);
  CHECK(periodic_grid({16}, FieldKind::complex, Dealias::half).modes() == 7);
}

TEST_CASE("a team of threads gives a 2-D transform the same bits") {
  const Grid grid =
      periodic_grid({200, 150}, GENERATE(FieldKind::real, FieldKind::complex), Dealias::two_thirds);
  Transform transform(grid);
  const Vector field = seeded_values(grid.points(), grid.kind());
  const Vector serial = transform.field(transform.modes(field));
  const detail::ThreadTeam team(3);
  CHECK(transform.field(transform.modes(field)) == serial);
}

TEST_CASE("eight solvers at once give the serial results") {
  const auto solution = [](std::size_t index) {
    return run(load_problem(index % 2 == 0 ? "zds" : "kdv", {.points = {60 + 7 * index}}),
               {.end = 0.1, .steps = 50})
        .state;
  };
  std::array<Vector, 8> results;
  std::vector<std::thread> threads;
  for (std::size_t i = 0; i < results.size(); ++i) {
    threads.emplace_back([&, i] { results[i] = solution(i); });
  }
  for (std::thread& thread : threads) thread.join();
  for (std::size_t i = 0; i < results.size(); ++i) CHECK(results[i] == solution(i));
}

TEST_CASE("grids and transforms refuse what does not fit") {
  CHECK_THROWS_AS(Grid({}, FieldKind::real), InputError);
  CHECK_THROWS_AS(Grid({{0, 1, 0}}, FieldKind::real), InputError);
  CHECK_THROWS_AS(Grid({{1, 0, 8}}, FieldKind::real), InputError);
  const Grid grid({{0, 1, 8}}, FieldKind::real);
  CHECK_THROWS_AS(grid.derivative({0, 1}), InputError);
  CHECK_THROWS_AS(Transform(grid).field(Vector(8)), InputError);
}

}  // namespace phistep::test
