#include <phistep/equations/expressions/functions.hpp>
#include <phistep/equations/parsing/latex.hpp>
#include <phistep/equations/parsing/suggestions.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <utility>

namespace phistep::detail::equations {
namespace {

/// The user's own come first.
std::vector<std::string> known_names(const Scope& scope) {
  std::vector<std::string> names;
  for (const auto& [name, value] : scope.parameters) names.push_back(name);
  for (const auto& [name, value] : scope.coefficients) names.push_back(name);
  for (const auto& [name, value] : scope.operators) names.push_back(name);
  if ((scope.variables & var_u) != 0) {
    for (const FieldDeclaration& field : scope.fields) names.push_back(field.name);
  }
  for (std::size_t axis = 0; axis < scope.axes.size(); ++axis) {
    if ((scope.variables & var_x << axis) != 0) {
      names.push_back((scope.is_symbol ? "k" : "") + std::string(1, spectral::axis_names[axis]));
    }
  }
  if ((scope.variables & var_t) != 0) names.emplace_back("t");
  names.insert(names.end(), {"i", "pi", "e"});
  names.insert(names.end(), built_in_operators().begin(), built_in_operators().end());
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
  if (const std::size_t bar = name.rfind('_'); bar != name.npos) {
    std::string lowered(name);
    for (char& letter : std::span(lowered).subspan(bar)) {
      letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    }
    if (lowered != name && !split_subscript(lowered).letters.empty()) return lowered;
  }
  for (const FieldDeclaration& field : scope.fields) {
    const std::size_t end = field.name.size();
    if ((scope.variables & var_u) != 0 && name.size() > end && name.starts_with(field.name) &&
        name.find_first_not_of("xyzt", end) == name.npos) {
      return fmt::format("{}_{}", field.name, name.substr(end));
    }
  }
  // Two names run together, as in `ix` or `uu_x`.
  for (const std::string& first : known) {
    if (!name.starts_with(first) || scope.is_function(first) || first == "e") continue;
    const std::string second(name.substr(first.size()));
    const bool is_coordinate = second.size() == 1 && second.find_first_of("xyzt") == 0 &&
                               std::ranges::count(known, second) > 0;
    if (is_coordinate || second == "pi" || scope.is_field(second)) {
      return fmt::format("{}*{}", first, second);
    }
  }
  return {};
}

}  // namespace

std::string_view other_notation(std::string_view name) {
  constexpr std::string_view derivatives =
      "write derivatives by their components, as in u_x + v_y or (u^2)_x";
  constexpr std::string_view symbols =
      "define a Fourier multiplier under [operators], as in W = \"|k|\", and write W(u)";
  constexpr std::string_view random = "write noise(K) for a random field with wavenumbers up to K";
  constexpr std::pair<std::string_view, std::string_view> notations[] = {
      {"grad", derivatives},
      {"div", derivatives},
      {"curl", derivatives},
      {"diff", derivatives},
      {"fft", symbols},
      {"ifft", symbols},
      {"rand", random},
      {"randn", random},
      {"random", random},
      {"avg", "write mean(f)"},
      {"int", "write integral(f), or integral(f, y) along one axis"},
      {"integ", "write integral(f), or integral(f, y) along one axis"},
      {"lap", "write laplacian(f)"},
      {"jacobian", "write out a_x*b_y - a_y*b_x"}};
  for (const auto& [other, advice] : notations) {
    if (name == other) return advice;
  }
  return "";
}

std::string_view likely_notation(std::string_view name) {
  constexpr std::pair<std::string_view, std::string_view> notations[] = {
      {"dt Dt d_t D_t ddt partial_t", "a time derivative is written u_t or u_tt"},
      {"dx dy dz Dx Dy Dz d_x d_y d_z dxx dyy ddx partial partial_x Derivative",
       "a derivative is written u_x, u_xx or (u^2)_x"},
      {"laplace Laplace Laplacian lapl Lap del2 nabla nabla2 Delta",
       "the Laplacian is written laplacian(u)"},
      {"Δ", "the Laplacian stands directly before a field or a bracket, as in Δu or laplacian(u)"},
      {"conjugate Conjugate", "the complex conjugate is written conj(u)"}};
  for (const auto& [names, advice] : notations) {
    if (std::ranges::count(split(names, ' '), name) > 0) return advice;
  }
  return "";
}

std::string hint_at(std::string_view formula, std::size_t offset) {
  const std::string_view before = formula.substr(0, offset);
  const std::string_view rest = formula.substr(offset);
  if (rest.starts_with('\\')) return "; " + latex_cause(latex_command(rest.substr(1)));
  constexpr std::string_view conjugate = "the complex conjugate is written conj(u)";
  const bool is_raised = before.ends_with('^') || before.ends_with("^{") || before.ends_with("^(");
  const bool is_star = rest.starts_with('*') || rest.starts_with("∗");
  // The last case is u* before a closing bracket or an exponent.
  if ((is_raised && is_star) || (before.ends_with('*') && rest.find_first_of(")]}|^") == 0)) {
    return fmt::format("; {}", conjugate);
  }
  constexpr std::pair<std::string_view, std::string_view> hints[] = {
      {"† ū \u0304 \u0305", conjugate},
      {"' ′ ″ \u0307 \u0308 ₜ ₓ ᵧ", "derivatives are written u_t, u_x and u_xx"},
      {"_", "put what is differentiated in brackets, as in (u^2)_x"},
      {"= :=", "an equation has a single '=', as in u_t = u_xx, and other formulas have none"},
      {"∫", "write integral(f)"},
      {"0 1 2 3 4 5 6 7 8 9", "an operator is missing before it"}};
  for (const auto& [starts, advice] : hints) {
    for (const std::string_view start : split(starts, ' ')) {
      if (rest.starts_with(start)) return fmt::format("; {}", advice);
    }
  }
  return "";
}

std::string unknown_name_cause(const Scope& scope, std::string_view name) {
  const std::string unknown = "unknown name " + quote(name);
  const auto [base, letters] = split_subscript(name);
  if (const std::string_view advice = other_notation(name); !advice.empty()) {
    return fmt::format("{}; {}", unknown, advice);
  }
  if (const std::string_view advice = likely_notation(name); !advice.empty()) {
    return fmt::format("{}; {}, and a parameter needs a value under [parameters]", unknown, advice);
  }
  if (!letters.empty() && is_reserved(base) && !base.starts_with('u')) {
    return fmt::format(
        "{}; {} is a reserved name, like all of x, y, t, i and pi, so a field needs another",
        unknown, base);
  }
  const std::vector<std::string> known = known_names(scope);
  if (const std::string intended = intended_by(scope, known, name); !intended.empty()) {
    return fmt::format("{}; did you mean {}?", unknown, quote(intended));
  }
  const bool in_equation = (scope.variables & var_u_t) != 0;
  if (in_equation && (name == "k" || name == "kx" || name == "ky" || name == "kz")) {
    return fmt::format(
        "{}; a parameter needs a value under [parameters], and for the wavenumber, {}", unknown,
        other_notation("fft"));
  }
  if (name == "z") {
    return unknown +
           "; a parameter needs a value under [parameters], and the coordinate a domain in three "
           "dimensions";
  }
  // Every name is near a very short one, so then only the parameters, which come first, compete.
  const std::size_t count =
      base.size() > 2 ? known.size() : (letters.empty() ? scope.parameters.size() : 0);
  std::string cause = unknown_name("name", base, std::span(known).first(count));
  if (cause.ends_with('?')) return cause;
  if (in_equation && !letters.empty()) {
    return fmt::format("{}; if {} is a field, there are fewer equations than fields", unknown,
                       base);
  }
  return fmt::format("{}; a parameter needs a value under [parameters]{}", unknown,
                     in_equation ? ", and a field an equation" : "");
}

}  // namespace phistep::detail::equations
