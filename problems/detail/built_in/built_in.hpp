#pragma once

#include <phistep/problems/problem.hpp>

#include <array>
#include <span>
#include <string_view>

namespace phistep::detail {

/// An equation written in C++.
struct BuiltIn {
  std::string_view name;
  Problem (*make)(const ProblemSettings&, Dealias);
};

Problem make_zds(const ProblemSettings& settings, Dealias dealias);
Problem make_kdv(const ProblemSettings& settings, Dealias dealias);

inline std::span<const BuiltIn> built_in_problems() {
  static constexpr std::array all{BuiltIn{"zds", make_zds}, BuiltIn{"kdv", make_kdv}};
  return all;
}

}  // namespace phistep::detail
