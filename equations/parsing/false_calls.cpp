#include <phistep/equations/parsing/false_calls.hpp>
#include <phistep/equations/parsing/parse.hpp>

#include <algorithm>

namespace phistep::detail::equations {
namespace {

bool is_multiple_of_coordinate(const Expression& term) {
  const Expression bare = without_coefficient(term);
  return term->real && bare->kind == Kind::variable && !depends_on(bare, var_fields);
}

}  // namespace

bool looks_like_call(const Scope& scope, const TypedPart& factor, const TypedPart& argument) {
  const std::string_view name = leading_name(factor.text);
  const bool is_coefficient = scope.is_coefficient(name);
  const bool varies = is_coefficient || depends_on(factor.value, var_fields);
  const bool is_named = scope.is_defined(name) && !scope.is_function(name);
  const bool of_fields = depends_on(argument.value, var_fields);

  // A product needs no brackets round one variable: nu(x), D(u), (u^2)_x(0).
  const bool is_one_variable = is_name(argument.text) && argument.value->kind == Kind::variable &&
                               argument.value->time_order == 0;
  if (is_one_variable || argument.text == "0") return is_named || (varies && !of_fields);
  if (!varies || (!is_named && factor.value->kind == Kind::sum)) return false;

  // A defined field may be meant as a function of anything: D(1 - u), V(|u|^2).
  const FieldDeclaration* field = scope.find_field(split_subscript(name).name);
  if (field != nullptr && field->time_order == 0) return true;

  // A place or a time: u(t - 1), u(-x), u(x - v*t), u(pi/2).
  const std::vector<Expression> terms = terms_of(argument.value);
  if (std::ranges::any_of(terms, is_multiple_of_coordinate)) return true;
  if (!of_fields && terms.size() <= 1) return argument.value->real && !argument.is_sum;

  // A coefficient with what it may depend on: V(x^2 + y^2). A constant term marks a true product,
  // as in h(1 + cos(x)).
  return is_coefficient && !of_fields && std::ranges::count(terms, Kind::number, &Node::kind) == 0;
}

}  // namespace phistep::detail::equations
