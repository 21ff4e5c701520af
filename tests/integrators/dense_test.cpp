#include <phistep/integrators/detail/functions/linear_algebra.hpp>
#include <phistep/integrators/stabilizer.hpp>
#include <phistep/tests/integrators/systems.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/exact_phi.hpp>

#include <numbers>

namespace phistep::test {

namespace {

std::span<const Complex> entries(const Matrix& a) {
  return {a.data(), a.size() * a.size()};
}

Matrix triangular(Complex first, Complex corner, Complex second) {
  Matrix a(2);
  a(0, 0) = first;
  a(0, 1) = corner;
  a(1, 1) = second;
  return a;
}

/// ZDS with its grid values as the unknowns.
System physical_zds(const Problem& zds) {
  const System spectral = make_system(zds);
  Transform transform(zds.grid);
  Matrix linear(zds.grid.points());
  for (std::size_t column = 0; column < linear.size(); ++column) {
    Vector unit(linear.size());
    unit[column] = 1;
    Vector modes = transform.modes(unit);
    for (std::size_t m = 0; m < modes.size(); ++m) modes[m] *= std::get<Vector>(spectral.linear)[m];
    const Vector image = transform.field(modes);
    std::copy(image.begin(), image.end(), &linear(0, column));
  }
  return {linear, [=](double t, std::span<const Complex> u, std::span<Complex> out) mutable {
            Vector slope(spectral.size());
            spectral.nonlinear(t, transform.modes(u), slope);
            const Vector field = transform.field(slope);
            std::copy(field.begin(), field.end(), out.begin());
          }};
}

/// u_t = 0.01 u_xx + u - u^3 with u(1) = 1 and u(-1) = -1, for w = u - x at the inner points `x`.
System chebyshev_allen_cahn(std::size_t intervals, std::vector<double>& x) {
  for (std::size_t j = 0; j <= intervals; ++j) {
    x.push_back(
        std::cos(std::numbers::pi * static_cast<double>(j) / static_cast<double>(intervals)));
  }
  const auto weight = [&](std::size_t j) {
    return (j % 2 == 0 ? 1 : -1) * (j % intervals == 0 ? 2.0 : 1);
  };
  Matrix first(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t j = 0; j < x.size(); ++j) {
      if (i == j) continue;
      first(i, j) = weight(i) / weight(j) / (x[i] - x[j]);
      first(i, i) -= first(i, j);
    }
  }
  const Matrix second = detail::product(first, first);
  x = std::vector<double>(x.begin() + 1, x.end() - 1);
  Matrix linear(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t j = 0; j < x.size(); ++j) linear(i, j) = 0.01 * second(i + 1, j + 1);
  }
  return {linear, [x](double, std::span<const Complex> w, std::span<Complex> out) {
            for (std::size_t i = 0; i < x.size(); ++i) {
              const Complex u = w[i] + x[i];
              out[i] = u - u * u * u;
            }
          }};
}

}  // namespace

TEST_CASE("matrix phi functions are right for non-normal matrices") {
  // f of a triangular matrix has the divided difference of f in its corner.
  const auto [a, b] =
      GENERATE(std::pair<Complex, Complex>(-1, -20), std::pair<Complex, Complex>({0, 40}, 0.5),
               std::pair<Complex, Complex>(-1e-3, -1e7));
  const double corner = GENERATE(0.0, 1e4);
  const std::vector<Matrix> values = phi_functions(triangular(a, corner, b), max_phi_order);
  for (int k = 0; k <= max_phi_order; ++k) {
    const Complex fa = exact_phi(a)[k];
    const Complex fb = exact_phi(b)[k];
    const Matrix expected = triangular(fa, corner * (fa - fb) / (a - b), fb);
    CAPTURE(a, b, corner, k);
    CHECK(max_difference(entries(values[k]), entries(expected)) <
          1e-13 * detail::one_norm(expected));
  }
}

