#include <phistep/support/text_reader.hpp>
#include <phistep/tests/problems/fuzz/exercise.hpp>
#include <phistep/tests/problems/models.hpp>
#include <phistep/tests/problems/typed.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <fmt/format.h>

#include <cmath>
#include <random>

namespace phistep::test {
namespace {

const std::string on_circle = "domain = [0, '2*pi']\npoints = 32\ntime = [0, 1]\n";
const std::string on_torus = "domain = [[0, '2*pi'], [0, '2*pi']]\npoints = 16\ntime = [0, 1]\n";

/// A linear problem is solved exactly in one step.
double one_step_error(const std::string& text) {
  return error_at_end(model_of(text), {.stabilize = "none", .steps = 1});
}

std::string mistake_in(const std::string& text) {
  std::string message = exercise_problem_file(text);
  CHECK(is_located_line(message));
  return message;
}

const std::string incompressible =
    "equation = ['u_t + p_x = v', 'v_t + p_y = -u', 'u_x + v_y = 0']\n";

}  // namespace

TEST_CASE("linear coupling, operators and second order in time stay in L") {
  for (const std::string& text : std::vector<std::string>{
           "equation = 'u_tt = 4*u_xx'\nexact = 'sin(x - 2*t) + 3*t'",
           "equation = 'u_tt + 2*u_t + u = u_xx'\nexact = 'exp(-t)*cos(x + t)'",
           "equation = ['a_t = b_x', 'b_t = a_x']\nexact = {a = 'sin(x + t)', b = 'sin(x + t)'}",
           R"toml(equation = ['E_t = i*n', 'n_t = -im(E)']
exact = {E = '(1 + i*sin(t))*cos(x)', n = 'cos(t)*cos(x)'})toml",
           "equation = 'u_t - u_xxt = -u_x'\nexact = 'cos(2*x - 0.4*t)'",
           R"toml(equation = 'u_t = W(u)'
exact = 'exp(t)'
operators = {W = '1 + |k|^1.5/|k|/(1 + k^2)'})toml",
           "equation = 'u_t = hilbert(u)'\nexact = 'cos(3*x - t)'",
           "equation = 'u_t = convolve(cos(x)/integral(cos(x)^2), u)'\nexact = 'exp(t)*cos(x)'",
           R"toml(equation = 'u_t = inverse_laplacian(u) + mean(u)'
exact = 'exp(t) + exp(-t/4)*sin(2*x)')toml",
           "equation = 'u_t = convolve(cos(x), u)/pi'\nexact = 'exp(t)*cos(x) + sin(2*x)'",
           R"toml(equation = 'u_t = -W(u)'
exact = 'exp(-t) + exp(-tanh(2)*t/2)*cos(2*x)'
operators = {W = 'tanh(k)/k'})toml"}) {
    INFO(text);
    CHECK(one_step_error(on_circle + text) < 1e-13);
  }
  CHECK(one_step_error(
            on_torus +
            "equation = 'u_t = -integral(u, y)'\nexact = 'exp(-2*pi*t)*cos(x) + sin(x + y)'") <
        1e-13);
  // The pressure balances the Coriolis force.
  CHECK(one_step_error(on_torus + incompressible +
                       "exact = {u = 'sin(x + y)', v = '-sin(x + y)'}") < 1e-13);
}

TEST_CASE("a normalized kernel is centred at 0 wherever the domain is") {
  CHECK(one_step_error(
            "domain = [0, '2*pi']\npoints = 64\ntime = [0, 1]\nexact = 'exp(exp(-1/16)*t)*cos(x)'\n"
            "equation = 'u_t = convolve(exp(-4*x^2)/integral(exp(-4*x^2)), u)'") < 1e-13);
}

TEST_CASE("an N that the operator on u_t cannot balance is warned of") {
  CHECK(contains(
      model_of(on_circle + "equation = 'u_xt = sin(u)'\ninitial = 'cos(x)'").warnings().at(0),
      "N does not vanish"));
  CHECK(model_of(on_circle + "equation = 'u_xt = u_x^2 + u*u_xx'\ninitial = 'cos(x)'")
            .warnings()
            .empty());
}

