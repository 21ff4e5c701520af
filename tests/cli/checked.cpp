#include <phistep/tests/cli/checked.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/golden.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::test {

std::string Equation::text() const {
  return "equation = '" + equation + "'\ninitial = '" + initial + "'\ndomain = " + domain +
         "\ntime = [0, '" + end + "']\n" + (points.empty() ? "" : "points = " + points + '\n') +
         more;
}

bool Solved::says(const std::string& part) const {
  return contains(ending.err, part);
}

bool Solved::blames(const std::string& cause) const {
  return says("warning: ") && stats.at("error_cause") == cause;
}

double Solved::largest() const {
  return error([](double) { return 0; });
}

double Solved::error(const std::function<Complex(double x)>& exact) const {
  double difference = 0;
  double size = 0;
  for (std::size_t i = 0; i < u.size(); ++i) {
    if (!std::isfinite(std::abs(u[i]))) return NAN;
    difference = std::max(difference, std::abs(u[i] - exact(x[i])));
    size = std::max(size, std::abs(exact(x[i])));
  }
  return size > 0 ? difference / size : difference;
}

Solved solve_typed(const Equation& equation, const std::string& arguments) {
  const Scratch folder;
  folder.write("p.toml", equation.text());
  return solve_named("p.toml " + arguments, folder);
}

Solved solve_named(const std::string& arguments, const Scratch& folder) {
  Solved solved{shell(folder, "phistep solve " + arguments + " --output - --stats s.json")};
  UNSCOPED_INFO(solved.ending.err);
  if (solved.ending.status == 2) return solved;
  solved.stats = nlohmann::json::parse(read_text(folder / "s.json"));
  const std::vector<Row> rows = parse_rows(solved.ending.out);
  for (const Row& row : rows) {
    if (row.text("t") != rows.back().text("t")) continue;
    solved.x.push_back(row.number("x"));
    solved.u.push_back(row.cells.contains("u") ? Complex(row.number("u"))
                                               : Complex(row.number("u_re"), row.number("u_im")));
  }
  return solved;
}

}  // namespace phistep::test
