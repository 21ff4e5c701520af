// The command as a function. Never change this file; see release_0_2.hpp.

#include <phistep/tests/interface/release_0_2.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <atomic>

namespace user {

using Lines = std::vector<std::string>;
using Words = std::vector<std::pair<std::string, std::string>>;
using Shape = std::vector<std::size_t>;
using Arrays = std::vector<Solution::Array>;
using Cell = std::variant<std::string, double, std::size_t>;
using test::contains;

static_assert(has_type<std::optional<Solution> (*)(const Request&)>(&solve_problem));
static_assert(has_type<std::optional<ConvergenceTable> (*)(const Request&)>(&converge_problem));
static_assert(has_type<Lines (*)()>(&all_problem_names));
static_assert(has_type<std::string Request::*>(&Request::problem));
static_assert(has_type<Words Request::*>(&Request::options));
static_assert(has_type<std::string Request::*>(&Request::text));
static_assert(has_type<std::map<std::string, std::string> Request::*>(&Request::initial));
static_assert(has_type<std::function<bool()> Request::*>(&Request::interrupted));
static_assert(has_type<std::function<void(double)> Request::*>(&Request::progress));
static_assert(has_type<std::string Solution::Array::*>(&Solution::Array::name));
static_assert(has_type<Shape Solution::Array::*>(&Solution::Array::shape));
static_assert(has_type<bool Solution::Array::*>(&Solution::Array::is_complex));
static_assert(has_type<std::vector<double> Solution::Array::*>(&Solution::Array::values));
static_assert(has_type<Arrays Solution::*>(&Solution::axes));
static_assert(has_type<Arrays Solution::*>(&Solution::fields));
static_assert(has_type<Arrays Solution::*>(&Solution::series));
static_assert(has_type<std::string Solution::*>(&Solution::stats));
static_assert(has_type<Lines Solution::*>(&Solution::warnings));
static_assert(has_type<Lines Solution::*>(&Solution::notes));
static_assert(has_type<std::string Solution::*>(&Solution::failure));
static_assert(has_type<Lines ConvergenceTable::*>(&ConvergenceTable::columns));
static_assert(
    has_type<std::vector<std::vector<Cell>> ConvergenceTable::*>(&ConvergenceTable::rows));
static_assert(has_type<Lines ConvergenceTable::*>(&ConvergenceTable::summary));
static_assert(has_type<Lines ConvergenceTable::*>(&ConvergenceTable::warnings));

namespace {

/// u = exp(-nu t) cos(x) and v = exp(i(x - t)).
const std::string two_fields = R"toml(
equation = ["u_t = nu*u_xx", "v_t = i*v_xx"]
initial = {u = "cos(x)", v = "exp(i*x)"}
domain = [0, "2*pi"]
points = 8
time = [0, 1]
steps = 10
parameters = {nu = 0.5}
diagnostics = {peak = "max(u)"}
output = {twice = "2*u"}
)toml";

/// u = 1 / (1/u(0) - t).
const std::string blow_up = R"toml(
equation = "u_t = u^2"
initial = 0.5
exact = "1/(2 - t)"
domain = [0, 1]
points = 8
time = [0, 1]
steps = 100
)toml";

Solution solution_of(const Request& request) {
  return solve_problem(request).value_or(Solution{});
}

Lines names_of(const Arrays& arrays) {
  Lines names;
  for (const auto& [name, shape, is_complex, values] : arrays) names.push_back(name);
  return names;
}

}  // namespace

TEST_CASE("0.2: Request") {
  const auto yes = [] { return true; };
  const auto ignore = [](double /*fraction*/) {};
  const Request positional{"name", {{"--steps", "4"}}, "text", {{"u", "1"}}, yes, ignore};
  const Request designated{.problem = "name",
                           .options = {{"--steps", "4"}},
                           .text = "text",
                           .initial = {{"u", "1"}},
                           .interrupted = yes,
                           .progress = ignore};
  for (const auto& [problem, options, text, initial, interrupted, progress] :
       {positional, designated}) {
    CHECK((problem == "name" && options == Words{{"--steps", "4"}} && text == "text"));
    CHECK((initial.at("u") == "1" && interrupted() && progress));
  }
  const Request least{"name"};
  CHECK((least.options.empty() && least.text.empty() && least.initial.empty()));
  CHECK((!least.interrupted && !least.progress));
}

TEST_CASE("0.2: Solution and ConvergenceTable are aggregates") {
  const Solution::Array array{.name = "u", .shape = {1}, .is_complex = true, .values = {1, 2}};
  const Solution positional{{{"t", {0}}}, {array}, {{"s", {1}, false, {3}}}, "{}", {"w"},
                            {"n"},        "f"};
  const Solution designated{.axes = positional.axes,
                            .fields = {array},
                            .series = positional.series,
                            .stats = "{}",
                            .warnings = {"w"},
                            .notes = {"n"},
                            .failure = "f"};
  for (const auto& [axes, fields, series, stats, warnings, notes, failure] :
       {positional, designated}) {
    CHECK((!axes.at(0).is_complex && fields.at(0).is_complex && series.at(0).values.at(0) == 3));
    CHECK((stats == "{}" && warnings == Lines{"w"} && notes == Lines{"n"} && failure == "f"));
  }
  for (const auto& [columns, rows, summary, warnings] :
       {ConvergenceTable{{"h"}, {{0.5}}, {"s"}, {"w"}},
        ConvergenceTable{.columns = {"h"}, .rows = {{0.5}}, .summary = {"s"}, .warnings = {"w"}}}) {
    CHECK((columns == Lines{"h"} && std::get<double>(rows.at(0).at(0)) == 0.5));
    CHECK((summary == Lines{"s"} && warnings == Lines{"w"}));
  }
}