TEST_CASE("time runs backward where the equation allows it") {
  const std::string back = "domain = [0, '2*pi']\npoints = 16\ntime = [1, -1]\n";
  const detail::Model model =
      model_of(back + "equation = 'u_tt = u_xx + 6*t'\nexact = 'sin(x - t) + t^3'");
  CHECK(model.shown(model.defaults.end) == -1);
  CHECK(error_at_end(model, {.stabilize = "none", .steps = 4}) < 1e-13);
  CHECK(contains(mistake_in(back + "equation = 'u_t = u_xx'\ninitial = 1"),
                 "backward in time it is ill-posed"));
}

TEST_CASE("operators and coefficients are read from files") {
  const Scratch folder;
  std::string table = "k,value\n";
  std::string values;
  for (int i = 0; i <= 24; ++i) table += fmt::format("{},{}\n", i / 2.0, i * i / 4.0);
  for (int i = 0; i < 32; ++i) values += fmt::format("{}\n", std::cos(i * M_PI / 16));
  folder.write("w.csv", table);
  folder.write("c.csv", values);
  const std::string path = folder.write(
      "p.toml", on_circle +
                    "equation = 'u_t = -W(u) + c'\nexact = 'cos(x) + exp(-4*t)*sin(2*x)'\n"
                    "operators = {W = 'w.csv'}\ncoefficients = {c = 'c.csv'}");
  CHECK(error_at_end(detail::load_model(path), {.steps = 1}) < 1e-12);
  CHECK(contains(message_of<InputError>([&] { detail::load_model(path, {{64}}).check_start(); }),
                 "the table reaches |k| = 12"));
  const std::string before = detail::load_model(path).about.fingerprint;
  folder.write("w.csv", table + "13,1\n");
  CHECK(detail::load_model(path).about.fingerprint != before);
  folder.write("w.csv", table + "3,1\n");
  CHECK(contains(message_of<InputError>([&] { detail::load_model(path); }),
                 "w.csv:27:1: an earlier row gives k = 3 another value"));
}

TEST_CASE("noise has mean square 1, and depends on the seed but not on the grid") {
  const std::string text =
      on_circle + "equation = ['a_t = 0', 'b_t = 0']\ninitial = {a = 'noise(5)', b = 'noise(5)'}";
  const detail::FieldValues coarse = model_of(text).initial_values();
  const Vector fine = model_of(text, {{64}}).initial_values()[0];
  double square = 0;
  for (std::size_t i = 0; i < 32; ++i) {
    square += std::norm(coarse[0][i]) / 32;
    CHECK(std::abs(fine[2 * i] - coarse[0][i]) < 1e-13);
  }
  CHECK(std::abs(square - 1) < 1e-13);
  CHECK(max_difference(coarse[0], coarse[1]) > 0.1);
  const auto forced = fields_at_end(
      model_of(on_circle +
               "equation = ['a_t = noise(5)', 'b_t = noise(5)']\ninitial = {a = 0, b = 0}"),
      {.steps = 1});
  CHECK(max_difference(forced[0], forced[1]) > 0.1);
  CHECK(max_difference(coarse[0],
                       model_of(text, {.parameters = {{"seed", 1}}}).initial_values()[0]) > 0.1);
}

TEST_CASE("adaptive steps follow a tiny field as closely as a large one") {
  const detail::Model model = model_of(on_circle +
                                       "equation = ['a_t = -a', 'b_t = 20*b*cos(20*t)']\n"
                                       "exact = {a = 'exp(-t)', b = '1e-9*exp(sin(20*t))'}");
  CHECK(error_at_end(model, {.tolerance = 1e-8}) < 1e-6);
}

TEST_CASE("parameters may have the names of the newer keys and functions") {
  CHECK(one_step_error(on_circle + "equation = 'u_t = (mean + step*z - noise(min) + seed*complex + "
                                   "operators)*u'\nexact = 'exp(4*t)'\n"
                                   "[parameters]\nmean = 1\nstep = 2\nz = 3\nnoise = 4\nmin = "
                                   "2\nseed = 0.5\ncomplex = 4\noperators = 3") < 1e-13);
}

