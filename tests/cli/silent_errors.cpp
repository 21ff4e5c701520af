// Ordinary inputs on which an integrator is wrong and gives no sign. Each must come out right, or
// be warned of with its true cause. The right values are exact solutions unless a comment says
// otherwise.

#include <phistep/tests/cli/checked.hpp>
#include <phistep/tests/support/catch.hpp>

#include <cmath>
#include <numbers>

namespace phistep::test {
namespace {

using std::numbers::pi;

auto everywhere(Complex value) {
  return [value](double) { return value; };
}

bool is_between(double value, double low, double high) {
  return value > low && value < high;
}

const Equation travelling_soliton{"u_t + u_xxx = 6*u*u_x", "-2*sech(x)^2", "512", "30",
                                  "[-30, 30]"};

}  // namespace

TEST_CASE("default steps that are too long are raised", "[slow]") {
  const Solved raised = solve_typed(travelling_soliton);
  CHECK(raised.is_quiet());
  CHECK(raised.says("the default steps left an error"));
  CHECK(raised.error([](double x) { return -2 / std::pow(std::cosh(x), 2); }) < 1e-3);
  CHECK(raised.stats["steps"] > 1000);
  CHECK(raised.stats["evaluations"] == 4 * raised.stats["steps"].get<int>());

  const Solved given = solve_typed(travelling_soliton, "--steps 1000");
  CHECK(given.blames("steps"));
  CHECK(given.says("--steps"));
  CHECK(given.stats["steps"] == 1000);
}

TEST_CASE("the paper's long run of KdV is warned of", "[slow]") {
  const Solved solved = solve_named("kdv");
  CHECK(solved.blames("steps"));
  CHECK(solved.spoiled_from() < 45);
  CHECK(solved.estimate() > 0.1);
}

TEST_CASE("a false steady state is seen through") {
  const Equation bistable{"u_t = 0.01*u_xx + u - u^3", "0.5 + 0.1*cos(x)", "64", "1000"};
  CHECK(solve_typed(bistable).error(everywhere(1)) < 1e-6);
  CHECK(solve_typed(bistable, "--steps 1000").blames("steps"));
}

TEST_CASE("a danger that auto knows of is not kept quiet", "[slow]") {
  const Equation uniform{"u_t = i*u_xx - i*|u|^2*u", "3", "32", "100"};
  CHECK(solve_typed(uniform).error(everywhere(std::polar(3.0, -900.0))) < 1e-3);
  CHECK(solve_typed(uniform, "--steps 1000").blames("steps"));
  CHECK(solve_typed(uniform, "--check off").says("warning: the steps are too long"));
}

TEST_CASE("the exact solution is compared", "[slow]") {
  const Equation soliton{travelling_soliton.equation,
                         "-2*sech(x)^2",
                         "1024",
                         "10",
                         "[-60, 60]",
                         "steps = 300\nexact = '-2*sech(x - 4*t)^2'"};
  const Solved solved = solve_typed(soliton);
  const double error = solved.error([](double x) { return -2 / std::pow(std::cosh(x - 40), 2); });
  CHECK(solved.says("true error 0.4"));
  CHECK(std::abs(solved.stats["true_error"].get<double>() - error) < 0.01);
  CHECK(solved.blames("steps"));
  CHECK(solve_typed(soliton, "--check off").says("true error 0.4"));
}

TEST_CASE("a singularity is not stepped over") {
  const Solved quenched = solve_typed({"u_t = u_xx - 1/u", "1", "16", "1"});
  CHECK(quenched.blames("singularity"));
  CHECK(quenched.says("singular at t = 0.5;"));
  const Solved exploded = solve_typed({"u_t = u_xx + u^2", "1", "16", "1.001"},
                                      GENERATE("", "--method epbm7 --steps 498"));
  CHECK(exploded.blames("singularity"));
  CHECK(exploded.says("singular at t = 1;"));
}

TEST_CASE("a huge rate at the start is followed") {
  const Equation violent{"u_t = u_xx + 1e50/u", "1e6", "8", "1"};
  const Solved solved = solve_typed(violent, GENERATE("", "--tol 1e-8"));
  CHECK(solved.is_quiet());
  CHECK(solved.error(everywhere(std::sqrt(2e50))) < 1e-6);
}

TEST_CASE("a forcing in time with the steps is followed", "[slow]") {
  // u' = -a u + cos(w t) tends to a / (a^2 + w^2) after each period.
  const Equation fast{"u_t = u_xx - u + cos(2*pi*50*t)", "0", "16", "40"};
  CHECK(solve_typed(fast).error(everywhere(1 / (1 + 1e4 * pi * pi))) < 1e-3);
  CHECK(solve_typed(fast, "--steps 1000").blames("forcing"));
  const Solved adaptive =
      solve_typed({"u_t = u_xx - 0.1*u + cos(2*pi*t)", "1", "16", "4096"}, "--tol 1e-8");
  CHECK(adaptive.is_quiet());
  CHECK(adaptive.error(everywhere(0.1 / (0.01 + 4 * pi * pi))) < 1e-4);
}

TEST_CASE("a pulse is not missed") {
  // Each has an integral of 1.
  const std::string pulse =
      GENERATE("exp(-((t - 37.1)/0.02)^2)/(0.02*sqrt(pi))", "sech((t - 61.37)/1e-5)^2/2e-5",
               "500*(sign(t - 12.341) - sign(t - 12.342))");
  const double start = GENERATE(0, 1);
  const Equation kicked{"u_t = u_xx + " + pulse, std::to_string(start), "16", "100"};
  CHECK(solve_typed(kicked, "--tol 1e-8 --check off").error(everywhere(start + 1)) < 1e-6);
  CHECK(solve_typed(kicked, "--steps 100").blames("forcing"));
}

TEST_CASE("a pulse is not missed if its function holds u as well") {
  // exp(u) grows by the integral of the pulse.
  const Solved solved =
      solve_typed({"u_t = u_xx + 100*exp(-((t - 37.13)/0.005)^2 - u)", "1", "16", "100"},
                  GENERATE("", "--tol 1e-8"));
  CHECK(solved.error(everywhere(std::log(std::exp(1.0) + 0.5 * std::sqrt(pi)))) < 1e-5);
}

TEST_CASE("a pulse whose function holds a field is not missed in any units") {
  // Each has an integral of 1. The first takes its width from w, and the second its time.
  const std::string unit = GENERATE("1e-12", "1e12");
  const auto solve_with = [&](const std::string& pulse, const std::string& arguments) {
    const Scratch folder;
    folder.write("p.toml", "equation = ['u_t = u_xx + " + pulse + "', 'w_t = 0']\n" +
                               "initial = {u = 1, w = " + unit + "}\n" +
                               "domain = [0, 1]\ntime = [0, 100]\npoints = 8");
    return solve_named("p.toml " + arguments, folder);
  };
  const std::string v = "w/" + unit;
  for (const std::string& pulse : {"exp(-(" + v + "*(t - 37.13)/0.005)^2)/(0.005*sqrt(pi))",
                                   "exp(-((t - 37.13*" + v + ")/0.005)^2)/(0.005*sqrt(pi))"}) {
    CAPTURE(pulse, unit);
    CHECK(solve_with(pulse, "--tol 1e-8").error(everywhere(2)) < 1e-6);
    CHECK(solve_with(pulse, "--steps 100").blames("forcing"));
  }
}

TEST_CASE("a pulse is tested with the size that a field has reached") {
  // v rises from 0 to 1e12, long before the pulse.
  const Scratch folder;
  folder.write("p.toml",
               "equation = ['u_t = v/1e12*exp(-(v/1e12*(t - 67.13)/0.005)^2)/(0.005*sqrt(pi))', "
               "'v_t = 1e12 - v']\ninitial = {u = 1, v = 0}\n"
               "domain = [0, 1]\ntime = [0, 100]\npoints = 8");
  CHECK(solve_named("p.toml --tol 1e-8", folder).error(everywhere(2)) < 1e-4);
  CHECK(solve_named("p.toml --steps 100", folder).blames("forcing"));
}

TEST_CASE("a pulse is not missed if it moves with a field, or its time is that of an operator") {
  // The argument of each pulse changes at the `speed`, so its integral is 1.
  const auto [argument, speed] = GENERATE(table<std::string, std::string>(
      {{"t - v", "31"}, {"t - mean(v)", "31"}, {"t - mean(w)", "1"}, {"t - mean(w^2)", "1"}}));
  const Scratch folder;
  folder.write("p.toml", "equation = ['u_t = 1e4*" + speed + "*exp(-(1e4*(" + argument +
                             "))^2)/sqrt(pi)', 'v_t = -30', 'w_t = 0']\n"
                             "initial = {u = 1, v = 19.1234, w = 0.61725}\n"
                             "domain = [0, 1]\ntime = [0, 1]\npoints = 8");
  CAPTURE(argument);
  CHECK(solve_named("p.toml --tol 1e-8", folder).error(everywhere(2)) < 1e-6);
  CHECK(solve_named("p.toml --steps 50", folder).blames("forcing"));
}

TEST_CASE("a pulse is not missed if it is written with a root") {
  const Solved solved =
      solve_typed({"u_t = u_xx + 37.5*(1 - (t - 37.11)^2/1e-4 + sqrt((1 - (t - 37.11)^2/1e-4)^2))",
                   "1", "16", "100"},
                  "--tol 1e-8 --check off");
  CHECK(solved.error(everywhere(2)) < 1e-5);
}

TEST_CASE("a forcing that no trial can afford to follow is warned of", "[slow]") {
  // The faint wave holds adaptive steps back, so that they never reach the pulse.
  const Solved solved = solve_typed(
      {"u_t = u_xx + 1e3*exp(-((t - 900.3)/1e-3)^2) + 1e-9*cos(2e5*pi*t)", "1", "8", "1000"},
      "--steps 1000");
  CHECK(solved.blames("forcing"));
  CHECK(solved.estimate() > 0.1);
}

TEST_CASE("a forcing that is switched on is no singularity", "[slow]") {
  const Equation switched{"u_t = u_xx - u + (1 + sign(t - 3.3))/2",
                          "cos(x)",
                          "16",
                          "10",
                          "[0, '2*pi']",
                          "exact = 'exp(-2*t)*cos(x) + (1 + sign(t - 3.3))/2*(1 - exp(3.3 - t))'"};
  const auto [arguments, bound] =
      GENERATE(std::pair{"--accuracy 1e-4", 1e-4}, std::pair{"--accuracy 1e-8", 1e-8},
               std::pair{"--tol 1e-13", 1e-8});
  const Solved solved = solve_typed(switched, arguments);
  CHECK(solved.is_quiet());
  CHECK(solved.stats["true_error"] < bound);
}

TEST_CASE("a bump between the points of a coarse grid is found", "[slow]") {
  const Equation source{"u_t = u_xx + exp(-(x - 13)^2)", "1", "", "1", "[-200, 200]"};
  // At its centre, u = 1 + (sqrt(1 + 4 t) - 1) / 2; no grid point is exactly there.
  CHECK(std::abs(solve_typed(source, "--accuracy 1e-6").largest() - (1 + std::sqrt(5.0)) / 2) <
        0.01);
  CHECK(solve_typed(source, "--points 16").blames("grid"));
  const Equation bump{"u_t = u_xx", "1 + exp(-100*(x - 10)^2)", "", "1", "[0, 100]"};
  CHECK(solve_typed(bump, "--accuracy 1e-6").error([](double x) {
    return 1 + std::exp(-100 * (x - 10) * (x - 10) / 401) / std::sqrt(401.0);
  }) < 1e-6);
}

TEST_CASE("a long run notices modes that its grid cannot evolve", "[slow]") {
  const Equation equation = GENERATE(
      Equation{"u_t = -u_xx - 0.001*u_xxxx - 100*u", "exp(cos(x))", "24", "0.3"},
      Equation{"u_t = -u_x", "cos(x) + cos(8*x)", "16", "1", "[0, '2*pi']", "dealias = 'none'"});
  CHECK(solve_typed(equation, "--steps 600000").blames("grid"));
}

TEST_CASE("a faint wave that the grid drops and the equation amplifies is noticed") {
  // The wave grows by exp(14), and the rest decays by exp(-9.9).
  const Equation seeded{"u_t = -u_xx - 0.001*u_xxxx - 100*u", "cos(x) + 1e-9*cos(20*x)", "16",
                        "0.1"};
  CHECK(solve_typed(seeded, "--steps 100").blames("grid"));
}

TEST_CASE("a bump between the points is found if it is switched on later") {
  const Equation source{"u_t = u_xx + t*exp(-(x - 13)^2)", "1", "16", "1", "[-200, 200]"};
  CHECK(solve_typed(source, "--steps 100").blames("grid"));
}

TEST_CASE("a solution that grows does not hide what the grid drops of its start") {
  const Equation growing{"u_t = u_xx + 1e6", "1 + 0.1*cos(20*x)", "16", "1"};
  CHECK(solve_typed(growing, "--steps 100").blames("grid"));
}

TEST_CASE("more points cure an initial value from a file") {
  const Scratch folder;
  std::string values;
  for (int i = 0; i < 64; ++i) values += std::to_string(std::sin(pi * i / 32)) + '\n';
  folder.write("u.csv", values);
  folder.write("p.toml", Equation{"u_t = 0.05*u_xx - u*u_x", "u.csv", "64", "2"}.text());
  CHECK(solve_named("p.toml", folder).blames("grid"));
  const Solved finer = solve_named("p.toml --points 256", folder);
  CHECK(finer.says("Fourier-interpolated"));
  CHECK(finer.stats["error_cause"].is_null());
}

TEST_CASE("adaptive steps keep a solution that dips and recovers") {
  const int depth = GENERATE(8, 20);
  const Solved solved = solve_typed({"u_t = u_xx + (t - " + std::to_string(depth) + ")*u",
                                     "1 + 0.5*cos(x)", "16", std::to_string(2 * depth)},
                                    "--tol 1e-8");
  CHECK(solved.is_quiet());
  CHECK(solved.error(everywhere(1)) < 1e-4);
}

TEST_CASE("auto does not erase the solution in silence", "[slow]") {
  const Equation wave{"i*u_t + u_xx - |u|^2*u = 0", "0.5*exp(10i*x)", "64", "100"};
  CHECK(solve_typed(wave).error([](double x) { return std::polar(0.5, 10 * x - 10025); }) < 1e-3);
  CHECK(solve_typed(wave, "--steps 1000").blames("erased_waves"));
  const Solved unchecked = solve_typed(wave, "--check off");
  CHECK(unchecked.says("warning: the steps are too long"));
  CHECK(unchecked.says("damps away 100 %"));
}

TEST_CASE("auto does not erase a ripple in silence", "[slow]") {
  const Equation ripple{"i*u_t + u_xx - |u|^2*u = 0", "1 + 0.01*exp(20i*x)", "256", "20"};
  const Solved solved = solve_typed(ripple);
  Complex mode = 0;
  for (std::size_t i = 0; i < 256; ++i) {
    mode += solved.u.at(i) * std::polar(1.0 / 256, -20 * solved.x[i]);
  }
  CHECK(std::abs(std::abs(mode) - 0.01) < 1e-5);
  CHECK(solve_typed(ripple, GENERATE("--steps 1000", "--steps 100 --method imrk4"))
            .blames("erased_waves"));
}

TEST_CASE("what the grid skips or drops or aliases is blamed on it") {
  const Equation equation =
      GENERATE(Equation{"u_t = -u*u_x + 0.001*u_xx", "sin(8*x)", "64", "0.5"},
               Equation{"u_t = -u*u_x + 0.001*u_xx", "sin(20*x)", "64", "0.5"},
               Equation{"u_t = 0.0001*u_xx + u - u^3", "sin(4*x)", "128", "10"},
               Equation{"u_t = 0.01*u_xx + cos(12*x)", "cos(x)", "32", "1"},
               Equation{"u_t = 0.001*u_xx + cos(96*x)", "cos(x)", "32", "1"},
               Equation{"i*u_t = -u_xx/2 + 50*cos(30*x)*u", "1", "64", "1"},
               Equation{"i*u_t = -u_xx/2", "exp(-x^2)*exp(40i*x)", "256", "0.25", "[-20, 20]"});
  const Solved solved = solve_typed(equation);
  CHECK(solved.blames("grid"));
  CHECK(solved.says("try --points"));
  CHECK(solved.estimate() > 0.05);
}

TEST_CASE("resolution that is lost and regained is blamed on the grid", "[slow]") {
  const Equation breather{"i*u_t + u_xx/2 + |u|^2*u = 0", "3*sech(x)", "384", "pi/2", "[-16, 16]"};
  const Solved solved = solve_typed(breather, "--tol 1e-10");
  CHECK(solved.blames("grid"));
  // The first of its two compressions is at pi/8.
  CHECK(is_between(solved.spoiled_from(), 0.2, pi / 8));
}

TEST_CASE("a large mean does not hide a shock", "[slow]") {
  const Solved solved =
      solve_typed({"u_t = -(u - 300)*u_x", "300 + 0.1*sin(x)", "64", "30"}, "--tol 1e-10");
  CHECK(solved.blames("grid"));
  CHECK(solved.says("of the variation about the mean"));
  // It breaks at t = 10.
  CHECK(is_between(solved.spoiled_from(), 5, 10));
}

TEST_CASE("amplified rounding is named with its time", "[slow]") {
  // Rounding of 1e-16 grows like exp(t), and is 1e-3 at t = 30.
  const Solved front =
      solve_typed({"u_t = u_xx + u*(1 - u)", "exp(-x^2)", "2048", "35", "[-150, 150]"});
  CHECK(front.blames("rounding"));
  CHECK(is_between(front.spoiled_from(), 27, 34));
  CHECK(front.says("no setting cures that"));
  // Here the solution falls like exp(-8 t), and meets it at t = 4.
  const Solved decayed = solve_typed({"u_t = u_xx + u", "sin(3*x)", "64", "40"});
  CHECK(decayed.blames("rounding"));
  CHECK(is_between(decayed.spoiled_from(), 3, 9));
  CHECK(solve_named("kuramoto-sivashinsky --end 600").blames("rounding"));
}

TEST_CASE("a symmetry that rounding breaks is noticed by solve and by converge") {
  const Equation odd{"u_t = 0.81*u_xx + u - u^3", "sin(x)", "128", "100", "['-pi', 'pi']"};
  CHECK(solve_typed(odd).blames("rounding"));
  const Scratch folder;
  folder.write("p.toml", odd.text());
  const Ending study = succeed(folder, "converge p.toml");
  CHECK(contains(study.err, "warning: the reference is spoiled from"));
  CHECK(contains(study.err, "amplifies rounding"));
}

TEST_CASE("converge notices a grid that spoils its reference") {
  CHECK(contains(succeed(Scratch(), "converge burgers --points 64").err, "grid is too coarse"));
  CHECK(contains(succeed(Scratch(), "converge burgers --points 256 --steps 200 --target 1e-11").err,
                 "to reach the target, try more --points"));
  CHECK(!contains(succeed(Scratch(), "converge burgers --steps 200").err, "warning"));
}

TEST_CASE("converge notices harmonics that skip its finer grid too") {
  const Scratch folder;
  folder.write("p.toml", Equation{"u_t = -u*u_x + 0.001*u_xx", "sin(20*x)", "64", "0.5"}.text());
  CHECK(contains(succeed(folder, "converge p.toml --steps 200").err, "grid is too coarse"));
}

TEST_CASE("an instability of the steps is not blamed on the grid") {
  const Equation trap{"i*u_t = -u_xx/2 + x^2/2*u", "exp(-(x - 2)^2/2)", "128", "20*pi",
                      "[-10, 10]"};
  CHECK(solve_typed(trap, "--steps 1000").blames("steps"));
  CHECK(solve_typed(trap).error([](double x) { return std::exp(-(x - 2) * (x - 2) / 2); }) < 1e-3);
  const Equation uneven{"u_t = ((1 + 0.9*cos(x))*u_x)_x", "1 + sin(x)", "128", "10"};
  CHECK(solve_typed(uneven, "--steps 1000").blames("steps"));
  // Here the trial's shorter steps are stable on this grid, but not on its finer one.
  CHECK(solve_typed(uneven, "--steps 300 --points 64").blames("steps"));
  // Computed outside the project.
  CHECK(std::abs(solve_typed(uneven).largest() - 1.002122) < 1e-6);
}

TEST_CASE("a solution that has grown unstably does not hide a coarse grid") {
  const Equation forced{"u_t = ((1 + 0.9*cos(x))*u_x)_x + 10*cos(30*x)", "1 + sin(x)", "64", "10"};
  CHECK(solve_typed(forced, "--steps 300").says("the grid is too coarse"));
}

TEST_CASE("a value that is not finite is traced") {
  const Solved root = solve_typed({"u_t = u_xx - sqrt(u)", "exp(-x^2)", "128", "0.1", "[-10, 10]"},
                                  GENERATE("", "--tol 1e-6", "--check off"));
  CHECK(root.ending.status == 3);
  CHECK(root.says("'sqrt(u)' is the root of a negative number"));
  CHECK(!root.says("--steps"));
  CHECK(solve_typed({"u_t = log(1 - t)*u", "1", "4", "2"}).says("logarithm"));
  CHECK(solve_typed({"u_t = 1/u", "0", "4", "2"}).says("division by zero"));
}

TEST_CASE("a wrong stabilizer is named") {
  CHECK(solve_named("zds --stabilize none").blames("instability"));
  const Solved damped = solve_named("zds --stabilize hyper4:1e8");
  CHECK(damped.blames("stabilizer"));
  CHECK(damped.says("--stabilize auto"));
}

TEST_CASE("sound runs get no warning") {
  const Equation equation =
      GENERATE(Equation{"u_t = u_xx", "cos(2*x)", "8", "1"},
               // It decays to rounding, passes through zero, ends at zero, and is zero.
               Equation{"u_t = u_xx - u*u_x", "sin(3*x)", "64", "30"},
               Equation{"u_t = u_xx + (cos(t) + sin(t))*cos(x)", "0", "16", "4*pi"},
               Equation{"u_t = u_xx + u^2", "0", "16", "1"},
               // It rises from rest like a high power of t.
               Equation{"u_t = u_xx - u + sin(t)^4*cos(x)", "0", "16", "10"},
               // It is unstable, but the arithmetic keeps it uniform.
               Equation{"u_t = i*u_xx + i*|u|^2*u", "1", "32", "50"});
  const Solved solved = solve_typed(equation);
  CHECK(solved.is_quiet());
  CHECK(solved.stats["steps"] == 1000);
  CHECK(solved.says("\nestimated error "));
}

TEST_CASE("the catalogue and the examples get no warning", "[slow]") {
  const std::string problem =
      GENERATE("zds", "kdv --end 1 --steps 2000", "nls", "kdv-soliton", "kuramoto-sivashinsky",
               "burgers", "nikolaevskiy", "cahn-hilliard", "zakharov-kuznetsov", "swift-hohenberg",
               "'" PHISTEP_SOURCE_DIR "/examples/kawahara.toml'",
               "'" PHISTEP_SOURCE_DIR "/examples/zds.toml'");
  const Solved solved = solve_named(problem);
  CHECK(solved.is_quiet());
  if (solved.stats["true_error"].is_null()) return;
  CHECK(is_between(solved.estimate() / solved.stats["true_error"].get<double>(), 0.1, 10));
}

}  // namespace phistep::test
