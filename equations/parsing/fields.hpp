#pragma once

#include <phistep/equations/parsing/scope.hpp>

#include <span>
#include <string>
#include <vector>

namespace phistep::detail::equations {

inline constexpr std::size_t max_fields = 16;

/// What is wrong with one of several equations.
struct EquationError : FormulaError {
  EquationError(std::size_t which, const std::string& cause, std::size_t at = 0)
      : FormulaError(cause, at), equation(which) {}
  std::size_t equation;
};

/// Runs `action`. If that throws a FormulaError, blames the equation with this index.
template <class Action>
auto within_equation(std::size_t index, const Action& action) {
  try {
    return action();
  } catch (const EquationError&) {
    throw;
  } catch (const FormulaError& error) {
    throw EquationError(index, error.what(), error.offset);
  }
}

/// The fields of these equations, all taken as real. First come the names that have a time
/// derivative, in the order in which those derivatives appear. Each equation without a time
/// derivative then makes one more unknown name a field, the likeliest first. Any further name is
/// left out, to be refused as a misspelling. Throws EquationError.
std::vector<FieldDeclaration> find_fields(std::span<const std::string> equations, Scope scope);

}  // namespace phistep::detail::equations
