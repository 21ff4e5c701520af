#include <phistep/equations/expressions/functions.hpp>
#include <phistep/equations/expressions/print.hpp>
#include <phistep/equations/parsing/scope.hpp>
#include <phistep/equations/parsing/suggestions.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <utility>

namespace phistep::detail::equations {
namespace {

constexpr int max_time_order = 2;

void require_axis(const Scope& scope, std::size_t axis) {
  if (axis < scope.axes.size()) return;
  throw FormulaError(
      axis == 1 ? "y needs a domain in two dimensions, such as [[0, 1], [0, 1]]"
                : "z needs a domain in three dimensions, such as [[0, 1], [0, 1], [0, 1]]; if the "
                  "equation evolves along z, as in fibre optics, rename z to t and t to x");
}

void require_allowed(const Scope& scope, std::string_view name, unsigned which) {
  if ((scope.variables & which) == 0) {
    throw FormulaError(fmt::format("this formula cannot depend on {}", name));
  }
}

/// Null if `name` is no component of k.
Expression wavenumber(const Scope& scope, std::string_view name) {
  if (name == "k" && scope.axes.size() == 1) return variable(var_x);
  std::vector<Expression> squares;
  for (std::size_t axis = 0; axis < scope.axes.size(); ++axis) {
    Expression component = variable(static_cast<Variable>(var_x << axis));
    if (name == fmt::format("k{}", spectral::axis_names[axis]) ||
        name == fmt::format("k_{}", spectral::axis_names[axis])) {
      return component;
    }
    squares.push_back(power(component, number(2)));
  }
  return name == "k" ? call("sqrt", sum(squares)) : nullptr;
}

Expression field_of(const Scope& scope, std::string_view name, int time_order) {
  const FieldDeclaration* declared = scope.find_field(name);
  if (time_order > max_time_order) {
    throw FormulaError("an equation may be of first or second order in time, no more");
  }
  if (scope.new_fields != nullptr) {
    auto found = std::ranges::find(*scope.new_fields, name, &FieldDeclaration::name);
    if (found == scope.new_fields->end()) {
      found = scope.new_fields->insert(found, {std::string(name), 0});
    }
    found->time_order = std::max(found->time_order, time_order);
    return field(std::string(name), time_order, var_u, true);
  }
  const bool is_rate = time_order > 0 && time_order >= declared->time_order;
  Expression result =
      field(std::string(name), time_order, is_rate ? var_u_t : var_u, declared->real);
  require_allowed(scope, result->text, result->variables);
  return result;
}

/// Of an expression that is linear in the fields, with coefficients that do not depend on t.
Expression rate_of(const Scope& scope, const Expression& expression) {
  if (!depends_on(expression, var_fields)) return time_derivative(expression);
  if (expression->kind == Kind::variable) {
    return field_of(scope, expression->name, expression->time_order + 1);
  }
  std::vector<Expression> operands = expression->operands;
  const auto varies = [](const Expression& operand) { return !is_steady(operand); };
  if (expression->kind == Kind::sum || is_operator(expression)) {
    for (Expression& operand : operands) operand = rate_of(scope, operand);
  } else if (expression->kind == Kind::product && std::ranges::count_if(operands, varies) == 1) {
    Expression& factor = *std::ranges::find_if(operands, varies);
    factor = rate_of(scope, factor);
  } else {
    throw FormulaError(fmt::format(
        "only what is linear in the fields can be differentiated in time, and {} is not; "
        "make it a field of its own, or work out its derivative",
        quote(readable_text(expression))));
  }
  return with_operands(expression, operands);
}

}  // namespace

bool is_reserved(std::string_view name) {
  if (name.starts_with("u_")) return name.find_first_not_of("xyt", 2) == name.npos;
  return name == "pi" || (name.size() == 1 && name.find_first_of("uxyti") == 0);
}

Subscripted split_subscript(std::string_view name) {
  const std::size_t bar = name.rfind('_');
  if (bar == name.npos || bar + 1 == name.size() ||
      name.find_first_not_of("xyzt", bar + 1) != name.npos) {
    return {name, ""};
  }
  return {name.substr(0, bar), name.substr(bar + 1)};
}

const FieldDeclaration* Scope::find_field(std::string_view name) const {
  const auto found = std::ranges::find(fields, name, &FieldDeclaration::name);
  return found == fields.end() ? nullptr : &*found;
}

bool Scope::is_field(std::string_view name) const {
  return !parameters.contains(std::string(name)) &&
         find_field(split_subscript(name).name) != nullptr;
}

bool Scope::is_coefficient(std::string_view name) const {
  return coefficients.contains(std::string(name)) ||
         (!parameters.contains(std::string(name)) &&
          coefficients.contains(std::string(split_subscript(name).name)));
}

bool Scope::is_defined(std::string_view name) const {
  const std::string key(name);
  return parameters.contains(key) || operators.contains(key) || is_coefficient(name) ||
         is_field(name);
}

bool Scope::may_vary(std::string_view name) const {
  const std::string_view base = split_subscript(name).name;
  const bool could_be_new = new_fields != nullptr && !parameters.contains(std::string(name)) &&
                            (base == "u" || !is_reserved(base));
  return could_be_new || is_field(name) || is_coefficient(name) || is_function(name);
}

bool Scope::delta_is_letter_in(std::string_view name) const {
  return new_fields_take_delta || is_defined(name) || is_defined("Δ");
}

bool Scope::is_function(std::string_view name) const {
  const std::string key(name);
  if (parameters.contains(key) || coefficients.contains(key) || find_field(name) != nullptr) {
    return false;
  }
  return operators.contains(key) || find_function(name) != nullptr ||
         std::ranges::count(built_in_operators(), name) > 0;
}

Expression Scope::value(std::string_view name) const {
  const auto parameter = parameters.find(std::string(name));
  if (Expression k = is_symbol ? wavenumber(*this, name) : nullptr) {
    if (parameter == parameters.end()) return k;
    throw FormulaError(
        fmt::format("{} is the wavenumber here, so the parameter needs another name", name));
  }
  if (parameter != parameters.end()) return number(parameter->second);
  if (const auto found = coefficients.find(std::string(name)); found != coefficients.end()) {
    if ((found->second->variables & ~variables) != 0 || is_symbol) require_allowed(*this, name, 0);
    return found->second;
  }
  if (find_field(name) != nullptr) return field_of(*this, name, 0);
  if (name == "i") return number({0, 1});
  if (name == "pi" || name == "π") return number(std::numbers::pi);
  if (name == "e") return number(std::numbers::e);
  if (name == "t") {
    require_allowed(*this, name, var_t);
    return variable(var_t);
  }
  for (std::size_t axis = 0; axis < spectral::max_axes; ++axis) {
    // A file in fewer dimensions may have a field z.
    if (name != std::string_view(&spectral::axis_names[axis], 1) ||
        (axis == 2 && axes.size() < 3)) {
      continue;
    }
    require_allowed(*this, name, is_symbol ? 0 : var_x << axis);
    require_axis(*this, axis);
    return variable(static_cast<Variable>(var_x << axis));
  }

  const auto [base, letters] = split_subscript(name);
  const bool is_new =
      new_fields != nullptr && other_notation(name).empty() && (base == "u" || !is_reserved(base));
  if (letters.empty() && is_new) return field_of(*this, name, 0);
  if (!letters.empty()) {
    if (coefficients.contains(std::string(base))) return differentiate(value(base), letters);
    if (find_field(base) != nullptr || (is_new && !parameters.contains(std::string(base)))) {
      return differentiate(field_of(*this, base, 0), letters);
    }
  }
  if (base == "u" && (variables & var_u) == 0) require_allowed(*this, base, 0);
  throw FormulaError(unknown_name_cause(*this, name));
}

Expression Scope::differentiate(const Expression& expression, std::string_view letters) const {
  if (letters.empty() || letters.find_first_not_of("xyzt") != letters.npos) {
    throw FormulaError(
        "a derivative is written with the letters x, y, z and t, as in u_xx or (u^2)_x");
  }
  Order order{};
  for (std::size_t axis = 0; axis < order.size(); ++axis) {
    order[axis] = static_cast<int>(std::ranges::count(letters, spectral::axis_names[axis]));
    if (order[axis] > 0) require_axis(*this, axis);
  }
  Expression result = derivative(expression, order);
  for (auto left = std::ranges::count(letters, 't'); left > 0; --left) {
    result = rate_of(*this, result);
  }
  return result;
}

}  // namespace phistep::detail::equations
