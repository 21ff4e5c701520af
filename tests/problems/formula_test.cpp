#include <phistep/equations/expressions/functions.hpp>
#include <phistep/equations/expressions/sample.hpp>
#include <phistep/equations/parsing/parse.hpp>
#include <phistep/tests/problems/typed.hpp>
#include <phistep/tests/support/catch.hpp>

#include <cmath>
#include <numbers>
#include <utility>

namespace phistep::test {
namespace {

namespace eq = detail::equations;

Complex formula_value(const std::string& text, double x) {
  return eq::value_at(eq::parse_formula(text, {.variables = eq::var_x}), {.x = x});
}

}  // namespace

TEST_CASE("formulas follow the usual precedence") {
  const double x = 0.7;
  const std::pair<const char*, Complex> cases[] = {
      {"-x^2", -x * x},
      {"2^3^2", 512},
      {"2**-x", std::pow(2, -x)},
      {"1 - x - 2", -1 - x},
      {"8/2/x", 4 / x},
      {"1/2*x", x / 2},
      {"2 x^2", 2 * x * x},
      {"2(x + 1)(x - 1)", 2 * (x * x - 1)},
      {"2e-1x + 2e", 0.2 * x + 2 * std::numbers::e},
      {"e^(i pi)", -1},
      {"3i*2j", -6},
      {"sqrt(-4)", {0, 2}},
      {"(-2)^3", -8},
      {"||x - 2| - 3|", 1 + x},
      {"2|x - 1||x - 2|", 2 * (1 - x) * (2 - x)},
      {"sin^2(x) + cos²(x)", 1},
      {"√2 cos(x)", std::sqrt(2) * std::cos(x)},
      {"[x + {1 − x}]·π × 1e−1", std::numbers::pi / 10},
      {"x¹⁰", std::pow(x, 10)},
      {"(x^3 exp(2x))_x", (3 * x * x + 2 * x * x * x) * std::exp(2 * x)},
      {"(x^x)_x", std::pow(x, x) * (std::log(x) + 1)},
      {"1/cosh(2000 x)^2", 0}};
  for (const auto& [text, expected] : cases) {
    INFO(text);
    CHECK(std::abs(formula_value(text, x) - expected) < 1e-14);
  }
  CHECK(formula_value("3/10", 0) == 0.3);
}

TEST_CASE("the derivative of every function agrees with a central difference") {
  for (const eq::Function& function : eq::functions()) {
    for (const std::string argument : {"(x^2/2)", "(x^2/2 + 0.3i*sin(x))"}) {
      const bool is_real_only =
          function.of_two != nullptr || function.name == "step" || function.name == "erf";
      if (is_real_only && argument != "(x^2/2)") continue;
      const std::string text = std::string(function.name) +
                               (function.of_two != nullptr ? "(x^2/2, sin(x)/4)" : argument);
      const double h = 1e-5;
      const Complex difference =
          (formula_value(text, 0.8 + h) - formula_value(text, 0.8 - h)) / (2 * h);
      INFO(text);
      CHECK(std::abs(formula_value(text + "_x", 0.8) - difference) < 1e-8);
    }
  }
}

TEST_CASE("linear terms with constant coefficients go to L and the rest to N") {
  const std::array<const char*, 3> cases[] = {
      {"u_t = -u*u_x - u_xx - 2*u_xxxx", "-u_xx - 2*u_xxxx", "-u*u_x"},
      {"u_t + 6 u u_x + u_xxx = 0", "-u_xxx", "-6*u*u_x"},
      {"i u_t + u_xx + 2|u|²u = 0", "i*u_xx", "2i*u*|u|^2"},
      {"2*u_t = (1 + 4i)*u_{xx} + 1", "(0.5 + 2i)*u_xx", "0.5"},
      {"u_t = 0.01(−u_xx − 0.001 u_xxxx + (u³)_xx)", "-0.01*u_xx - 1e-05*u_xxxx", "0.01*(u^3)_xx"},
      {"u_t = (u^3 - u - u_xx)_xx", "-u_xx - u_xxxx", "(u^3)_xx"},
      {"u_t = u_xx + u*(1 - u)", "u + u_xx", "-u^2"},
      {"u_t = (2 + cos(x))*u_xx", "2*u_xx", "cos(x)*u_xx"},
      {"u_t = ((2 + cos(x))*u_x)_x", "2*u_xx", "(cos(x)*u_x)_x"},
      {"u_t = -(x - 5)^2*u", "0", "-(-5 + x)^2*u"},
      {"u_t = t*u_x + sin(x - t)", "0", "sin(-t + x) + t*u_x"},
      {"u_t = u^2/u + conj(u)", "2*u", "0"},
      {"u_t = i*u^2*conj(u) + conj(u)", "0", "conj(u) + i*u*|u|^2"},
      {"u_t = 0.3*u_xx - 0.1*u_xx - 0.2*u_xx", "0", "0"}};
  for (const auto& [equation, linear, nonlinear] : cases) {
    INFO(equation);
    const Problem problem = Typed{.equation = equation}.load();
    CHECK(problem.linear_text == linear);
    CHECK(problem.nonlinear_text == nonlinear);
  }
}

TEST_CASE("the field is real when the initial value and the equation are") {
  const auto kind = [](const char* equation, const char* initial) {
    return Typed{.equation = equation, .initial = initial}.load().grid.kind();
  };
  CHECK(kind("u_t = u_xx + |u|^2*u", "cos(x)") == FieldKind::real);
  CHECK(kind("i*u_t = i*u_xx", "|exp(i*x) + 2|") == FieldKind::real);
  CHECK(kind("u_t = re(exp(i*x)*u)", "1") == FieldKind::real);
  CHECK(kind("u_t = u_xx", "exp(i*x)") == FieldKind::complex);
  CHECK(kind("u_t = i*u_xx", "cos(x)") == FieldKind::complex);
  CHECK(kind("u_t = u_xx + exp(i*t)", "cos(x)") == FieldKind::complex);
}

TEST_CASE("an ill-posed L is refused and a merely unstable one is not") {
  for (const char* equation : {"u_t = -u_xx", "u_t = u_xx + u_xxxx", "u_t = i*u_x", "u_t = i*u_xxx",
                               "u_t = -i*u_xxx + u_xx", "u_t = (-1e-3 + i)*u_xx + u_xxx"}) {
    INFO(equation);
    CHECK(
        contains(Typed{.equation = equation}.refusal(), "p.toml:1:13: the equation is ill-posed"));
  }
  for (const char* equation : {"u_t = 5*u", "u_t = -u_xx - u_xxxx", "u_t = u_xx + i*u_x"}) {
    CHECK_NOTHROW(Typed{.equation = equation}.load());
  }
  for (const char* equation :
       {"u_t = u_xx - u_yy", "u_t = u_xy", "u_t = u_xx + 3*u_xy + u_yy", "u_t = -u_xxxx - u_yy"}) {
    INFO(equation);
    CHECK(contains(Typed{.equation = equation, .domain = plane}.refusal(), "ill-posed"));
  }
  for (const char* equation : {"u_t = u_xx + 2*u_xy + u_yy", "u_t = i*(u_xx - u_yy)"}) {
    CHECK_NOTHROW(Typed{.equation = equation, .domain = plane}.load());
  }
}

}  // namespace phistep::test
