#pragma once

#include <phistep/equations/evaluation/pointwise.hpp>

#include <functional>

namespace phistep::detail::equations {

/// Where a pointwise program gets the arrays that it cannot compute itself.
struct Inputs {
  /// The place of u, of a derivative, of a sum of those, or of an expression in x and y alone.
  std::function<Place(const Expression&)> place_of;
  /// On a real grid, only real expressions can be transformed.
  FieldKind field;
  /// Whether a sum of derivatives is one input, or each of them is.
  bool merge_derivatives;
  /// That of the tiles in which the arrays come.
  InstructionSet instructions;
};

/// The program that writes `expression` as an array of the kind `output`.
PointwiseProgram compile(const Expression& expression, const Inputs& inputs, FieldKind output);

}  // namespace phistep::detail::equations
