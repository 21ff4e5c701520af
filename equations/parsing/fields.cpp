#include <phistep/equations/parsing/fields.hpp>
#include <phistep/equations/parsing/parse.hpp>
#include <phistep/equations/parsing/suggestions.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <tuple>

namespace phistep::detail::equations {
namespace {

/// How the names are used.
struct Usage {
  /// In the order in which they first appear.
  std::vector<FieldDeclaration> names;
  /// In the order in which they first have a time derivative.
  std::vector<std::string> evolving;
  std::set<std::string> differentiated;
  /// The names in an equation without a time derivative.
  std::set<std::string> related;
};

Usage usage_in(std::span<const std::string> equations, Scope scope) {
  Usage usage;
  scope.new_fields = &usage.names;
  for (std::size_t index = 0; index < equations.size(); ++index) {
    const Expression residual =
        within_equation(index, [&] { return parse_equation(equations[index], scope); });
    for (const FieldDeclaration& field : usage.names) {
      if (field.time_order > 0 && std::ranges::count(usage.evolving, field.name) == 0) {
        usage.evolving.push_back(field.name);
      }
    }
    std::set<std::string> own;
    bool evolves = false;
    for_each_node(residual, [&](const Expression& node) {
      if (is_u(node)) own.insert(node->name);
      evolves = evolves || node->time_order > 0;
      if (is_operator(node) && is_u(node->operands[0])) {
        usage.differentiated.insert(node->operands[0]->name);
      }
    });
    if (!evolves) usage.related.insert(own.begin(), own.end());
  }
  return usage;
}

/// A field may be called Δ or Δn. So Δ is the Laplacian only if, as a letter, it would not give
/// one field for each equation.
Usage usage_with_either_delta(std::span<const std::string> equations, const Scope& scope) {
  const auto has_delta = [](const std::string& text) { return text.find("Δ") != text.npos; };
  if (std::ranges::none_of(equations, has_delta)) return usage_in(equations, scope);
  try {
    Scope as_letter = scope;
    as_letter.new_fields_take_delta = true;
    Usage usage = usage_in(equations, as_letter);
    if (usage.names.size() == equations.size()) return usage;
  } catch (const FormulaError&) {
    return usage_in(equations, scope);
  }
  return usage_in(equations, scope);
}

/// Refuses a time derivative that has run together with the constant before it, as in iu_t.
void refuse_run_together(std::span<const std::string> equations, const Scope& scope,
                         const Usage& usage) {
  for (const std::string& whole : usage.evolving) {
    for (const FieldDeclaration& field : usage.names) {
      if (!whole.ends_with(field.name)) continue;
      const std::string factor = whole.substr(0, whole.size() - field.name.size());
      if (factor != "i" && !scope.parameters.contains(factor)) continue;
      for (std::size_t index = 0; index < equations.size(); ++index) {
        const std::size_t at = equations[index].find(whole + '_');
        if (at == std::string::npos) continue;
        const std::string_view typed = leading_name(std::string_view(equations[index]).substr(at));
        throw EquationError(index,
                            fmt::format("{} is read as one name; did you mean '{}*{}'?", typed,
                                        factor, typed.substr(factor.size())),
                            at);
      }
    }
  }
}

}  // namespace

std::vector<FieldDeclaration> find_fields(std::span<const std::string> equations, Scope scope) {
  if (equations.size() > max_fields) {
    throw EquationError(max_fields,
                        fmt::format("there are more equations than the limit of {}", max_fields));
  }
  // What is doubtful shows only once the fields are known.
  scope.doubts = std::make_shared<Doubts>();
  Usage usage = usage_with_either_delta(equations, scope);
  if (usage.names.size() > equations.size()) refuse_run_together(equations, scope, usage);
  if (usage.evolving.empty()) {
    // A misspelt u_t is better told as such.
    scope.fields = {{"u"}};
    if (equations.size() == 1 && usage.names.size() > 1) {
      within_equation(0, [&] { return parse_equation(equations[0], scope); });
    }
    throw EquationError(0, "the equation has no u_t; write it as u_t = ...");
  }
  if (usage.evolving.size() > equations.size()) {
    throw EquationError(equations.size() - 1,
                        fmt::format("there are fewer equations than fields: {} have time "
                                    "derivatives; give a list of equations, one for each",
                                    fmt::join(usage.evolving, ", ")));
  }
  for (const std::string& name : usage.evolving) {
    scope.fields.push_back(*std::ranges::find(usage.names, name, &FieldDeclaration::name));
  }

  std::erase_if(usage.names, [](const FieldDeclaration& field) { return field.time_order > 0; });
  const bool are_too_many = usage.names.size() > equations.size() - scope.fields.size();
  std::ranges::stable_sort(usage.names, {}, [&](const FieldDeclaration& field) {
    return std::tuple(
        are_too_many && !likely_notation(field.name).empty(),
        !usage.related.contains(field.name) && !usage.differentiated.contains(field.name),
        unknown_name_cause(scope, field.name).ends_with('?'), !usage.related.contains(field.name),
        !usage.differentiated.contains(field.name));
  });
  usage.names.resize(std::min(usage.names.size(), equations.size() - scope.fields.size()));
  scope.fields.insert(scope.fields.end(), usage.names.begin(), usage.names.end());
  if (scope.fields.size() < equations.size()) {
    throw EquationError(
        equations.size() - 1,
        fmt::format(
            "there are more equations than fields: {} against {}; the "
            "names x, y, t, i and pi are reserved, and e is a field only if it has a derivative",
            equations.size(), scope.fields.size()));
  }
  return scope.fields;
}

}  // namespace phistep::detail::equations