TEST_CASE("0.2: solve_problem") {
  const auto [axes, fields, series, stats, warnings, notes, failure] = solution_of(
      {"mine", {{"--set", "nu=2"}, {"--snapshots", "2"}, {"--samples", "5"}}, two_fields});
  REQUIRE(names_of(axes) == Lines{"t", "x"});
  REQUIRE(names_of(fields) == Lines{"u", "v", "twice"});
  REQUIRE(names_of(series) == Lines{"t", "peak"});
  CHECK(axes[0].values == std::vector<double>{0, 0.5, 1});
  CHECK((axes[1].shape == Shape{8} && near(axes[1].values.at(4), pi)));
  CHECK((fields[0].shape == Shape{3, 8} && fields[1].shape == Shape{3, 8}));
  CHECK((!fields[0].is_complex && fields[1].is_complex && fields[1].values.size() == 48));
  CHECK(near(fields[0].values.at(16), std::exp(-2.0)));
  CHECK(near({fields[1].values.at(32), fields[1].values.at(33)}, std::polar(1.0, -1.0)));
  CHECK(near(fields[2].values.at(16), 2 * std::exp(-2.0)));
  CHECK((series[1].shape == Shape{6} && near(series[1].values.back(), std::exp(-2.0))));
  CHECK((contains(stats, R"("problem": "mine")") && contains(stats, R"("steps": 10)")));
  CHECK((warnings.empty() && notes.empty() && failure.empty()));
}

TEST_CASE("0.2: solve_problem takes names, paths, initial values and sweeps") {
  const Solution built_in =
      solution_of({"zakharov", {{"--end", "0.01"}, {"--points", "256"}, {"--check", "off"}}});
  CHECK(names_of(built_in.fields) == Lines{"E", "n", "n_t"});

  const test::Scratch folder;
  const Solution swept =
      solution_of({.problem = folder.write("two.toml", two_fields),
                   .options = {{"--sweep", "nu=1:3:3"}, {"--output", folder / "u.csv"}},
                   .initial = {{"u", "3*cos(x)"}}});
  REQUIRE(names_of(swept.axes) == Lines{"nu", "t", "x"});
  CHECK(swept.axes[0].values == std::vector<double>{1, 2, 3});
  CHECK(swept.fields.at(0).shape == Shape{3, 2, 8});
  CHECK(near(swept.fields.at(0).values.at(40), 3 * std::exp(-3.0)));
  CHECK(swept.series.at(1).shape == Shape{3, 11});
  CHECK(test::read_text(folder / "u.csv").starts_with("nu,t,x,u,"));

  solution_of({"first", {{"--output", folder / "first.npz"}}, blow_up});
  const Solution continued =
      solution_of({"second", {{"--end", "0.5"}}, blow_up, {{"", folder / "first.npz"}}});
  CHECK(near(continued.fields.at(0).values.back(), 2, 1e-6));
  CHECK(!continued.notes.empty());
}

TEST_CASE("0.2: solve_problem reports doubts and failures, and throws for bad input") {
  const Solution rough = solution_of({"rough", {{"--method", "erk2"}, {"--steps", "2"}}, blow_up});
  CHECK((rough.failure.empty() && !rough.warnings.empty()));
  CHECK(!solution_of({"pole", {{"--end", "3"}}, blow_up}).failure.empty());
  CHECK_THROWS_AS(solve_problem({"no such problem"}), InputError);
  CHECK_THROWS_AS(solve_problem({"zds", {{"--no-such-option", "1"}}}), InputError);
  CHECK_THROWS_AS(solve_problem({"zds", {{"--steps", "many"}}}), InputError);
  CHECK_THROWS_AS(converge_problem({"zds", {{"--method", "unknown"}}}), InputError);
}

TEST_CASE("0.2: progress and interruption") {
  std::atomic<double> done = 0;
  Request request{"long", {{"--steps", "100000000"}}, blow_up};
  request.progress = [&](double fraction) { done = fraction; };
  request.interrupted = [&] { return done > 0; };
  CHECK(!solve_problem(request));
  CHECK((done > 0 && done < 1));
  CHECK(!converge_problem(request));
}

TEST_CASE("0.2: converge_problem") {
  const auto [columns, rows, summary, warnings] =
      converge_problem({"study", {{"--method", "erk2,erk4"}, {"--steps", "20,40"}}, blow_up})
          .value_or(ConvergenceTable{});
  REQUIRE(columns ==
          Lines{"method", "stabilize", "steps", "h", "error", "order", "evaluations", "seconds"});
  REQUIRE(rows.size() == 4);
  const std::vector<Cell>& last = rows[3];
  CHECK((std::get<std::string>(last[0]) == "erk4" && std::get<std::string>(last[1]) == "auto"));
  CHECK((std::get<std::size_t>(last[2]) == 40 && std::get<double>(last[3]) == 0.025));
  CHECK((std::get<double>(last[4]) < 1e-8 && near(std::get<double>(last[5]), 4, 0.1)));
  CHECK((std::get<std::size_t>(last[6]) == 160 && std::get<double>(last[7]) > 0));
  CHECK((!summary.empty() && warnings.empty()));
}

TEST_CASE("0.2: all_problem_names") {
  const Lines all = all_problem_names();
  for (const std::string& name : problem_names()) CHECK(std::ranges::count(all, name) == 1);
  CHECK(std::ranges::count(all, "zakharov") == 1);
}

}  // namespace user