TEST_CASE("matrix phi functions are right for defective and singular matrices") {
  // A Jordan block has the derivative in its corner: phi_k' = phi_k - k phi_{k+1}.
  const Complex z(-3, 7);
  const auto exact = exact_phi(z);
  double factorial = 1;
  for (int k = 0; k < max_phi_order; factorial *= ++k) {
    const Matrix jordan =
        triangular(exact[k], exact[k] - static_cast<double>(k) * exact[k + 1], exact[k]);
    CHECK(max_difference(entries(phi_functions(triangular(z, 1, z), k)[k]), entries(jordan)) <
          1e-14 / factorial);
    const Matrix nilpotent = triangular(1 / factorial, 5 / factorial / (k + 1), 1 / factorial);
    CHECK(max_difference(entries(phi_functions(triangular(0, 5, 0), k)[k]), entries(nilpotent)) <
          1e-14 / factorial);
  }
  CHECK_THROWS_AS(phi_functions(triangular(1, std::nan(""), 1), 1), InputError);
}

TEST_CASE("ZDS in physical space with a dense L matches the diagonal run") {
  const Problem zds = load_problem("zds", {.points = {24}});
  const System dense = physical_zds(zds);
  const std::string stabilizer = GENERATE("spectral:pi/32", "shift:1");
  for (const Method& method : methods()) {
    const Options options{.method = method.name, .stabilize = stabilizer, .end = 0.5, .steps = 12};
    CAPTURE(method.name, stabilizer);
    CHECK(max_difference(solve(dense, zds.initial(), options).state, final_field(zds, options)) <
          1e-10);
  }
}

TEST_CASE("auto stabilizes the paper's ZDS with a dense L", "[slow]") {
  const Problem zds = load_problem("zds");
  const Result result = solve(physical_zds(zds), zds.initial(), {.end = 40, .steps = 2310});
  CHECK(contains(result.stabilize, "spectral"));
  CHECK(zds_error(Transform(zds.grid).modes(result.state)) < 2e-5);
}

TEST_CASE("Allen-Cahn on a Chebyshev grid converges at the expected order") {
  std::vector<double> x;
  const System system = chebyshev_allen_cahn(20, x);
  Vector initial;
  for (const double point : x) {
    initial.emplace_back(0.47 * (std::sin(-1.5 * std::numbers::pi * point) - point));
  }
  // The reference takes no matrix functions: it is explicit.
  const Vector reference = solve(system, initial, {.method = "rk4", .end = 3, .steps = 6000}).state;
  for (const char* name : {"erk2", "erk4", "hochost4", "eab3", "epbm5", "imrk4"}) {
    const auto error = [&](std::size_t steps) {
      const Result result = solve(system, initial, {.method = name, .end = 3, .steps = steps});
      CHECK(result.stabilize == "none");
      return max_difference(result.state, reference);
    };
    CAPTURE(name);
    CHECK(std::abs(std::log2(error(20) / error(40)) - find_method(name).order) < 0.4);
  }
}

TEST_CASE("a defective L is refused spectral repartitioning but takes a damping of the user's") {
  const Complex z(0, 30);
  const System system{triangular(z, 1, z),
                      [](double, std::span<const Complex> y, std::span<Complex> out) {
                        for (std::size_t i = 0; i < 2; ++i) out[i] = Complex(0, 1) * y[i];
                      }};
  CHECK(contains(message_of<InputError>([&] {
                   solve(system, Vector{0, 1}, {.stabilize = "spectral:0.1", .steps = 1});
                 }),
                 "ill-conditioned"));
  const Complex phase = std::polar(1.0, 31.0);
  for (const Operator& damping :
       {Operator(triangular(-1, 0.5, -2)), Operator(Vector{-1, {-2, 1}})}) {
    const Result result =
        solve(repartition(system, damping), Vector{0, 1}, {.stabilize = "none", .steps = 2000});
    CHECK(max_difference(result.state, Vector{phase, phase}) < 1e-8);
  }
}

}  // namespace phistep::test
