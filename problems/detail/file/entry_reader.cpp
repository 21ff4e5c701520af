#include <phistep/equations/parsing/latex.hpp>
#include <phistep/equations/parsing/parse.hpp>
#include <phistep/problems/detail/file/entry_reader.hpp>

#include <fmt/format.h>

#include <cmath>

namespace phistep::detail::file {

Source problem_source(std::istream& input, std::string name) {
  return {input, std::move(name), [](std::string_view after) {
            return equations::latex_cause(equations::latex_command(after)) +
                   " (in the path of a file, write /)";
          }};
}

equations::Expression EntryReader::formula(const Entry& entry, unsigned variables,
                                           const std::string& stream) const {
  if (entry.kind == Value::Kind::number) return equations::number(entry.number);
  equations::Scope own = scope;
  own.variables = variables;
  own.noise_stream = stream;
  return blame(entry, [&] { return equations::parse_formula(entry.text, own); });
}

double EntryReader::real(const Entry& entry) const {
  const equations::Expression value = formula(entry, 0);
  if (!value->real) fail(entry, "this must be a real number");
  return value->coefficient.real();
}

std::size_t EntryReader::count(const Entry& entry, std::string_view what) const {
  constexpr double max_count = 1e15;
  const double value = real(entry);
  if (value < 1 || value != std::floor(value)) {
    fail(entry, fmt::format("{} must be a positive whole number, not {}", what, value));
  }
  if (value > max_count) fail(entry, fmt::format("{} is past the limit on {}", value, what));
  return static_cast<std::size_t>(value);
}

}  // namespace phistep::detail::file
