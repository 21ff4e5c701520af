#pragma once

// What the fuzzer and the seeded property test do with arbitrary bytes.

#include <phistep/problems/internal/problem_file.hpp>

#include <sstream>
#include <string>

namespace phistep::test {

/// Reads a problem and uses all of it on a small grid. Returns the message if it is refused.
inline std::string exercise_problem_file(const std::string& bytes) {
  try {
    std::istringstream input(bytes);
    const Problem problem = detail::file::read_definition(input, "p.toml", {.points = {6}}).problem;
    const Vector u = initial_modes(problem);
    Vector rate(u.size());
    make_system(problem).nonlinear(problem.defaults.start, u, rate);
    for (const Invariant& invariant : problem.invariants) invariant_value(problem, invariant, u);
    problem.warnings();
    return {};
  } catch (const InputError& error) {
    return error.what();
  }
}

inline bool is_located_line(const std::string& message) {
  return message.starts_with("p.toml:") && message.find('\n') == std::string::npos;
}

}  // namespace phistep::test
