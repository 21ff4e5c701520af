// Ranks that share a grid must give what one process gives, which the other tests hold to exact
// solutions.

#include <phistep/studies/simulation/simulation.hpp>
#include <phistep/tests/studies/thread_network.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <sstream>

namespace phistep::studies {
namespace {

const std::string shared_plane =
    "domain = [[0, '2*pi'], [0, '2*pi']]\ntime = [0, 0.2]\nsteps = 8\n";
const std::string shared_box =
    "domain = [[0, '2*pi'], [0, '2*pi'], [0, '2*pi']]\ntime = [0, 0.2]\nsteps = 4\n";

const std::string shared_waves = shared_plane + R"toml(
equation = "u_t = i*laplacian(u) + i*|u|^2*u + i*cos(x + 2*y)*u"
initial = "1 + 0.2*noise(2) + 0i"
[invariants]
mass = "|u|^2"
[diagnostics]
peak = "max(|u|) - min(re(u)) + im(mean(u*exp(i*x)))"
[output]
slope = "u_x*cos(y)"
)toml";

const std::string shared_integrals = shared_plane + R"toml(
equation = "u_t = -u*u_x - u_xyy + mean(u^2)*sin(x + t) + mean(u^2, y) - convolve(exp(-3*x^2 - 2*(y - 0.2)^2), u)"
initial = "0.3*noise(2)"
)toml";

const std::string shared_system = shared_box + R"toml(
equation = ["u_tt = laplacian(u) - sin(u) + |E|^2", "E_t = i*W(E) + i*u*E"]
dealias = "none"
[operators]
W = "tanh(|k|)/|k|"
[initial]
u = "0.1*cos(x + y)*sin(z)"
u_t = 0
E = "0.2*exp(i*(x - z))"
)toml";

struct SharedCase {
  std::string text;
  std::vector<std::size_t> points;
  Options options{};
};

/// What the leader reports, of a run that writes NAME.csv.
struct SharedResult {
  bool ended = false;
  std::string stabilize;
  std::size_t steps = 0;
  double error = 0;
  std::vector<std::string> warnings;
};

SharedResult solve_on(int count, const SharedCase& given, SimulationFiles files,
                      bool stop = false) {
  SharedResult found;
  test::on_ranks(count, [&](const detail::Ranks& ranks) {
    const detail::Model model =
        detail::load_model("p.toml", {given.points}, {.text = given.text, .ranks = ranks});
    detail::RunOptions options = model.defaults;
    options.method = find_method(given.options.method);
    options.check = given.options.check;
    options.threads = given.options.threads;
    options.snapshots = 2;
    options.tolerance = given.options.tolerance;
    if (options.tolerance > 0) options.steps = 0;
    Simulation simulation(model, options, files);
    // Only the last rank hears of the stop.
    const auto report = simulation.run({[&] { return stop && ranks.rank() == count - 1; }});
    if (!report) return;
    simulation.write_files(*report);
    if (!ranks.is_leader()) return;
    found = {true, report->run.stabilize, report->run.steps, report->run.error_estimate.value_or(0),
             report->warnings};
  });
  return found;
}

double largest_gap_of_tables(const std::string& a, const std::string& b) {
  const auto numbers_of = [](const std::string& path) {
    std::string text = test::read_text(path);
    std::ranges::replace(text, ',', ' ');
    std::istringstream cells(text.substr(text.find('\n')));
    return std::vector<double>(std::istream_iterator<double>(cells), {});
  };
  const std::vector<double> first = numbers_of(a);
  const std::vector<double> second = numbers_of(b);
  REQUIRE(!first.empty());
  REQUIRE(first.size() == second.size());
  double gap = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    gap = std::max(gap, std::abs(first[i] - second[i]));
  }
  return gap;
}

