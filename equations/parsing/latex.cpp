#include <phistep/equations/parsing/latex.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace phistep::detail::equations {
namespace {

bool is_word_of(std::string_view words, std::string_view word) {
  return std::ranges::count(split(words, ' '), word) > 0;
}

/// Empty for a command that is spelled as a name, such as \nu or \sin.
std::string_view spelling_of_command(std::string_view command) {
  constexpr std::pair<std::string_view, std::string_view> spellings[] = {
      {"frac tfrac dfrac over", "(a)/(b) for a fraction, and u_t or u_xx for a derivative"},
      {"partial", "u_t, u_x or u_xx"},
      {"dot ddot", "u_t or u_tt"},
      {"nabla triangle", "laplacian(u), or a gradient by its components u_x and u_y"},
      {"Delta", "laplacian(u), or Delta for a parameter"},
      {"cdot times ast", "*"},
      {"left right big bigl bigr Big Bigl Bigr bigg", "the bracket alone"},
      {"vert lvert rvert", "|u|"},
      {"bar overline dagger", "conj(u)"},
      {"int", "integral(f)"},
      {"langle rangle", "mean(f)"},
      {"text textrm rm bf mathrm mathbf mathcal boldsymbol operatorname tilde hat vec",
       "a plain name"}};
  for (const auto& [commands, spelling] : spellings) {
    if (is_word_of(commands, command)) return spelling;
  }
  return "";
}

}  // namespace

std::string_view latex_command(std::string_view text) {
  return text.substr(
      0, text.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"));
}

std::string escaped_latex_command(std::string_view text) {
  constexpr std::string_view controls = "\a\b\f\n\r\t\v";
  constexpr std::string_view letters = "abfnrtv";
  constexpr std::string_view names =
      "alpha arccos arcsin arctan beta nu rho tan tanh tau theta varepsilon varkappa varphi varrho "
      "vartheta";
  const std::size_t which = controls.find(text[0]);
  if (which == controls.npos) return "";
  const std::string command = letters[which] + std::string(latex_command(text.substr(1)));
  return is_word_of(names, command) || !spelling_of_command(command).empty() ? command : "";
}

std::string latex_cause(std::string_view command) {
  if (command.empty()) return "formulas are not LaTeX; leave out the backslash and its spacing";
  const std::string_view spelling = spelling_of_command(command);
  return fmt::format(
      "formulas are not LaTeX; for {} write {}", quote(fmt::format("\\{}", command)),
      spelling.empty() ? quote(command) + ", without the backslash" : std::string(spelling));
}

}  // namespace phistep::detail::equations
