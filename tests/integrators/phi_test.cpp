#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/exact_phi.hpp>

#include <numbers>

namespace phistep::test {

namespace {

double worst_phi_error(const Vector& arguments) {
  double worst = 0;
  for (const Complex z : arguments) {
    const auto exact = exact_phi(z);
    std::array<Complex, max_phi_order + 1> together;
    phi_functions(z, together);
    for (int order = 0; order <= max_phi_order; ++order) {
      for (const Complex value : {together[order], phi(order, z)}) {
        const double error = scaled_phi_error(value, order, z, exact);
        if (std::isnan(error)) return error;
        worst = std::max(worst, error);
      }
    }
  }
  return worst;
}

}  // namespace

TEST_CASE("phi functions match high precision over the plane") {
  CHECK(worst_phi_error(seeded_arguments({1e-30, 1e-3, -1, 1}, 1500)) < 1e-14);
  CHECK(worst_phi_error(seeded_arguments({1e-3, 1, -1, 1}, 1500)) < 1e-14);
  CHECK(worst_phi_error(seeded_arguments({1, 10, -1, 1}, 1500)) < 1e-14);
  CHECK(worst_phi_error(seeded_arguments({10, 600, -1, 1}, 1500)) < 1e-14);
  CHECK(worst_phi_error(seeded_arguments({1, 1e5, 0.5, 0.502}, 1500)) < 1e-14);
  CHECK(worst_phi_error(seeded_arguments({1, 1e5, -0.5, -0.499}, 1500)) < 1e-14);
  CHECK(worst_phi_error(seeded_arguments({10, 1e7, 0.51, 1.49}, 1500)) < 1e-14);
}

TEST_CASE("phi functions match high precision on the axes and where the algorithm switches") {
  Vector arguments;
  for (double size = 1e-3; size < 1e5; size *= 1.05) {
    arguments.insert(arguments.end(), {{0, size}, {0, -size}, -size});
  }
  for (const double size : {0.1, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 2 * std::numbers::pi}) {
    for (int step = 0; step < 32; ++step) {
      const Complex z = std::polar(size, step * std::numbers::pi / 16);
      arguments.insert(arguments.end(), {z * (1 - 1e-12), z, z * (1 + 1e-12)});
    }
  }
  arguments.push_back(Complex(0, 1) * std::polar(1.0, std::numbers::pi / 64));
  CHECK(worst_phi_error(arguments) < 1e-14);
}

TEST_CASE("phi functions have their limits at zero and at the ends of the range") {
  CHECK(phi(0, 0.0) == 1.0);
  CHECK(phi(8, 0.0) == 1.0 / 40320);
  CHECK(std::abs(phi(3, 1e-8) - 0.16666666708333335) < 1e-16);
  CHECK(std::abs(phi(2, -1e200) * 1e200 - 1.0) < 1e-15);
  const Complex past_overflow(730, 3);
  CHECK(scaled_phi_error(phi(8, past_overflow), 8, past_overflow, exact_phi(past_overflow)) <
        1e-14);
  CHECK_THROWS_AS(phi(9, 1.0), InputError);
  CHECK_THROWS_AS(phi(-1, 1.0), InputError);
}

}  // namespace phistep::test
