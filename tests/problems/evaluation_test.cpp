#include <phistep/equations/evaluation/transform_plan.hpp>
#include <phistep/equations/parsing/parse.hpp>
#include <phistep/problems/internal/spectral_types.hpp>
#include <phistep/support/thread_team.hpp>
#include <phistep/tests/problems/typed.hpp>
#include <phistep/tests/support/allocations.hpp>
#include <phistep/tests/support/catch.hpp>

#include <cmath>
#include <numbers>

namespace phistep::test {
namespace {

std::size_t transforms_for(const std::string& formula, Dealias dealias = Dealias::two_thirds,
                           FieldKind kind = FieldKind::real) {
  namespace eq = detail::equations;
  const detail::spectral::Grid grid({{0, 1, 8}, {0, 1, 8}}, kind, dealias);
  const eq::Scope scope{
      eq::var_u | eq::var_space | eq::var_t, grid.axes(), {{"u", 1, kind == FieldKind::real}}};
  return eq::plan_modes(std::vector{eq::parse_formula(formula, scope)},
                        std::vector<std::string>{"u"}, grid)
      .transform_count();
}

}  // namespace

TEST_CASE("N takes no more transforms than it must") {
  CHECK(transforms_for("0") == 0);
  CHECK(transforms_for("t + sin(x)*cos(t) + cos(y)") == 0);
  CHECK(transforms_for("cos(t)*(u_xx + u_yy)") == 0);
  CHECK(transforms_for("sin(x - t)") == 1);
  CHECK(transforms_for("2i*|u|^2*u - |u|^4*u", Dealias::two_thirds, FieldKind::complex) == 2);
  CHECK(transforms_for("u*u_x") == 2);
  CHECK(transforms_for("u*u_x + 3*u*u_y + u^2") == 2);
  CHECK(transforms_for("u_x*u_xx") == 2);
  CHECK(transforms_for("(u^3 - u^2)_xx + 2*(u^3 - u^2)_yy") == 2);
  CHECK(transforms_for("cos(x)*u_xx + cos(x)*u_yy") == 2);
  CHECK(transforms_for("u*u_x + u^3") == 3);
  CHECK(transforms_for("u*u_x + u^2*u_x", Dealias::half) == 2);
  CHECK(transforms_for("u*(u^2)_x") == 4);
}

TEST_CASE("products become fluxes only where aliasing cannot tell them apart") {
  CHECK(transforms_for("u*u_x", Dealias::none) == 3);
  CHECK(transforms_for("u^2*u_x", Dealias::two_thirds) == 3);
  // With every kept mode in use, u*u_x must equal the form that is not rewritten.
  const auto field = [](const char* equation) {
    return nonlinear_field(
        Typed{.equation = equation, .initial = "exp(3*sin(x))/20", .points = "16"}.load());
  };
  CHECK(max_difference(field("u_t = u*u_x"), field("u_t = u*u_x*(cos(x)^2 + sin(x)^2)")) < 1e-14);
}

TEST_CASE("N of a real field agrees with calculus") {
  using std::cos, std::sin;
  constexpr double t = 0.4;
  // Throughout, u = 2 + sin x.
  const std::pair<const char*, Field> cases[] = {
      {"u*u_x", [](double x, double) { return (2 + sin(x)) * cos(x); }},
      {"u_x*u_xx + u_x^2", [](double x, double) { return cos(x) * (cos(x) - sin(x)); }},
      {"(u^3)_x", [](double x, double) { return 3 * std::pow(2 + sin(x), 2) * cos(x); }},
      {"u*(u^2)_x", [](double x, double) { return 2 * std::pow(2 + sin(x), 2) * cos(x); }},
      {"(cos(x)*u_x)_x + t", [](double x, double) { return t - sin(2 * x); }},
      {"t*u_x + t^2*sin(x)", [](double x, double) { return t * cos(x) + t * t * sin(x); }},
      {"u^-2 + u^1.5 + 2^u",
       [](double x, double) {
         const double u = 2 + sin(x);
         return 1 / (u * u) + u * std::sqrt(u) + std::exp2(u);
       }},
      {"log(u)_x + sin(x - t)",
       [](double x, double) { return cos(x) / (2 + sin(x)) + sin(x - t); }},
      {"|(exp(i*x)*u)_x|^2", [](double x, double) { return 5 + 4 * sin(x); }},
      {"|1 - 2*u|*u_x", [](double x, double) { return (3 + 2 * sin(x)) * cos(x); }}};
  for (const auto& [term, expected] : cases) {
    for (const char* points : {"128", "135"}) {
      INFO(term << " on " << points << " points");
      const Problem problem =
          Typed{.equation = std::string("u_t = ") + term, .initial = "2 + sin(x)", .points = points}
              .load();
      CHECK(problem.grid.kind() == FieldKind::real);
      CHECK(max_difference(nonlinear_field(problem, t), on_grid(problem.grid, expected)) < 1e-11);
    }
  }
}

TEST_CASE("N of a complex field agrees with calculus") {
  constexpr Complex i(0, 1);
  // Throughout, u = 3 + w with w = exp(ix).
  const std::pair<const char*, std::function<Complex(Complex, Complex)>> cases[] = {
      {"i*|u|^2*u", [=](Complex u, Complex) { return i * std::norm(u) * u; }},
      {"|u|^6 + |u|^3", [](Complex u, Complex) { return std::pow(norm(u), 3) + norm(u) * abs(u); }},
      {"(|u|^2)_x*u", [](Complex u, Complex w) { return -6 * w.imag() * u; }},
      {"(|u|^2*u)_x",
       [=](Complex u, Complex w) { return -6 * w.imag() * u + std::norm(u) * i * w; }},
      {"conj(u)*u_x + im(u)", [=](Complex u, Complex w) { return conj(u) * i * w + u.imag(); }},
      {"u/(1 + |u|^2) + 1/u", [](Complex u, Complex) { return u / (1 + norm(u)) + 1.0 / u; }},
      {"sqrt(u) + u^i + re(u)",
       [=](Complex u, Complex) { return sqrt(u) + pow(u, i) + u.real(); }}};
  for (const auto& entry : cases) {
    for (const char* points : {"125", "128"}) {
      INFO(entry.first << " on " << points << " points");
      const Problem problem =
          Typed{std::string("u_t = ") + entry.first, "3 + exp(i*x)", "[0, '2*pi']", points}.load();
      const Vector expected = on_grid(problem.grid, [&](double x, double) {
        return entry.second(3.0 + std::polar(1.0, x), std::polar(1.0, x));
      });
      CHECK(max_difference(nonlinear_field(problem), expected) < 1e-10);
    }
  }
}

TEST_CASE("N on a large plane is right and does not depend on the number of threads") {
  const Problem problem = Typed{"u_t = cos(y)*u_xy + u_x*u_y + t*u^2 + sin(x + y - t)",
                                "sin(x)*cos(2*y)", plane, GENERATE("[150, 125]", "[192, 125]")}
                              .load();
  const Vector expected = on_grid(problem.grid, [](double x, double y) {
    using std::cos, std::sin;
    return -2 * cos(y) * cos(x) * sin(2 * y) - 2 * cos(x) * cos(2 * y) * sin(x) * sin(2 * y) +
           0.5 * std::pow(sin(x) * cos(2 * y), 2) + sin(x + y - 0.5);
  });
  const Vector alone = nonlinear_field(problem, 0.5);
  CHECK(max_difference(alone, expected) < 1e-11);
  const detail::ThreadTeam team(3);
  CHECK(max_difference(nonlinear_field(problem, 0.5), alone) == 0);
}

TEST_CASE("means and nested products are right over many tiles, also padded ones") {
  const Complex unit = GENERATE(Complex(1), Complex(0.6, 0.8));
  const char* const points = GENERATE("[64, 60]", "[33, 35]");
  // 1/u is not finite in the padding. Its mean over a period of 2 + cos is 1/sqrt(3).
  const Problem problem =
      Typed{"u_t = u*mean(1/u) + u_y*(u^2)_x",
            unit == 1.0 ? "2 + cos(x + y)" : "(0.6 + 0.8i)*(2 + cos(x + y))", plane, points}
          .load();
  const Vector expected = on_grid(problem.grid, [&](double x, double y) {
    const double size = 2 + std::cos(x + y);
    return size / std::sqrt(3) + 2 * size * std::pow(std::sin(x + y), 2) * unit * unit * unit;
  });
  CHECK(max_difference(nonlinear_field(problem), expected) < 1e-12);
}

TEST_CASE("a typed N allocates nothing") {
  const char* equation = "u_t = cos(t)*u_x + exp(t*x)*u*(|u|^2)_x + t*sin(x) + sqrt(2 + u)^t";
  for (const Typed& typed : {Typed{equation}, Typed{equation, "exp(i*y)", plane, "100"},
                             Typed{equation, "exp(i*y)", plane, "64"}}) {
    const Problem problem = typed.load();
    const Nonlinear nonlinear = problem.make_nonlinear();
    const Vector u = initial_modes(problem);
    Vector out(u.size());
    const std::size_t before = allocation_count();
    nonlinear(0.5, u, out);
    const std::size_t after = allocation_count();
    CHECK(after == before);
  }
}

TEST_CASE("invariants are integrals of their densities") {
  const Problem problem =
      Typed{.initial = "1 + 2*exp(3i*x)",
            .more = "[invariants]\nmass = '|u|^2'\nflow = 'im(conj(u)*u_x)'\nlength = 1"}
          .load();
  const double densities[] = {5, 12, 1};
  REQUIRE(problem.invariants.size() == 3);
  CHECK(problem.invariants[1].name == "flow");
  for (std::size_t index = 0; index < 3; ++index) {
    const double value =
        invariant_value(problem, problem.invariants[index], initial_modes(problem));
    CHECK(std::abs(value - 2 * std::numbers::pi * densities[index]) < 1e-12);
  }
}

TEST_CASE("ZDS and KdV typed into files agree with the built-in problems") {
  for (const std::string name : {"zds", "kdv"}) {
    INFO(name);
    const Problem built_in = load_problem(name);
    const Problem typed = load_problem(PHISTEP_SOURCE_DIR "/examples/" + name + ".toml");
    const Options options{.stabilize = "spectral:pi/128", .end = 1, .steps = 400};
    CHECK(typed.grid.kind() == built_in.grid.kind());
    CHECK(max_difference(final_field(typed, options), final_field(built_in, options)) < 1e-11);
  }
}

}  // namespace phistep::test
