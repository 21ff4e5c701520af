#include <phistep/problems/internal/spectral_types.hpp>
#include <phistep/problems/transform.hpp>
#include <phistep/spectral/interpolation.hpp>
#include <phistep/tests/problems/typed.hpp>
#include <phistep/tests/support/catch.hpp>

#include <cmath>
#include <numbers>

namespace phistep::test {

TEST_CASE("a trigonometric polynomial moves to a finer grid unchanged") {
  const FieldKind kind = GENERATE(FieldKind::real, FieldKind::complex);
  const bool flat = GENERATE(true, false);
  const std::size_t points = GENERATE(8, 9, 13, 24);
  const auto grid_of = [&](std::size_t count, Dealias dealias) {
    const Axis axis{0, 2 * std::numbers::pi, count};
    return Grid(std::vector(flat ? 1 : 2, axis), kind, dealias);
  };
  // The last three terms hold the Nyquist modes of 8 points.
  const Field field = [&](double x, double y) {
    const Complex unit = kind == FieldKind::real ? 1 : Complex(0.6, 0.8);
    return 1 + std::sin(3 * x - 2 * y) + unit * std::cos(x + y + 1) +
           std::cos(4 * x) * std::sin(y + 1) + unit * std::sin(x + 2) * std::cos(4 * y) +
           std::cos(4 * x) * std::cos(4 * y);
  };
  const Grid from = grid_of(8, Dealias::none);
  const Grid to = grid_of(points, points > 12 ? Dealias::two_thirds : Dealias::none);
  const Vector moved =
      transfer_modes(detail::to_spectral(from), Transform(from).modes(on_grid(from, field)),
                     detail::to_spectral(to));
  CHECK(max_difference(Transform(to).field(moved), on_grid(to, field)) < 1e-13);
}

}  // namespace phistep::test
