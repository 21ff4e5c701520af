#include <phistep/support/cells.hpp>
#include <phistep/support/numbers.hpp>
#include <phistep/support/text_reader.hpp>

#include <algorithm>

namespace phistep::detail {
namespace {

bool is_padding(char32_t character) {
  character = plain_character(character);
  return character == ' ' || character == '\t' || character == '"' || character == '\'';
}

}  // namespace

char32_t find_separator(std::u32string_view line) {
  std::u32string unquoted;
  bool quoted = false;
  for (const char32_t character : line) {
    if (character == '"') quoted = !quoted;
    if (!quoted) unquoted += character;
  }
  while (!unquoted.empty() && is_padding(unquoted.back())) unquoted.pop_back();
  for (const char32_t separator : std::u32string_view(U";\t|,")) {
    if (unquoted.find(separator) != std::u32string::npos) return separator;
  }
  return ' ';
}

void split_cells(std::u32string_view line, char32_t separator, std::vector<Cell>& cells) {
  cells.clear();
  for (std::size_t begin = 0, end = 0; begin <= line.size(); begin = ++end) {
    for (bool quoted = false; end < line.size() && (quoted || line[end] != separator); ++end) {
      if (line[end] == '"') quoted = !quoted;
    }
    std::size_t last = end;
    while (begin < last && is_padding(line[begin])) ++begin;
    while (begin < last && is_padding(line[last - 1])) --last;
    if (begin < last || separator != ' ') {
      cells.push_back({line.substr(begin, last - begin), begin + 1});
    }
  }
  while (!cells.empty() && cells.back().text.empty()) cells.pop_back();
}

std::optional<Complex> read_number(std::u32string_view text) {
  if (text.starts_with('(') && text.ends_with(')')) {
    text = text.substr(1, text.size() - 2);
    // NumPy's brackets hold a complex number; an accountant's would be a minus sign.
    if (!text.ends_with('j')) return std::nullopt;
  }
  std::string ascii;
  for (char32_t character : text) {
    character = plain_character(character);
    if (character >= 0x80) return std::nullopt;
    if (character == ',') character = '.';
    // Fortran's exponent.
    if (character == 'D' || character == 'd') character = 'e';
    ascii += static_cast<char>(character);
  }
  std::string_view rest = ascii;
  const std::optional<double> first = take_decimal(rest);
  if (!first) return std::nullopt;
  if (rest.empty()) return *first;
  if (rest == "i" || rest == "j") return Complex(0, *first);
  if (rest[0] != '+' && rest[0] != '-') return std::nullopt;
  const std::optional<double> second = take_decimal(rest);
  if (!second || (rest != "i" && rest != "j")) return std::nullopt;
  return Complex(*first, *second);
}

}  // namespace phistep::detail