TEST_CASE("a mistake in a system gets one line with its place") {
  const std::pair<std::string, const char*> cases[] = {
      {"equation = 'a_t = b_t + a'\ninitial = 1", "fewer equations than fields"},
      {"equation = ['a_t = b', 'b_t = eta', 'eta_t = etta']\ninitial = {a = 1, b = 1, eta = 1}",
       "did you mean 'eta'?"},
      {"equation = 'u_tt = u_xx'\ninitial = 1", "needs u_t too"},
      {"equation = ['a_t = b', 'b_t = a']\ninitial = {a = 1}", "needs b too"},
      {"equation = ['a_t = b', 'b_xx = a']\ninitial = {a = 1, b = 1}",
       "b follows from the equations"},
      {"equation = ['a_t + b_t = a', '2*a_t + 2*b_t = b']\ninitial = {a = 1, b = 1}", "singular"},
      {"equation = ['a_t = -a_xx', 'b_t = a - b_xxxx']\ninitial = {a = 1, b = 0}", "ill-posed"},
      {"equation = 'u_t = V(x)*u'\ninitial = 1\ncoefficients = {V = 'cos(x)'}",
       "write V without arguments"},
      {"equation = 'u_tt = -u_xx'\ninitial = {u = 1, u_t = 0}", "ill-posed"},
      {"equation = ['a_t = b_x', 'b_t = -a_x']\ninitial = {a = 1, b = 0}", "ill-posed"},
      {"equation = 'u_t = W(u)'\ninitial = 1\noperators = {W = 'tanh(k)'}",
       "make the real field u complex"}};
  for (const auto& [text, cause] : cases) {
    const std::string message = mistake_in(on_circle + text);
    INFO(text << ": " << message);
    CHECK(contains(message, cause));
  }
  CHECK(contains(mistake_in(on_torus + incompressible + "initial = {u = 'sin(x)', v = 0}"),
                 "p.toml:4:48: the initial value violates"));
  CHECK(contains(
      model_of(on_circle + "equation = 'u_t = -(-laplacian(u))^0.5'\ninitial = 1").warnings().at(0),
      "point by point"));
  CHECK(contains(
      model_of(on_circle + "equation = 'u_t = -W(u)'\ninitial = 1\noperators = {W = '1/k^2'}")
          .notes()
          .at(0),
      "k = 0"));
  CHECK(contains(message_of<InputError>([] { load_problem("zakharov"); }),
                 "needs the phistep command"));
}

TEST_CASE("a damaged system is read or refused in one line") {
  const std::string sound[] = {
      on_torus + incompressible +
          "initial = {u = '(noise(2))_y', v = 'mean(x, y)'}\ninvariants = {e = 'u^2'}",
      on_circle +
          "equation = ['i*E_t + W(E_x) = n*E*m', 'n_tt - n_xxt = hilbert(|E|^2)_x', 'm_xx - m = "
          "max(n, c)']\n"
          "exact = {E = 'sin(x)', n = 'c'}\noperators = {W = 'tanh(k)/k'}\ncoefficients = {c = "
          "'step(x - t)'}",
      on_torus +
          R"toml(equation = ["∂w/∂t + ∂_x ψ ∂ᵧw = νΔw - ∇⁴w\n + h(x - t)", '∂²ψ/∂x² + ∂/∂y (∂_{y}ψ) = w(1 - w)']
initial = 'Δ²h'
parameters = {'ν' = 1}
coefficients = {h = '∂ₓ²cos(x)'})toml"};
  const std::u32string_view alphabet = U"(),|^*/-_= 01ktxyzuvpnmEi[]{}\\∂Δ∇²ₓₜ";
  for (const std::string& text : sound) REQUIRE(exercise_problem_file(text).empty());
  std::mt19937 random(2);
  int refused = 0;
  const int trials = 900;
  for (int trial = 0; trial < trials; ++trial) {
    std::string text = sound[trial % 3];
    const std::size_t first = text.find("equation") + 12;
    std::size_t place = first + random() % (text.size() - first);
    // Whole characters are replaced, or the file would be refused as not being UTF-8.
    const auto is_inside = [&](std::size_t at) { return (text[at] & 0xC0) == 0x80; };
    while (is_inside(place)) --place;
    std::size_t end = place + random() % 2;
    while (is_inside(end)) ++end;
    text.replace(place, end - place,
                 detail::to_utf8(std::u32string(1, alphabet[random() % alphabet.size()])));
    INFO(text);
    const std::string message = exercise_problem_file(text);
    REQUIRE((message.empty() || is_located_line(message)));
    refused += message.empty() ? 0 : 1;
  }
  CHECK(refused > trials / 4);
  CHECK(refused < trials);
}

}  // namespace phistep::test