void check_shared(const SharedCase& given, std::initializer_list<int> counts) {
  INFO(given.text);
  const test::Scratch folder;
  const bool has_series = test::contains(given.text, "[diagnostics]");
  const auto files = [&](const std::string& name) {
    return SimulationFiles{.output = folder / (name + ".csv"),
                           .series = has_series ? folder / (name + "-series.csv") : ""};
  };
  const SharedResult alone = solve_on(1, given, files("alone"));
  for (const int count : counts) {
    INFO(count << " ranks, " << given.points[0] << " points");
    const SharedResult shared = solve_on(count, given, files("shared"));
    CHECK(largest_gap_of_tables(folder / "alone.csv", folder / "shared.csv") < 1e-13);
    CHECK(shared.stabilize == alone.stabilize);
    CHECK(shared.steps == alone.steps);
    CHECK(std::abs(shared.error - alone.error) <= 1e-3 * alone.error);
    CHECK(shared.warnings == alone.warnings);
    if (!has_series) continue;
    CHECK(largest_gap_of_tables(folder / "alone-series.csv", folder / "shared-series.csv") < 1e-12);
  }
}

}  // namespace

TEST_CASE("any number of ranks gives the fields, series and warnings of one process") {
  // Sizes for the tiles and for FFTW. Of five ranks, some hold no modes and some no points.
  check_shared({shared_waves, {16, 6}}, {2, 5});
  check_shared({shared_waves, {11, 9}}, {5});
  check_shared({shared_integrals, {32, 10}}, {3, 5});
  check_shared({shared_system, {16, 3, 4}}, {2, 5});
  check_shared({shared_system, {9, 4, 2}}, {4});
  check_shared({shared_plane + "equation = 'u_t = u_xx'\ninitial = 'x + y^2'", {8, 8}}, {3});
}

TEST_CASE("ranks check a run and adapt its steps as one process does", "[slow]") {
  check_shared({shared_waves, {32, 24}, {.method = "epbm5", .check = true}}, {3});
  check_shared({shared_integrals, {32, 30}, {.tolerance = 1e-6, .check = true}}, {2});
  check_shared({shared_system, {16, 10, 12}, {.check = true}}, {5});
  check_shared({shared_waves, {256, 250}, {.threads = 2}}, {2});
}

TEST_CASE("ranks see the instability when one process does", "[slow]") {
  const SharedCase given{R"toml(equation = "u_t = -u_xxx - u_yyy + 2i*|u|^2*u"
initial = "1 + exp(3i*x/4)/100 + exp(i*y/4)/1000"
domain = [["-4*pi", "4*pi"], ["-4*pi", "4*pi"]]
time = [0, 30]
steps = 1500
stabilize = "none")toml",
                         {128, 4}};
  const std::vector<std::string> alone = solve_on(1, given, {}).warnings;
  CHECK(test::contains(alone.at(0), "fast modes grew"));
  CHECK(solve_on(2, given, {}).warnings == alone);
}

TEST_CASE("a run stops on all ranks at once and resumes on any number") {
  const SharedCase given{shared_waves, {16, 8}, {.method = "epbm3"}};
  const test::Scratch folder;
  solve_on(1, given, {.output = folder / "whole.csv", .series = folder / "whole-series.csv"});
  const SimulationFiles files{
      .output = folder / "u.csv", .checkpoint = folder / "c", .series = folder / "series.csv"};
  int starts = 1;
  while (!solve_on(1 + 3 * starts % 7, given, files, true).ended) ++starts;
  CHECK(starts == 8);
  CHECK(largest_gap_of_tables(folder / "whole.csv", folder / "u.csv") < 1e-13);
  CHECK(largest_gap_of_tables(folder / "whole-series.csv", folder / "series.csv") < 1e-12);
}

TEST_CASE("ranks read their own parts of a data file, on its points or on others") {
  const test::Scratch folder;
  for (const std::string name : {"start.npz", "start.csv"}) {
    solve_on(3, {shared_system, {10, 4, 6}}, {.output = folder / name});
    const std::string restart =
        shared_box + "equation = ['u_t = u_yy', 'E_t = i*E_zz']\ninitial = '" + folder / name + "'";
    check_shared({restart, {10, 4, 6}}, {4});
    check_shared({restart, {8, 6, 4}}, {3});
  }
}

TEST_CASE("a value that is not finite on one rank is refused on all") {
  const SharedCase given{shared_plane + "equation = 'u_t = u_xx'\ninitial = '1/(x - 3*pi/2)'",
                         {8, 8}};
  const auto refusal = [&](int count) {
    return test::message_of<InputError>([&] { solve_on(count, given, {}); });
  };
  CHECK(test::contains(refusal(3), "not finite at x = 4.712"));
  CHECK(refusal(3) == refusal(1));
}

}  // namespace phistep::studies
