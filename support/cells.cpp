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

/// The length of a complex number in brackets at the start of `text`, or 0.
std::size_t bracketed_length(std::u32string_view text) {
  if (!text.starts_with('(')) return 0;
  constexpr std::size_t longest = 128;
  const std::size_t close = text.substr(0, longest).find(')');
  return close != text.npos && read_number(text.substr(0, close + 1)) ? close + 1 : 0;
}

/// Between spaces, "1 + 2i" has been cut into three cells, and "1 + 2 I" into four.
void join_complex_cells(std::vector<Cell>& cells) {
  std::size_t kept = 0;
  for (std::size_t first = 0; first < cells.size(); ++first) {
    Cell cell = cells[first];
    if (first + 2 < cells.size() &&
        (cells[first + 1].text == U"+" || cells[first + 1].text == U"-")) {
      const std::size_t last =
          first + (first + 3 < cells.size() && cells[first + 3].text == U"I" ? 3 : 2);
      const std::u32string_view whole(cell.text.begin(), cells[last].text.end());
      if (read_number(whole)) {
        cell.text = whole;
        first = last;
      }
    }
    cells[kept++] = cell;
  }
  cells.resize(kept);
}

void skip_spaces(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
}

/// Whether `text`, which follows a number, makes it imaginary.
bool is_imaginary_unit(std::string_view text) {
  if (text == " I") return true;
  if (text.starts_with('*')) text.remove_prefix(1);
  return text == "i" || text == "j" || text == "I" || text == "im";
}

/// "a", "bi" or "a + bi". With `needs_unit`, not the first.
std::optional<Complex> read_sum_of_parts(std::string_view rest, bool needs_unit) {
  const std::optional<double> first = take_decimal(rest);
  if (!first) return std::nullopt;
  if (rest.empty()) return needs_unit ? std::nullopt : std::optional<Complex>(*first);
  if (is_imaginary_unit(rest)) return Complex(0, *first);
  skip_spaces(rest);
  if (!rest.starts_with('+') && !rest.starts_with('-')) return std::nullopt;
  const double sign = rest[0] == '-' ? -1 : 1;
  rest.remove_prefix(1);
  skip_spaces(rest);
  if (rest == "I") return Complex(*first, sign);
  const std::optional<double> second = take_decimal(rest);
  if (!second || !is_imaginary_unit(rest)) return std::nullopt;
  return Complex(*first, sign * *second);
}

/// "a,b", as Fortran and C++ write it between brackets.
std::optional<Complex> read_pair_of_parts(std::string_view rest) {
  double parts[2] = {};
  for (double& part : parts) {
    skip_spaces(rest);
    const std::optional<double> number = take_decimal(rest);
    if (!number) return std::nullopt;
    part = *number;
    skip_spaces(rest);
    if (&part == parts) {
      if (!rest.starts_with(',')) return std::nullopt;
      rest.remove_prefix(1);
    }
  }
  return rest.empty() ? std::optional(Complex(parts[0], parts[1])) : std::nullopt;
}

}  // namespace

char32_t find_separator(std::u32string_view line) {
  std::u32string unquoted;
  bool quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    at += std::max<std::size_t>(bracketed_length(line.substr(at)), 1) - 1;
    const char32_t character = line[at];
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
      if (line[end] == '(') end += std::max<std::size_t>(bracketed_length(line.substr(end)), 1) - 1;
    }
    std::size_t last = end;
    while (begin < last && is_padding(line[begin])) ++begin;
    while (begin < last && is_padding(line[last - 1])) --last;
    if (begin < last || separator != ' ') {
      cells.push_back({line.substr(begin, last - begin), begin + 1});
    }
  }
  while (!cells.empty() && cells.back().text.empty()) cells.pop_back();
  if (separator == ' ') join_complex_cells(cells);
}

std::optional<Complex> read_number(std::u32string_view text) {
  const bool bracketed = text.starts_with('(') && text.ends_with(')');
  if (bracketed) text = text.substr(1, text.size() - 2);
  std::string ascii;
  for (char32_t character : text) {
    character = plain_character(character);
    if (character >= 0x80) return std::nullopt;
    // The exponents of Fortran and Mathematica.
    if (character == '^' && ascii.ends_with('*')) {
      ascii.back() = 'e';
    } else {
      ascii += character == 'D' || character == 'd' ? 'e' : static_cast<char>(character);
    }
  }
  if (const auto pair = bracketed ? read_pair_of_parts(ascii) : std::nullopt) return pair;
  std::ranges::replace(ascii, ',', '.');
  // NumPy's brackets hold a complex number; an accountant's would be a minus sign.
  return read_sum_of_parts(ascii, bracketed);
}

}  // namespace phistep::detail
