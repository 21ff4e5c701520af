#include <phistep/spectral/interpolation.hpp>
#include <phistep/spectral/symbol.hpp>
#include <phistep/spectral/transform.hpp>
#include <phistep/support/thread_team.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/fields.hpp>

#include <numbers>
#include <random>

namespace phistep::detail::spectral {
namespace {

using test::max_difference;
using Shape = std::vector<std::size_t>;

Grid grid_of(const Shape& shape, FieldKind kind, Dealias dealias) {
  std::vector<Axis> axes;
  for (const std::size_t points : shape) axes.push_back({0, 2 * std::numbers::pi, points});
  return {axes, kind, dealias};
}

template <class Field>
Vector sampled(const Grid& grid, const Field& field) {
  const auto along = [&](std::size_t axis) {
    return axis < grid.axes().size() ? grid.coordinates(axis) : std::vector{0.0};
  };
  Vector values;
  for (const double x : along(0)) {
    for (const double y : along(1)) {
      for (const double z : along(2)) values.push_back(field(x, y, z));
    }
  }
  return values;
}

Vector random_field(const Grid& grid) {
  std::mt19937 random(7);
  const auto draw = [&] { return static_cast<double>(random()) * 0x1p-31 - 1; };
  return sampled(grid, [&](double, double, double) {
    const double re = draw();
    return Complex(re, grid.kind() == FieldKind::real ? 0 : draw());
  });
}

}  // namespace

TEST_CASE("the modes on one to three axes are the sums that define them") {
  const Shape shape = GENERATE(Shape{10}, Shape{6, 5}, Shape{4, 6, 4}, Shape{5, 4, 7},
                               Shape{1, 2, 1}, Shape{7, 1, 8});
  const Grid grid = grid_of(shape, GENERATE(FieldKind::real, FieldKind::complex),
                            GENERATE(Dealias::none, Dealias::two_thirds));
  CAPTURE(shape, grid.kind(), grid.dealias());
  const Vector field = random_field(grid);
  Vector expected;
  grid.for_each_mode([&](const ModeNumbers& m) {
    CHECK(grid.find(m).value().index == expected.size());
    const Vector waves = sampled(grid, [&](double x, double y, double z) {
      return std::polar(1.0, -(m[0] * x + m[1] * y + m[2] * z));
    });
    Complex sum = 0;
    for (std::size_t i = 0; i < field.size(); ++i) sum += field[i] * waves[i];
    expected.push_back(sum / static_cast<double>(field.size()));
  });
  REQUIRE(expected.size() == grid.modes());
  Transform transform(grid);
  CHECK(max_difference(transform.modes(field), expected) < 1e-14);
  CHECK(max_difference(transform.modes(transform.field(expected)), expected) < 1e-14);
  if (grid.dealias() == Dealias::none) {
    CHECK(max_difference(transform.field(expected), field) < 1e-13);
  }
}

TEST_CASE("a derivative in three dimensions is exact and the same on any number of threads") {
  const Grid grid =
      grid_of({32, 24, 40}, GENERATE(FieldKind::real, FieldKind::complex), Dealias::two_thirds);
  const Vector field = sampled(grid, [](double x, double y, double z) {
    return std::sin(x - 2 * y + 3 * z) + std::cos(y - x);
  });
  Values values;
  for (const Complex value : field) {
    values.push_back(value.real());
    if (grid.kind() == FieldKind::complex) values.push_back(0);
  }
  const Vector symbol = symbol_of(std::array{Monomial{2, {1, 0, 1}}, Monomial{1, {0, 1, 0}}}, grid);
  const auto differentiate = [&](unsigned threads) {
    const ThreadTeam team(threads);
    Transform transform(grid);
    Vector modes(grid.modes());
    transform.to_modes(values.data(), modes.data(), {1, symbol.data()});
    return transform.field(modes);
  };
  CHECK(max_difference(differentiate(1), sampled(grid, [](double x, double y, double z) {
                         return -6 * std::sin(x - 2 * y + 3 * z) - 2 * std::cos(x - 2 * y + 3 * z) -
                                std::sin(y - x);
                       })) < 1e-12);
  CHECK(differentiate(3) == differentiate(1));
}

TEST_CASE("a trigonometric polynomial moves to a finer grid unchanged") {
  const FieldKind kind = GENERATE(FieldKind::real, FieldKind::complex);
  const std::size_t axes = GENERATE(1, 2, 3);
  const std::size_t points = GENERATE(8, 9, 14);
  // The last terms hold the Nyquist modes of 8 points.
  const auto field = [&](double x, double y, double z) {
    const Complex unit = kind == FieldKind::real ? 1 : Complex(0.6, 0.8);
    return 1 + std::sin(3 * x - 2 * y + z) + unit * std::cos(x + y + 1) +
           std::cos(4 * x) * std::sin(y - z + 1) +
           unit * std::sin(x + 2) * std::cos(4 * y) * std::cos(4 * z) +
           std::cos(4 * x) * std::cos(4 * y);
  };
  const Grid from = grid_of(Shape(axes, 8), kind, Dealias::none);
  const Grid to =
      grid_of(Shape(axes, points), kind, points > 12 ? Dealias::two_thirds : Dealias::none);
  const Vector moved = transfer_modes(from, Transform(from).modes(sampled(from, field)), to);
  CHECK(max_difference(Transform(to).field(moved), sampled(to, field)) < 1e-13);
  // Back on the coarse grid, the two halves of each cosine make its Nyquist mode again.
  CHECK(max_difference(Transform(from).field(transfer_modes(to, moved, from)),
                       sampled(from, field)) < 1e-13);
}

}  // namespace phistep::detail::spectral
