// The principles of the error check, on inputs that break a check without them. The right values
// are exact solutions unless a comment says otherwise.

#include <phistep/tests/cli/checked.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/golden.hpp>

#include <fmt/format.h>

#include <cmath>
#include <numbers>

namespace phistep::test {
namespace {

const std::string on_circle = "\ndomain = [0, '2*pi']\n";
const std::string on_torus = "\ndomain = [[0, '2*pi'], [0, '2*pi']]\n";

Solved solve_text(const std::string& text, const std::string& arguments = "") {
  const Scratch folder;
  folder.write("p.toml", text);
  return solve_named("p.toml " + arguments, folder);
}

bool is_within(double factor, double value, double truth) {
  return value > truth / factor && value < truth * factor;
}

std::string lake_with(const std::string& ripple) {
  return "equation = ['h_t + (h*u)_x = 0', 'u_t + u*u_x + 9.81*(h + b)_x = 0']\n"
         "domain = [0, 10]\ntime = [0, 2]\ninitial = {u = 0, h = '1 - b + " +
         ripple + "'}\ncoefficients = {b = '0.2*exp(-(x - 5)^2)'}\n";
}

}  // namespace

TEST_CASE("a field is checked however large another is") {
  const Solved carried = solve_text(
      "equation = ['n_t = 0', 'u_t + n/1e19*u_x = 0']\ntime = [0, 4]\n"
      "initial = {n = '1e19*(1 + 0.5*cos(x))', u = 'sin(x)'}" +
          on_circle,
      "--accuracy 1e-8");
  CHECK(carried.is_quiet());
  CHECK(carried.error([](double x) {
    using std::numbers::sqrt3;
    return std::sin(2 * std::atan(sqrt3 * std::tan(std::atan(std::tan(x / 2) / sqrt3) - sqrt3)));
  }) < 1e-8);

  const Solved plasma = solve_text(
      "equation = ['n_t + (n*u)_x = 0', 'u_t + u*u_x = -1e6*n_x/n + 0.5*u_xx']\n"
      "initial = {n = '1e18*(1 + 0.2*cos(20*pi*x))', u = 0}\n"
      "domain = [0, 0.1]\ntime = [0, 2e-4]\npoints = 16");
  CHECK(plasma.blames("grid"));
  // The true error was computed outside the project.
  CHECK(is_within(2, plasma.estimate(), 0.066));
  CHECK(plasma.says(" in u: "));
}

TEST_CASE("the error of a kernel is found in a run of any length", "[slow]") {
  const Solved solved = solve_text(
      "equation = 'u_t = convolve(exp(-sqrt(x^2 + y^2))/(2*pi), u) - u'\n"
      "initial = 'cos(pi*x/10)*cos(pi*y/10)'\ndomain = [[-20, 20], [-20, 20]]\n"
      "time = [0, 10]\npoints = 96",
      GENERATE("--steps 20", "--steps 2000"));
  const double error =
      solved.largest() /
          std::exp(10 * (std::pow(1 + std::pow(std::numbers::pi, 2) / 50, -1.5) - 1)) -
      1;
  CHECK(solved.blames("grid"));
  CHECK(solved.says("try --points"));
  CHECK(is_within(2, solved.estimate(), std::abs(error)));
}

TEST_CASE("the interpolation of a table counts towards the error") {
  const auto solve_with = [](double spacing, const std::string& arguments) {
    const Scratch folder;
    std::string table = "k,W\n";
    for (int i = 0; i * spacing < 1; ++i) {
      table += fmt::format("{},{}\n", i * spacing, std::sqrt(9.81 * i * spacing));
    }
    folder.write("w.csv", table);
    folder.write("p.toml", Equation{"i*u_t = W(u)", "exp(i*pi*x/10)", "64", "60", "[0, 200]",
                                    "operators = {W = 'w.csv'}"}
                               .text());
    return solve_named("p.toml " + arguments, folder);
  };
  const auto wave = [](double x) {
    const double k = std::numbers::pi / 10;
    return std::polar(1.0, k * x - 60 * std::sqrt(9.81 * k));
  };
  const auto [spacing, arguments] =
      GENERATE(std::pair{0.24, ""}, std::pair{0.01, "--accuracy 1e-8"});
  const Solved coarse = solve_with(spacing, arguments);
  CHECK(coarse.blames("grid"));
  CHECK(coarse.says("the table of an operator is too coarse"));
  CHECK(!coarse.says("--points"));
  CHECK(is_within(4, coarse.estimate(), coarse.error(wave)));
  const Solved fine = solve_with(0.001, "--accuracy 1e-6");
  CHECK(fine.is_quiet());
  CHECK(fine.error(wave) < 1e-6);
}

TEST_CASE("a field at rest is not in error") {
  const std::string flow =
      "equation = ['u_t + u*u_x + v*u_y + p_x = laplacian(u)/10 + cos(x)*sin(2*y)', "
      "'v_t + u*v_x + v*v_y + p_y = laplacian(v)/10 + 2*sin(x)*cos(2*y)', 'u_x + v_y = 0']\n"
      "initial = {u = 0, v = 0}\ntime = [0, 1]" +
      on_torus;
  const std::string string =
      "equation = 'u_tt = u_xx + sin(x)'\ninitial = {u = 'sin(x)', u_t = 0}\ntime = [0, 10]" +
      on_circle;
  const auto [text, points] =
      GENERATE_COPY(table<std::string, int>({{string, 16}, {lake_with("0"), 128}, {flow, 16}}));
  const std::string grid = fmt::format(" --points {}", points);
  const Solved given = solve_text(text, grid);
  CHECK(given.is_quiet());
  CHECK(given.estimate() < 1e-9);
  CHECK(given.says("is taken to be at rest"));
  const Solved chosen = solve_text(text, "--accuracy 1e-6");
  CHECK(chosen.is_quiet());
  CHECK(chosen.stats["points"][0] <= points);
  const Solved adaptive = solve_text(text, "--tol 1e-8" + grid);
  CHECK(adaptive.is_quiet());
  CHECK(adaptive.stats["steps"] < 500);

  const Scratch folder;
  folder.write("p.toml", text);
  const Ending study = succeed(folder, "converge p.toml --steps 200,400 --method erk4" + grid);
  CHECK(!contains(study.err, "warning"));
  for (const Row& row : parse_rows(study.out)) CHECK(row.number("error") < 1e-9);
}

TEST_CASE("a small wave on a state of rest is judged by its own size") {
  const std::string text = lake_with("1e-7*cos(2*pi*x)");
  const Solved coarse = solve_text(text, "--points 64 --steps 100");
  CHECK(coarse.says("warning: estimated error"));
  CHECK(coarse.says(" in u"));
}

TEST_CASE("a large mean under a derivative does not make a small motion rest") {
  // The second form differs from the first by 2e-10 of each term.
  const auto [pressure, steps] = GENERATE(table<std::string, std::string>(
      {{"p_t + u_x = 0", "--method imrk4 --steps 60"},
       {"p_t + u*p_x/1e5 + p*u_x/1e5 = 0", "--steps 90 --points 8"}}));
  const std::string text = "equation = ['u_t + p_x = 0', '" + pressure +
                           "']\ninitial = {u = 0, p = '1e5 + 2e-5*cos(x)'}\n"
                           "exact = {u = '2e-5*sin(x)*sin(t)', p = '1e5 + 2e-5*cos(x)*cos(t)'}\n"
                           "time = [0, 52]\npoints = 16" +
                           on_circle;
  const auto sound = [](double x) { return 2e-5 * std::sin(x) * std::sin(52.0); };
  const Solved coarse = solve_text(text, steps);
  CHECK(coarse.says("warning: estimated error"));
  CHECK(is_within(2, coarse.estimate(), coarse.stats["true_error"]));
  CHECK(coarse.estimate() > coarse.error(sound) / 2);
  const Solved adaptive = solve_text(text, "--tol 1e-7");
  CHECK(adaptive.is_quiet());
  CHECK(!adaptive.says("at rest"));
  CHECK(adaptive.error(sound) < 1e-4);
}

TEST_CASE("a forcing is tested only with values that its field takes") {
  // v is at least 13, though it swings far more than that about its mean.
  const Solved solved = solve_text(
      "equation = ['u_t = exp(-t*v)', 'v_t = 0']\ninitial = {u = 1, v = '100*exp(2*cos(x))'}\n"
      "time = [0, 500]\npoints = 128" +
          on_circle,
      "--tol 1e-8 --check off");
  CHECK(solved.stats["steps"] < 300);
  CHECK(solved.error([](double x) { return 1 + std::exp(-2 * std::cos(x)) / 100; }) < 1e-7);
}

TEST_CASE("equal steps give way to adaptive ones that have proved cheaper") {
  // u = 1/(1 - t) is singular exactly at the end.
  const Solved solved = solve_text("equation = 'u_t = u^2'\ninitial = 1\ntime = [0, 1]" + on_circle,
                                   "--accuracy 1e-3");
  CHECK(solved.says("singular at t = 1"));
}

TEST_CASE("a field that ends as it passes through zero is not at rest") {
  const Solved solved = solve_text(
      "equation = 'u_tt = u_xx'\ninitial = {u = 'cos(x)', u_t = 0}\n"
      "time = [0, 3.141592653589793]\npoints = 16" +
      on_circle);
  CHECK(solved.error([](double x) { return -std::cos(x); }) < 1e-12);
  CHECK(!solved.says("at rest"));
}

TEST_CASE("the rounding of a large mean is not called amplified") {
  const Solved solved = solve_text(
      "equation = ['u_t = -p_x', 'p_t = -u_x']\ninitial = {u = 0, p = '1e5 + 1e-4*cos(x)'}\n"
      "time = [0, 10]" +
          on_circle,
      "--accuracy 1e-8");
  CHECK(solved.error([](double x) { return 1e-4 * std::sin(x) * std::sin(10.0); }) > 1e-8);
  CHECK(solved.says("the large mean of p"));
  CHECK(!solved.says("amplifies"));
}

TEST_CASE("the error of a decayed field is not said to vanish at the end") {
  const Solved solved = solve_text(
      "equation = 'u_t = u_xx - 50*u*(1 + 0.1*cos(t))'\ninitial = 'cos(x)'\n"
      "time = [0, 1]\npoints = 32" +
          on_circle,
      "--steps 50");
  const double amplitude = std::exp(-51 - 5 * std::sin(1.0));
  CHECK(solved.error([&](double x) { return amplitude * std::cos(x); }) > 1e-3);
  CHECK(solved.blames("steps"));
  CHECK(!solved.says("at the end"));
}

TEST_CASE("the rounding of a large mean is not taken for motion") {
  const std::string text = GENERATE(
      "equation = ['u_t + p_x = 1e-3*cos(x)', 'p_t + u_x = 0']\n"
      "initial = {u = 0, p = '1e5 + 1e-3*sin(x)'}",
      // Here the mean passes through grid values in every step.
      "equation = 'u_t = u_xx + u - u^3'\ninitial = '1 + 1e-4*cos(x)'\noutput = {q = 'u_xx'}");
  CHECK(solve_text(text + "\ntime = [0, 20]" + on_circle, GENERATE("--points 20", "--points 250"))
            .is_quiet());
}

TEST_CASE("an exact run is not called wrong") {
  const Solved solved = solve_typed({"u_t + u_x = 0", "cos(10*x)", "", "5"}, "--accuracy 1e-6");
  CHECK(solved.is_quiet());
  CHECK(solved.stats["attempts"] == 1);
  CHECK(solved.error([](double x) { return std::cos(10 * (x - 5)); }) < 1e-12);
}

TEST_CASE("the rounding of t is named", "[slow]") {
  const std::string text =
      "equation = 'u_t = u_xx + sin(2*pi*t/60)*cos(x)'\ninitial = 'cos(x)'\ntime = [1.7e9, "
      "1700000100]" +
      on_circle;
  const Solved solved = solve_text(text, "--accuracy 1e-8");
  CHECK(solved.ending.status == 4);
  CHECK(solved.blames("rounding"));
  CHECK(solved.says("t itself is rounded"));
  CHECK(solve_text(text, "--accuracy 1e-4").is_quiet());
}

TEST_CASE("more points are not advised against a jump") {
  const auto [text, culprit] = GENERATE(table<std::string, std::string>(
      {{"equation = 'u_t = laplacian(u) + sin(2.05*y)'\ninitial = 0\ntime = [0, 1]" + on_torus,
        "'sin(2.05*y)' is not periodic in y"},
       {"equation = 'u_t = u_xx/10 - x*u'\ninitial = 1\ntime = [0, 1]" + on_circle,
        "'x' is not periodic in x"},
       {"equation = 'u_tt = u_xx - sin(u)'\ninitial = {u = '4*atan(exp(x))', u_t = 0}\ndomain = "
        "[-20, 20]\ntime = [0, 5]",
        "because the initial value of u is not periodic in x"}}));
  const Solved solved = solve_text(text, GENERATE("--points 32", "--accuracy 1e-6"));
  CHECK(solved.blames("grid"));
  CHECK(solved.says(culprit));
  CHECK(!solved.says("--points"));
  CHECK(solved.stats["points"][0] <= 128);
}

TEST_CASE("a jump that the solution does not reach is not blamed") {
  const Equation falling{"i*u_t = -u_xx/2 + x*u", "exp(-x^2)", "48", "2", "[-20, 20]"};
  CHECK(solve_typed(falling).says("try --points"));
}

TEST_CASE("a time of blow-up that the grid sets is not called a singularity", "[slow]") {
  const Solved solved = solve_text(
      "equation = ['u_t = laplacian(u) - (u*c_x)_x - (u*c_y)_y', '0 = laplacian(c) - c + u']\n"
      "initial = '30*exp(-x^2 - y^2)'\ndomain = [[-4, 4], [-4, 4]]\ntime = [0, 0.2]\npoints = 32");
  CHECK(solved.stats["error_cause"] == "grid");
  CHECK(!solved.says("singular at"));
  CHECK(solved.says("may be singular"));
}

TEST_CASE("a derived field counts towards the error") {
  // By Cole and Hopf, u = -0.2 (log p)_x with p = 1.2 exp(t/10) + cos x.
  const Scratch folder;
  folder.write("p.toml",
               Equation{"u_t = -u*u_x + 0.1*u_xx", "0.2*sin(x)/(1.2 + cos(x))", "", "1",
                        "[0, '2*pi']", "[output]\nq = 'u_xx'\nnothing = 'sin(u)^2 + cos(u)^2 - 1'"}
                   .text());
  CHECK(!contains(succeed(folder, "solve p.toml --accuracy 1e-3 --output u.npz").err, "warning"));
  CHECK(with_numpy(folder, R"py(
r = np.load("u.npz")
s, c = np.sin(r["x"]), np.cos(r["x"])
p = 1.2*np.exp(r["t"][:, None]/10) + c
q = 0.2*(-s/p + 3*s*c/p**2 + 2*s**3/p**3)
print((abs(r["q"] - q).max(axis=1)/abs(q).max(axis=1)).max() < 1e-3)
)py") == "True\n");
  CHECK(contains(succeed(folder, "solve p.toml --points 48").err, " in q: "));
}

TEST_CASE("the formula of a derived field is resolved too") {
  const auto [formula, exact] = GENERATE(table<std::string, std::string>(
      {{"(1/(1.05 + u))_x", "np.sin(s)/(1.05 + np.cos(s))**2"},
       {"convolve(exp(-(x/0.1)^2)/0.1/sqrt(pi), u)", "np.exp(-0.0025)*np.cos(s)"}}));
  const Scratch folder;
  folder.write("p.toml", Equation{"u_t + u_x = 0", "cos(x)", "", "1", "[0, '2*pi']",
                                  "output = {q = '" + formula + "'}"}
                             .text());
  CHECK(contains(succeed(folder, "solve p.toml --points 16").err, " in q: "));
  CHECK(!contains(succeed(folder, "solve p.toml --accuracy 1e-8 --output u.npz").err, "warning"));
  CHECK(with_numpy(folder, "r = np.load('u.npz')\ns = r['x'] - 1\nq = " + exact +
                               "\nprint(abs(r['q'][-1] - q).max() < 1e-8*abs(q).max())") ==
        "True\n");
}

TEST_CASE("a derived field that is a residual raises no alarm") {
  const Equation equation = GENERATE(
      Equation{"i*u_t + u_xx - |u|^2*u = 0", "exp(i*x)", "", "1", "[0, '2*pi']",
               "output = {a = 'log(|u|)', b = '(|u_xx + u|)^2', c = 'u - exp(i*(x - 2*t))'}"},
      Equation{"u_t + (1 + cos(x)/2)*u_x = 0", "300 + 1e-3*sin(x)", "", "4", "[0, '2*pi']",
               "output = {a = 'u_xx'}"});
  const Solved solved = solve_typed(equation, "--accuracy 1e-5");
  CHECK(solved.is_quiet());
  CHECK(solved.stats["points"][0] <= 128);
}

TEST_CASE("the search for a grid stops at the end of a table") {
  const Scratch folder;
  folder.write("w.csv", "k,W\n0,0\n2,4\n4,16\n6,36\n8,64\n10,100\n");
  folder.write("p.toml", Equation{"i*u_t = W(u) - 3*|u|^2*u", "1 + cos(x)/2", "", "1",
                                  "[0, '2*pi']", "operators = {W = 'w.csv'}"}
                             .text());
  const Solved solved = solve_named("p.toml --accuracy 1e-8", folder);
  CHECK(solved.ending.status == 4);
  CHECK(solved.says("beyond the table"));
}

TEST_CASE("an error of the first step that soon decays is found") {
  const Equation front{"u_t = -u*u_x + 0.0175*u_xx",
                       "0.175*sin(5*x)/(1.038 + cos(5*x))",
                       "768",
                       "2.24",
                       "[0, '2*pi']",
                       "exact = '0.175*sin(5*x)/(1.038*exp(0.4375*t) + cos(5*x))'"};
  const Solved solved = solve_typed(front, "--steps 50");
  CHECK(is_within(2, solved.estimate(), solved.stats["true_error"]));
}

TEST_CASE("an accuracy on a large grid takes one attempt and a cheaper check", "[slow]") {
  const Ending ending =
      succeed(Scratch(), "solve '" PHISTEP_SOURCE_DIR
                         "/benchmarks/problems/turbulence-2d.toml' --accuracy 1e-4 --stats -");
  const auto stats = nlohmann::json::parse(ending.out);
  CHECK(stats["attempts"] == 1);
  // By hand, the fewest are 456.
  CHECK(stats["evaluations"] < 700);
  CHECK(stats["check_evaluations"] < stats["evaluations"]);
}

TEST_CASE("an attempt that has failed is abandoned", "[slow]") {
  // The front forms late, and needs a finer grid than the start does.
  const Solved solved =
      solve_typed({"u_t = -u*u_x + 0.02*u_xx", "sin(x)", "", "4"}, "--accuracy 1e-8");
  CHECK(solved.is_quiet());
  CHECK(solved.says("that was abandoned"));
}

}  // namespace phistep::test
