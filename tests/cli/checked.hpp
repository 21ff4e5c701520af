#pragma once

#include <phistep/integrators/system.hpp>
#include <phistep/tests/cli/process.hpp>

#include <nlohmann/json.hpp>

#include <functional>
#include <string>
#include <vector>

namespace phistep::test {

/// A problem file from time 0. Empty `points` are left out.
struct Equation {
  std::string equation;
  std::string initial;
  std::string points;
  std::string end;
  std::string domain = "[0, '2*pi']";
  std::string more{};

  std::string text() const;
};

/// What `solve` has made of one.
struct Solved {
  Ending ending;
  nlohmann::json stats;
  /// At the last time written.
  std::vector<double> x;
  Vector u;

  bool says(const std::string& part) const;
  bool is_quiet() const { return ending.status == 0 && !says("warning"); }
  /// Whether it has ended with a warning of this cause.
  bool blames(const std::string& cause) const;
  double spoiled_from() const { return stats.at("spoiled_from"); }
  double estimate() const { return stats.at("error_estimate"); }
  double largest() const;
  /// max|u - exact| / max|exact|.
  double error(const std::function<Complex(double x)>& exact) const;
};

Solved solve_typed(const Equation& equation, const std::string& arguments = "");
Solved solve_named(const std::string& arguments, const Scratch& folder = Scratch());

}  // namespace phistep::test
