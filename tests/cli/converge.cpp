#include <phistep/tests/cli/problems.hpp>
#include <phistep/tests/cli/process.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/golden.hpp>

#include <cmath>

namespace phistep::test {
namespace {

double reported_reference_error(const std::string& messages) {
  const std::string lead = "estimated at ";
  return std::stod(messages.substr(messages.find(lead) + lead.size()));
}

}  // namespace

TEST_CASE("converge measures orders against the exact solution") {
  const Scratch folder;
  folder.write("p.toml", logistic_problem);
  const Ending ending = succeed(folder, "converge p.toml --method erk4,erk2 --steps 64,16,32");
  CHECK(ending.out.starts_with(
      "method,stabilize,steps,h,error,order,evaluations,seconds\nerk4,auto,16,0.125,"));
  CHECK(contains(ending.err, "reference: the exact solution"));
  const auto rows = parse_rows(ending.out);
  REQUIRE(rows.size() == 6);
  CHECK(rows[0].text("order") == "nan");
  CHECK(std::abs(rows[2].number("order") - 4) < 0.1);
  CHECK(rows[2].number("evaluations") == 4 * 64);
  CHECK(rows[3].text("order") == "nan");
  CHECK(std::abs(rows[5].number("order") - 2) < 0.1);
}

TEST_CASE("a computed reference gives the errors that the exact solution does") {
  const Scratch folder;
  std::string problem = logistic_problem;
  folder.write("exact.toml", problem);
  folder.write("plain.toml", problem.insert(problem.find("exact"), "#"));
  // ESDC6 is the reference's own method, and must not be measured against itself.
  const std::string study = " --method erk4,esdc6 --set rate=8 --steps 16,32,64";
  const auto exact = parse_rows(succeed(folder, "converge exact.toml" + study).out);
  const Ending ending = succeed(folder, "converge plain.toml" + study);
  const auto rows = parse_rows(ending.out);
  REQUIRE(rows.size() == 6);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    CHECK(std::abs(rows[i].number("error") / exact[i].number("error") - 1) < 0.02);
    CHECK(std::abs(rows[i].number("error") - exact[i].number("error")) <=
          reported_reference_error(ending.err));
  }
}

TEST_CASE("converge gives the errors of an independent implementation", "[slow]") {
  const auto rows = parse_rows(
      succeed(
          Scratch(),
          "converge zds --method erk4,rk4 --stabilize spectral:pi/128,none --steps 100,2310,8111")
          .out);
  std::size_t compared = 0;
  for (const Row& golden : golden_rows("zds_errors.csv")) {
    for (const Row& row : rows) {
      const auto same = [&](const char* column) { return row.text(column) == golden.text(column); };
      if (!same("method") || !same("stabilize") || !same("steps")) continue;
      if (golden.text("kind") == "pinned") {
        CHECK(std::abs(row.number("error") / golden.number("error") - 1) < 0.05);
        ++compared;
      }
      if (std::isnan(golden.number("error"))) CHECK(row.text("error") == "nan");
    }
  }
  CHECK(compared >= 2);
}

TEST_CASE("the default study brackets the problem's own step count") {
  const Scratch folder;
  folder.write("p.toml", logistic_problem);
  const auto rows = parse_rows(succeed(folder, "converge p.toml --end 4").out);
  REQUIRE(rows.size() == 6);
  CHECK(rows.front().number("steps") == 8);
  CHECK(rows.back().number("steps") == 256);
}

TEST_CASE("converge names a run that meets the target or says that none does") {
  const Scratch folder;
  folder.write("p.toml", logistic_problem);
  const std::string study = "converge p.toml --method erk2,erk4 --steps 4,128 --target ";
  CHECK(contains(succeed(folder, study + "1e-9").err,
                 "cheapest for the target 1e-09: --method erk4 --stabilize auto --steps 128 "));
  CHECK(contains(succeed(folder, study + "1e-15").err, "no run reaches the target"));
}

TEST_CASE("a sweep is the study at each value") {
  const Scratch folder;
  folder.write("p.toml", logistic_problem);
  const auto rows =
      parse_rows(succeed(folder, "converge p.toml --steps 8,16 --sweep rate=1:2:2,5").out);
  const auto single = parse_rows(succeed(folder, "converge p.toml --steps 8,16 --set rate=2").out);
  REQUIRE(rows.size() == 6);
  CHECK(rows[3].text("rate") == "2");
  CHECK(rows[5].text("rate") == "5");
  CHECK(rows[2].text("order") == "nan");
  CHECK(rows[3].text("error") == single.at(1).text("error"));
  CHECK(rows[1].text("error") != rows[3].text("error"));
}

TEST_CASE("a study whose reference blows up fails with a message") {
  const Scratch folder;
  folder.write("p.toml", singular_problem);
  const Ending ending = shell(folder, "phistep converge p.toml --steps 10,20");
  CHECK(ending.status == 1);
  CHECK(contains(ending.err, "blew up at t = 1"));
  CHECK(parse_rows(ending.out).at(1).text("error") == "nan");
}

TEST_CASE("an exact solution that is not finite at the end is refused before any run") {
  const Scratch folder;
  folder.write("p.toml", std::string(singular_problem) + "exact = '1/(1 - t)'");
  const Ending ending = shell(folder, "phistep converge p.toml --end 1 --steps 1e11");
  CHECK(ending.status == 2);
  CHECK(ending.err.starts_with("phistep: "));
  CHECK(contains(ending.err, "the exact solution"));
}

TEST_CASE("converge warns of each member of a sweep, and of nothing twice") {
  const Scratch folder;
  folder.write("p.toml",
               "equation = ['u_t = u_xx + phi_x', 'phi_xx = u - a']\ninitial = 'cos(x)'\n"
               "domain = [0, '2*pi']\npoints = 8\ntime = [0, 0.1]\nparameters.a = 0\n");
  const std::string err = succeed(folder, "converge p.toml --sweep a=0,1,2 --steps 4,8").err;
  CHECK(contains(err, "a = 1 and 1 more: the equation for phi has no periodic solution"));
  CHECK(err.find("no periodic") == err.rfind("no periodic"));
}

TEST_CASE("kept runs serve later studies of the same problem and no other") {
  const Scratch folder;
  std::string problem = logistic_problem;
  folder.write("p.toml", problem);
  const std::string study = "converge p.toml --checkpoint runs --steps 8,16";
  const std::string first = succeed(folder, study).out;
  // Even the seconds are those of the first study.
  CHECK(succeed(folder, study + ",32").out.starts_with(first));
  CHECK(!contains(succeed(folder, study + " --set rate=2").err, "resumed"));
  folder.write("p.toml", problem.replace(problem.find("u^2"), 3, "u^3"));
  CHECK(!contains(succeed(folder, study).err, "resumed"));

  folder.write("notes", "my notes");
  CHECK(shell(folder, "phistep converge p.toml --checkpoint notes").status == 2);
  CHECK(read_text(folder / "notes") == "my notes");
}

TEST_CASE("converge draws its plot and leaves no other file", "[slow]") {
  const Scratch folder;
  succeed(folder, "converge zds --end 4 --method erk4,rk4 --output t.csv --plot t.svg");
  CHECK(contains(read_text(folder / "t.svg"), "<svg"));
  CHECK(files_in(folder) == std::vector<std::string>{"t.csv", "t.svg"});
}

}  // namespace phistep::test
