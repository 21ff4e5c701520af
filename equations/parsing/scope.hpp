#pragma once

#include <phistep/equations/expressions/expression.hpp>
#include <phistep/equations/operators/multipliers.hpp>

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace phistep::detail::equations {

struct FieldDeclaration {
  std::string name;
  /// Of its highest time derivative: 0 for one that the others define.
  int time_order = 1;
  bool real = true;
};

/// The greatest or least value over the domain.
struct Extremum {
  bool greatest;
  Expression argument;
};
/// By the text of the data field that stands for each in a formula.
using Extrema = std::map<std::string, Extremum>;

/// What the names in a formula mean. Its functions throw FormulaError. Whatever the user has named
/// hides a built-in function or `e`, so that a new function breaks no file.
struct Scope {
  /// The variables that may occur, of those along the axes there are. With `var_grid`, so may
  /// multipliers, integrals and noise.
  unsigned variables = 0;
  /// Of the domain. Their points do not matter.
  std::vector<Axis> axes{{0, 1, 1}};
  std::vector<FieldDeclaration> fields{};
  std::map<std::string, double> parameters{};
  std::map<std::string, Expression> coefficients{};
  std::map<std::string, UserOperator> operators{};
  /// In a symbol, k, kx, ky and kz stand where x, y and z otherwise do.
  bool is_symbol = false;
  /// Names the formula, so that its noise differs from that of others.
  std::string noise_stream{};
  /// If it is set, a name that is otherwise unknown is a real field, and is added here.
  std::vector<FieldDeclaration>* new_fields = nullptr;
  /// If it is set, max and min may have one argument, and are added here.
  Extrema* extrema = nullptr;
  /// Those that share the problem's grid, on which kernels and noise are sampled.
  Ranks ranks{};

  Grid grid() const { return {axes, FieldKind::real, Dealias::two_thirds, ranks}; }
  bool is_function(std::string_view name) const;
  /// `occurrence` counts the calls of noise in the formula.
  Expression apply(std::string_view function, const std::vector<Expression>& arguments,
                   int& occurrence) const;
  /// A constant, a parameter, a variable, or a field or coefficient with its derivatives.
  Expression value(std::string_view name) const;
  /// The derivative that `letters`, such as "xxt", stand for.
  Expression differentiate(const Expression& expression, std::string_view letters) const;
  /// Whether `name` is a field or a derivative of one.
  bool is_field(std::string_view name) const;
  const FieldDeclaration* find_field(std::string_view name) const;
};

/// Whether `name` has a fixed meaning, which no parameter may take.
bool is_reserved(std::string_view name);

/// "u_xt" as "u" and "xt". A name without such an ending has no letters.
struct Subscripted {
  std::string_view name;
  std::string_view letters;
};
Subscripted split_subscript(std::string_view name);

/// Those of the operators that need no definition.
std::span<const std::string_view> built_in_operators();

}  // namespace phistep::detail::equations
