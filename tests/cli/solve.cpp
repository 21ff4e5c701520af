#include <phistep/integrators/system.hpp>
#include <phistep/tests/cli/problems.hpp>
#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/golden.hpp>

#include <nlohmann/json.hpp>

#include <cmath>
#include <numbers>

namespace phistep::test {
namespace {

nlohmann::json stats_of(const std::string& arguments) {
  return nlohmann::json::parse(succeed(Scratch(), "solve " + arguments + " --stats -").out);
}

Complex value_in(const Row& row) {
  return row.cells.contains("u") ? Complex(row.number("u"))
                                 : Complex(row.number("u_re"), row.number("u_im"));
}

/// The rows for an equation whose solution is the same at all of its four points.
std::vector<Row> solve_uniform(const std::string& slope, const std::string& initial,
                               const std::string& time, const std::string& arguments) {
  const Scratch folder;
  folder.write("p.toml", "equation = 'u_t = " + slope + "'\ninitial = '" + initial +
                             "'\ndomain = [0, 1]\npoints = 4\ntime = " + time);
  return parse_rows(succeed(folder, "solve p.toml --output - " + arguments).out);
}

/// The largest |u| after a unit of time. `grid` holds the other lines of the problem file.
double final_size(const std::string& equation, const std::string& initial,
                  const std::string& grid) {
  const Scratch folder;
  folder.write("p.toml", "equation = '" + equation + "'\ninitial = '" + initial +
                             "'\ntime = [0, 1]\n" + grid);
  double size = 0;
  for (const Row& row : parse_rows(succeed(folder, "solve p.toml --output -").out)) {
    if (row.number("t") == 1) size = std::max(size, std::abs(value_in(row)));
  }
  return size;
}

}  // namespace

TEST_CASE("solve agrees with the code of the paper's authors") {
  const Scratch folder;
  std::map<std::string, std::vector<Row>> solutions;
  std::size_t compared = 0;
  for (const Row& row : golden_rows("fields.csv")) {
    if (row.text("problem") != "zds") continue;
    const std::string arguments = "solve zds --set dispersion=-1 --output - --method " +
                                  row.text("method") + " --stabilize " + row.text("stabilize") +
                                  " --steps " + row.text("steps");
    if (!solutions.contains(arguments)) {
      solutions[arguments] = parse_rows(succeed(folder, arguments).out);
    }
    const Row& ours = solutions[arguments].at(128 + std::stoul(row.text("index")));
    CHECK(std::abs(value_in(ours) - value_in(row)) < 1e-8);
    ++compared;
  }
  CHECK(compared > 0);
}

TEST_CASE("solve tells the split and the stabilizer and the drift") {
  const Ending ending = succeed(Scratch(), "solve zds");
  INFO(ending.err);
  for (const char* part : {"L u = -dispersion*u_xxx", "N   = 2i*|u|^2*u",
                           "stabilizer: spectral:", "(auto: ", "drift of mass"}) {
    CHECK(contains(ending.err, part));
  }
  CHECK(!contains(ending.err, "warning"));
  CHECK(ending.out.empty());
  CHECK(contains(succeed(Scratch(), "solve zds --stabilize none").err, "warning: "));
}

TEST_CASE("the statistics hold the counts and the resolved stabilizer and the drift") {
  const auto stats = stats_of("zds");
  CHECK(stats["method"] == "erk4");
  CHECK(stats["stabilize"].get<std::string>().starts_with("spectral:"));
  CHECK(stats["steps"] == 2000);
  CHECK(stats["evaluations"] == 8000);
  CHECK(stats["precompute_seconds"] > 0);
  CHECK(stats["stepping_seconds"] > 0);
  // The integral of |1 + exp(3ix/4)/100|^2 over a length of 8 pi.
  const auto& mass = stats["invariants"]["mass"];
  CHECK(std::abs(mass["initial"].get<double>() - 8 * std::numbers::pi * 1.0001) < 1e-12);
  CHECK(std::abs(mass["final"].get<double>() / mass["initial"].get<double>() - 1 -
                 mass["drift"].get<double>()) < 1e-14);
  // KdV's mass is zero, so its drift must not be taken relative to it.
  CHECK(std::abs(stats_of("kdv --end 0.1")["invariants"]["mass"]["drift"].get<double>()) < 1e-13);
}

TEST_CASE("another end keeps the default step size") {
  CHECK(stats_of("kdv --end 0.4")["steps"] == 140);
  CHECK(stats_of("kdv --end 0.4 --steps 1e2")["steps"] == 100);
}

TEST_CASE("a step that does not divide the interval ends at exactly the end") {
  const Scratch folder;
  folder.write("heat.toml", heat_problem);
  const std::string table =
      succeed(folder, "solve heat.toml --dt 1e-3 --end 0.0559 --output -").out;
  CHECK(table.starts_with("t,x,u\n0,0,"));
  const Row end = parse_rows(table).at(8);
  CHECK(end.text("t") == "0.0559");
  CHECK(std::abs(end.number("u") - 0.9456336945318386) < 1e-14);
}

TEST_CASE("the start time counts and snapshots may fall between steps") {
  CHECK(std::abs(solve_uniform("t", "0", "[100, 101]", "--steps 3").back().number("u") - 100.5) <
        1e-12);
  const Row between = solve_uniform("100i*u", "1", "[0, 0.1]", "--dt 0.1 --snapshots 2").at(4);
  CHECK(between.text("t") == "0.05");
  CHECK(std::abs(value_in(between) - std::polar(1.0, 5.0)) < 1e-14);
}

TEST_CASE("the Nyquist mode has a second derivative and no first") {
  const std::string grid = "domain = [0, '2*pi']\npoints = 6\ndealias = 'none'";
  CHECK(std::abs(final_size("u_t = u_x", "cos(3*x)", grid) - 1) < 1e-12);
  CHECK(std::abs(final_size("u_t = u_xx", "cos(3*x)", grid) / std::exp(-9.0) - 1) < 1e-11);
}

TEST_CASE("dealiasing in two dimensions removes a mode that is fast along one axis") {
  const std::string grid = "domain = [[0, '2*pi'], [0, '2*pi']]\npoints = [16, 16]";
  CHECK(final_size("u_t = u", "cos(7*x + y)", grid) < 1e-13);
  CHECK(std::abs(final_size("u_t = u", "cos(5*x + y)", grid) - std::exp(1.0)) < 1e-11);
}

TEST_CASE("adaptive steps follow the tolerance") {
  const auto error = [](const std::string& tolerance) {
    return std::abs(
        solve_uniform("u - u^2", "0.5", "[0, 5]", "--tol " + tolerance).back().number("u") -
        1 / (1 + std::exp(-5.0)));
  };
  CHECK(error("1e-5") < 1e-4);
  CHECK(error("1e-10") < 1e-9);
  CHECK(error("1e-10") < error("1e-5") / 100);
}

TEST_CASE("a collapsing step ends with a message and status 3") {
  const Scratch folder;
  folder.write("p.toml", singular_problem);
  const Ending ending = shell(folder, "phistep solve p.toml --tol 1e-8");
  INFO(ending.err);
  CHECK(ending.status == 3);
  CHECK(contains(ending.err, "collapsed at t = 1"));
}

TEST_CASE("a blow-up says when and names the cure and keeps the snapshots") {
  const Scratch folder;
  const Ending ending = shell(folder,
                              "phistep solve kdv --method epbm5 --stabilize none --snapshots 20 "
                              "--output u.csv --stats s.json");
  INFO(ending.err);
  CHECK(ending.status == 3);
  CHECK(contains(ending.err, "blew up at t = "));
  CHECK(contains(ending.err, "--stabilize auto"));
  // The paper has it blow up near t = 20.
  const auto rows = parse_rows(read_text(folder / "u.csv"));
  CHECK(rows.size() == std::size_t{3} * 512);
  CHECK(rows.back().number("t") == 16);
  CHECK(nlohmann::json::parse(read_text(folder / "s.json"))["outcome"] == "overflowed");
}

TEST_CASE("rows in two dimensions have y running fastest") {
  const Scratch folder;
  folder.write("wave.toml", plane_wave_problem);
  const std::string table = succeed(folder, "solve wave.toml --output -").out;
  CHECK(table.starts_with("t,x,y,u_re,u_im\n"));
  const auto rows = parse_rows(table);
  REQUIRE(rows.size() == 120);
  CHECK(rows[9].number("x") == 0);
  CHECK(rows[10].number("y") == 0);
  for (const Row& row : rows) {
    const double phase = row.number("x") + 2 * row.number("y") - 4 * row.number("t");
    CHECK(std::abs(value_in(row) - std::polar(1.0, phase)) < 1e-8);
  }
}

TEST_CASE("numpy opens the npz of a complex field in two dimensions", "[slow]") {
  const Scratch folder;
  folder.write("wave.toml", plane_wave_problem);
  succeed(folder, "solve wave.toml --snapshots 3 --output u.npz");
  CHECK(with_numpy(
            folder,
            "z = np.load('u.npz'); t, x, y = np.meshgrid(z['t'], z['x'], z['y'], indexing='ij')\n"
            "print(z['u'].shape, z['u'].dtype, abs(z['u'] - np.exp(1j*(x + 2*y - 4*t))).max() < "
            "1e-8)") == "(4, 6, 10) complex128 True\n");
}

TEST_CASE("numpy opens the npz of a run that blew up", "[slow]") {
  const Scratch folder;
  folder.write("p.toml", singular_problem);
  CHECK(shell(folder, "phistep solve p.toml --snapshots 5 --output u.npz --plot u.png").status ==
        3);
  CHECK(read_text(folder / "u.png").starts_with("\x89PNG"));
  CHECK(with_numpy(folder,
                   "z = np.load('u.npz')\n"
                   "print(sorted(z), z['u'].shape, z['u'].dtype, z['t'].tolist(), z['u'][:, "
                   "0].round(4).tolist())") ==
        "['t', 'u', 'x'] (3, 4) float64 [0.0, 0.4, 0.8] [1.0, 1.6667, 5.0]\n");
}

TEST_CASE("memory does not grow with the snapshots", "[slow]") {
  // The outputs are several times the limit on the heap.
  const Scratch folder;
  const std::string run =
      "ulimit -d 16000; phistep solve kdv --end 4 --jobs 1 --stabilize shift:16 ";
  CHECK(
      shell(folder, run + "--steps 16000 --snapshots 16000 --output u.npz --checkpoint c").status ==
      0);
  CHECK(std::filesystem::file_size(folder / "u.npz") > 60'000'000);
  CHECK(shell(folder, run + "--steps 3000 --snapshots 3000 --output u.csv").status == 0);
  CHECK(std::filesystem::file_size(folder / "u.csv") > 50'000'000);
}

TEST_CASE("a plot changes neither the solution nor the counts", "[slow]") {
  const Scratch folder;
  const std::string run = "solve zds --snapshots 3 --output - --stats s.json " +
                          std::string(GENERATE("--steps 1999", "--tol 1e-6"));
  const auto evaluations = [&] {
    return nlohmann::json::parse(read_text(folder / "s.json"))["evaluations"];
  };
  const std::string plain = succeed(folder, run).out;
  const auto plain_evaluations = evaluations();
  const bool same = succeed(folder, run + " --plot 'a \"`touch b`\" <c>.svg'").out == plain;
  CHECK(same);
  CHECK(evaluations() == plain_evaluations);
  CHECK(files_in(folder) == std::vector<std::string>{"a \"`touch b`\" <c>.svg", "s.json"});
}

}  // namespace phistep::test
