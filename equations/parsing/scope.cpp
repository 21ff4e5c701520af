#include <phistep/equations/expressions/functions.hpp>
#include <phistep/equations/parsing/scope.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <utility>

namespace phistep::detail::equations {
namespace {

constexpr std::pair<std::string_view, Variable> variable_names[] = {
    {"u", var_u}, {"x", var_x}, {"y", var_y}, {"t", var_t}};

void require_two_dimensions(const Scope& scope) {
  if (scope.dimensions == 2) return;
  throw FormulaError("y needs a domain in two dimensions, such as [[0, 1], [0, 1]]");
}

Expression allowed_variable(const Scope& scope, std::string_view name, Variable which) {
  if ((scope.variables & which) == 0) {
    throw FormulaError(fmt::format("this formula cannot depend on {}", name));
  }
  if (which == var_y) require_two_dimensions(scope);
  return variable(which, which != var_u || scope.field == FieldKind::real);
}

std::vector<std::string> known_names(const Scope& scope) {
  std::vector<std::string> names;
  for (const auto& [name, value] : scope.parameters) names.push_back(name);
  for (const auto& [name, which] : variable_names) {
    if ((scope.variables & which) != 0 && (which != var_y || scope.dimensions == 2)) {
      names.emplace_back(name);
    }
  }
  names.insert(names.end(), {"i", "pi", "e", "laplacian"});
  for (const Function& function : functions()) names.emplace_back(function.name);
  return names;
}

/// What a name that follows another notation stands for; empty if it is no such name.
std::string intended_by(const Scope& scope, const std::vector<std::string>& known,
                        std::string_view name) {
  constexpr std::pair<std::string_view, std::string_view> habits[] = {
      {"I", "i"}, {"j", "i"}, {"Pi", "pi"},  {"PI", "pi"},
      {"U", "u"}, {"X", "x"}, {"du", "u_t"}, {"pow", "^"}};
  for (const auto& [habit, ours] : habits) {
    if (name == habit) return std::string(ours);
  }
  const bool has_u = (scope.variables & var_u) != 0;
  if (has_u && name.size() > 1 && name[0] == 'u' && name.find_first_not_of("xyt", 1) == name.npos) {
    return fmt::format("u_{}", name.substr(1));
  }
  // Two names run together, as in `ix` or `uu_x`.
  for (const std::string& first : known) {
    if (!name.starts_with(first) || scope.is_function(first) || first == "e") continue;
    const std::string second(name.substr(first.size()));
    const bool is_variable = is_reserved(second) && second != "i";
    if (is_variable && (second.size() > 1 || std::count(known.begin(), known.end(), second) > 0)) {
      return fmt::format("{}*{}", first, second);
    }
  }
  return {};
}

std::string unknown_name_cause(const Scope& scope, std::string_view name) {
  const std::vector<std::string> known = known_names(scope);
  if (const std::string intended = intended_by(scope, known, name); !intended.empty()) {
    return fmt::format("unknown name {}; did you mean {}?", quote(name), quote(intended));
  }
  // Every name is near a very short one, so then only the parameters, which come first, compete.
  const std::size_t count = name.size() <= 2 ? scope.parameters.size() : known.size();
  std::string cause = unknown_name("name", name, std::span(known).first(count));
  if (cause.ends_with('?')) return cause;
  return fmt::format("unknown name {}; a parameter needs a value under [parameters]", quote(name));
}

}  // namespace

bool is_reserved(std::string_view name) {
  if (name.starts_with("u_")) return name.find_first_not_of("xyt", 2) == name.npos;
  return name == "pi" || (name.size() == 1 && name.find_first_of("uxyti") == 0);
}

bool Scope::is_function(std::string_view name) const {
  return !parameters.contains(std::string(name)) &&
         (name == "laplacian" || find_function(name) != nullptr);
}

Expression Scope::apply(std::string_view function, const Expression& argument) const {
  if (function != "laplacian") return call(function, argument);
  return sum(
      {derivative(argument, {2, 0}), dimensions == 2 ? derivative(argument, {0, 2}) : number(0)});
}

Expression Scope::value(std::string_view name) const {
  if (const auto found = parameters.find(std::string(name)); found != parameters.end()) {
    return number(found->second);
  }
  if (name == "i") return number({0, 1});
  if (name == "pi" || name == "π") return number(std::numbers::pi);
  if (name == "e") return number(std::numbers::e);
  for (const auto& [known, which] : variable_names) {
    if (name == known) return allowed_variable(*this, name, which);
  }
  if (name.starts_with("u_") && is_reserved(name)) return differentiate(value("u"), name.substr(2));
  throw FormulaError(unknown_name_cause(*this, name));
}

Expression Scope::differentiate(const Expression& expression, std::string_view letters) const {
  if (letters.empty() || letters.find_first_not_of("xyt") != letters.npos) {
    throw FormulaError("a derivative is written with the letters x and y, as in u_xx or (u^2)_x");
  }
  const auto count = [&](char letter) {
    return static_cast<int>(std::count(letters.begin(), letters.end(), letter));
  };
  if (count('t') == 0) {
    if (count('y') > 0) require_two_dimensions(*this);
    return derivative(expression, {count('x'), count('y')});
  }
  if (!is_u(expression)) throw FormulaError("only u itself can be differentiated in time");
  if (count('t') > 1) {
    throw FormulaError(quote("u_" + std::string(letters)) +
                       " is not supported: the equation must be of first order in time");
  }
  if (letters.size() > 1) {
    throw FormulaError(quote("u_" + std::string(letters)) +
                       " is not supported: u_t cannot be differentiated");
  }
  return allowed_variable(*this, "u_t", var_u_t);
}

}  // namespace phistep::detail::equations
