#pragma once

#include <phistep/problems/internal/model.hpp>

#include <cstdint>
#include <string>

namespace phistep::benchmarks {

/// An equation with an exact solution, at random parameters, and random settings to solve it with.
struct ExactCase {
  std::string family;
  /// As a problem file, on one line.
  std::string text;
  detail::Model model;
  detail::RunOptions options;
  /// What to ask of --accuracy instead.
  double accuracy = 0;
};

/// The same for the same seed, with any standard library.
ExactCase exact_case(std::uint32_t seed);

}  // namespace phistep::benchmarks
