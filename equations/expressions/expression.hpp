#pragma once

// Formulas in a normal form: sums and products are flat and sorted, like terms and factors are
// merged, and constants are folded. Two expressions are the same when their texts are.

#include <phistep/spectral/symbol.hpp>
#include <phistep/support/error.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace phistep::detail::equations {

using spectral::Grid;
using spectral::Monomial;
using spectral::Order;

inline constexpr int max_derivative_order = 32;
/// Of an expression's text, which grows when derivatives and brackets are worked out.
inline constexpr std::size_t max_expression_bytes = 65536;

/// What is wrong with a formula, and at which of its bytes.
struct FormulaError : std::runtime_error {
  explicit FormulaError(const std::string& cause, std::size_t at = 0)
      : std::runtime_error(cause), offset(at) {}
  std::size_t offset;
};

enum class Kind { number, variable, sum, product, power, call, derivative };

/// Bits, so that a set of variables is their union.
enum Variable : unsigned { var_x = 1, var_y = 2, var_t = 4, var_u = 8, var_u_t = 16 };

struct Function;
struct Node;
using Expression = std::shared_ptr<const Node>;

struct Node {
  Kind kind = Kind::number;
  /// The value of a number, the coefficient of a product, and otherwise 1.
  Complex coefficient = 1;
  std::vector<Expression> operands{};
  const Function* function = nullptr;
  Order order{};
  /// The variables it depends on.
  unsigned variables = 0;
  /// Whether it is known to be real.
  bool real = true;
  /// A formula that reads back as this expression.
  std::string text{};
};

Expression number(Complex value);
Expression variable(Variable which, bool real = true);
Expression sum(const std::vector<Expression>& terms);
Expression product(const std::vector<Expression>& factors);
Expression scaled(Complex factor, const Expression& expression);
Expression quotient(const Expression& numerator, const Expression& denominator);
Expression power(const Expression& base, const Expression& exponent);
Expression call(const Function& function, const Expression& argument);
Expression call(std::string_view function, const Expression& argument);
/// Symbolic where u does not occur; otherwise left to the transforms.
Expression derivative(const Expression& expression, Order order);

/// An expression like `node`, with other operands.
Expression with_operands(const Expression& node, const std::vector<Expression>& operands);

/// Completes a node whose operands are in normal form. Only for the functions above.
Expression make_node(Node node);

/// The terms of a sum; none for 0; otherwise the expression itself.
std::vector<Expression> terms_of(const Expression& expression);
/// The factors of a product without its coefficient; none for a number; otherwise itself.
std::vector<Expression> factors_of(const Expression& expression);
Expression without_coefficient(const Expression& expression);

/// An expression as `base` to a whole power, which is 1 if it has no other.
struct WholePower {
  Expression base;
  int exponent;
};
WholePower as_whole_power(const Expression& expression);

/// A term as a product of two.
struct Separated {
  /// The coefficient and the factors chosen.
  Expression chosen;
  Expression rest;
};
Separated separate(const Expression& term, bool (*choose)(const Expression& factor));

inline bool depends_on(const Expression& expression, unsigned variables) {
  return (expression->variables & variables) != 0;
}
/// The same at every grid point.
inline bool is_uniform(const Expression& expression) {
  return !depends_on(expression, ~unsigned{var_t});
}
/// The same at every evaluation.
inline bool is_steady(const Expression& expression) {
  return !depends_on(expression, ~unsigned{var_x | var_y});
}
inline bool is_u(const Expression& expression) {
  return expression->kind == Kind::variable && expression->variables == var_u;
}
inline bool is_number(const Expression& expression, Complex value) {
  return expression->kind == Kind::number && expression->coefficient == value;
}
bool is_call(const Expression& expression, std::string_view function);
/// The order of u or of a derivative of u; nothing for any other expression.
std::optional<Order> order_of_u(const Expression& expression);

}  // namespace phistep::detail::equations
