#include <phistep/integrators/method.hpp>
#include <phistep/problems/problem.hpp>
#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/golden.hpp>

#include <cmath>

namespace phistep::test {

TEST_CASE("every command has help with examples") {
  const Scratch folder;
  const std::string overview = succeed(folder, "--help").out;
  for (const std::string command : {"solve", "converge", "stability", "phi", "reproduce"}) {
    CHECK(contains(overview, "  " + command + ' '));
    const std::string help = succeed(folder, command + " --help").out;
    CHECK(contains(help, "Examples:\n  phistep " + command));
    CHECK(succeed(folder, "help " + command).out == help);
  }
  CHECK(succeed(folder, "--version").out == "phistep " PHISTEP_VERSION "\n");
}

TEST_CASE("list names every problem and method") {
  const std::string listing = succeed(Scratch(), "list").out;
  for (const std::string& name : problem_names()) CHECK(contains(listing, "  " + name + ' '));
  for (const Method& method : methods()) CHECK(contains(listing, "  " + method.name + ' '));
  CHECK(contains(listing, "fig02"));
}

TEST_CASE("phi prints re and im") {
  const auto value = [](const std::string& arguments) {
    const Row row = parse_rows("re,im\n" + succeed(Scratch(), "phi " + arguments).out).at(0);
    return Complex(row.number("re"), row.number("im"));
  };
  // 1/6 + z/24, and (e^z - 1)/z.
  CHECK(std::abs(value("--order 3 --re 1e-8 --im 0") - 0.16666666708333335) < 1e-16);
  const Complex z(-2, -1.5);
  CHECK(std::abs(value("--order 1 --re -2 --im=-1.5") - (std::exp(z) - 1.0) / z) < 1e-15);
}

TEST_CASE("stability gives the amplification polynomial of RK4 with k2 running fastest") {
  const Scratch folder;
  const std::string table =
      succeed(folder, "stability --method rk4 --k1 0:1:3 --k2 -1.5:1.5:4").out;
  CHECK(table.starts_with("k1,k2,amplification\n0,-1.5,"));
  const auto rows = parse_rows(table);
  REQUIRE(rows.size() == 12);
  CHECK(rows[1].number("k2") == -0.5);
  for (const Row& row : rows) {
    const Complex z(0, row.number("k1") + row.number("k2"));
    const Complex growth = 1.0 + z * (1.0 + z / 2.0 * (1.0 + z / 3.0 * (1.0 + z / 4.0)));
    CHECK(std::abs(row.number("amplification") - std::abs(growth)) < 1e-14);
  }
}

TEST_CASE("stability agrees with the code of the paper's authors") {
  const auto golden = golden_rows("stability.csv");
  for (std::size_t i = 0; i < golden.size(); i += 23) {
    const Row& row = golden[i];
    const std::string table = succeed(Scratch(), "stability --method " + row.text("method") +
                                                     " --rho " + row.text("rho") + " --k1 " +
                                                     row.text("k1") + " --k2=" + row.text("k2"))
                                  .out;
    CHECK(std::abs(parse_rows(table).at(0).number("amplification") / row.number("amplification") -
                   1) < 1e-9);
  }
}

TEST_CASE("a stability map is the same as CSV and as npz and on any number of threads", "[slow]") {
  const Scratch folder;
  const std::string map = "stability --method epbm5 --k1 0:20:101 --k2=-1:1:91";
  succeed(folder, map + " --jobs 1 --output map.csv --plot map.png");
  succeed(folder, map + " --jobs 3 --output map.npz");
  CHECK(read_text(folder / "map.png").starts_with("\x89PNG"));
  CHECK(with_numpy(folder,
                   "z = np.load('map.npz'); c = np.loadtxt('map.csv', delimiter=',', skiprows=1)\n"
                   "print(z['amplification'].shape, (z['amplification'].ravel() == c[:, 2]).all(),"
                   " (z['k2'] == c[:91, 1]).all())") == "(101, 91) True True\n");
}

TEST_CASE("a plot keeps its temporary files in TMPDIR and leaves none") {
  const Scratch folder;
  const std::string plot =
      "TMPDIR=\"it's here\" phistep stability --method rk4 --k1 0:1:3 --k2 0:1:3 --plot map.svg";
  const Ending refused = shell(folder, plot);
  CHECK(refused.status == 1);
  CHECK(contains(refused.err, "TMPDIR"));
  CHECK(contains(refused.err, "it's here"));

  std::filesystem::create_directory(folder / "it's here");
  REQUIRE(shell(folder, plot).status == 0);
  CHECK(contains(read_text(folder / "map.svg"), "<image"));
  CHECK(std::filesystem::is_empty(folder / "it's here"));
}

TEST_CASE("reproduce makes the figure that is named", "[slow]") {
  const Scratch folder;
  succeed(folder, "reproduce 7 --output 'my results'");
  CHECK(contains(read_text(folder / "my results/index.html"), "fig07"));
  CHECK(!std::filesystem::exists(folder / "my results/fig02_zds_convergence.csv"));
}

}  // namespace phistep::test
