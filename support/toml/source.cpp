#include <phistep/support/error.hpp>
#include <phistep/support/toml/source.hpp>

#include <fmt/format.h>

#include <charconv>
#include <cstdint>
#include <utility>

namespace phistep::detail::file {
namespace {

constexpr std::size_t max_nesting = 64;
constexpr std::string_view not_unicode = "this is not UTF-8 or UTF-16 text; save the file as UTF-8";

bool is_among(char32_t character, std::u32string_view set) {
  return set.find(character) != std::u32string_view::npos;
}

char32_t straight_quote(char32_t character) {
  if (is_among(character, U"“”„")) return '"';
  return is_among(character, U"‘’") ? U'\'' : character;
}

}  // namespace

Source::Source(std::istream& input, std::string name, EscapeCause escape_cause)
    : name_(std::move(name)), escape_cause_(escape_cause) {
  TextReader reader(input);
  for (std::u32string line; reader.read_line(line, max_file_bytes);) {
    if (const auto zero = line.find(U'\0'); zero != std::u32string::npos) {
      fail({lines_.size() + 1, zero + 1}, "this is binary data, not a text file");
    }
    if (reader.bytes_read() > max_file_bytes) {
      fail({}, fmt::format("the file is larger than the limit of {} bytes", max_file_bytes));
    }
    lines_.push_back(line + U'\n');
  }
  tidy();
}

std::string Source::toml() const {
  std::string text;
  for (const std::u32string& line : lines_) text += to_utf8(line);
  return text;
}

char32_t Source::at(Location where) const {
  // Index 0 wraps round, and fails the tests too.
  if (where.line - 1 >= lines_.size()) return 0;
  const std::u32string& line = lines_[where.line - 1];
  return where.column - 1 < line.size() ? line[where.column - 1] : 0;
}

void Source::put(Location where, char32_t character) {
  lines_[where.line - 1][where.column - 1] = character;
}

void Source::step(Location& where) const {
  where = at(where) == '\n' ? Location{where.line + 1, 1} : Location{where.line, where.column + 1};
}

bool Source::is_triple_quote(Location where) const {
  return at({where.line, where.column + 1}) == at(where) &&
         at({where.line, where.column + 2}) == at(where);
}

void Source::tidy() {
  // toml++ recurses once for each bracket and each dot of a key.
  std::size_t brackets = 0;
  std::size_t dots = 0;
  for (Location where; at(where) != 0; step(where)) {
    const char32_t character = plain_character(at(where));
    if (is_among(straight_quote(character), U"\"'")) {
      tidy_string(where);
      continue;
    }
    // Markdown's fences are often copied along with an example.
    if (character == '#' || (where.column == 1 && lines_[where.line - 1].starts_with(U"```"))) {
      for (; at(where) != '\n'; step(where)) put(where, ' ');
      dots = 0;
      continue;
    }
    if (character == undecodable) fail(where, not_unicode);
    if (character >= 0x80) fail(where, "formulas, and keys with such letters, go in quotes");
    put(where, character);
    if (is_among(character, U"[{")) ++brackets;
    if (is_among(character, U"]}") && brackets > 0) --brackets;
    dots = is_among(character, U",\n") ? 0 : dots + (character == '.' ? 1 : 0);
    if (brackets + dots > max_nesting) {
      fail(where, fmt::format("nested deeper than the limit of {} levels", max_nesting));
    }
  }
}

/// Leaves `where` at the end of the string.
void Source::tidy_string(Location& where) {
  const Location opening = where;
  const char32_t quote = straight_quote(at(where));
  const bool curly = quote != at(where);
  put(where, quote);
  const bool triple = is_triple_quote(where);
  where.column += triple ? 3 : 1;
  for (; at(where) != 0 && (triple || at(where) != '\n'); step(where)) {
    if (at(where) == undecodable) fail(where, not_unicode);
    if (quote == '"' && at(where) == '\\') {
      require_valid_escape(where);
      step(where);
    } else if ((curly ? straight_quote(at(where)) : at(where)) == quote) {
      put(where, quote);
      if (!triple) return;
      if (!is_triple_quote(where)) continue;
      while (at({where.line, where.column + 1}) == quote) step(where);
      return;
    }
  }
  fail(opening, "this quote is never closed");
}

/// TOML would refuse \alpha or \upsilon too, but without saying what to write.
void Source::require_valid_escape(Location backslash) const {
  constexpr std::size_t longest_command = 32;
  const std::string after =
      to_utf8(lines_[backslash.line - 1].substr(backslash.column, longest_command));
  const std::size_t hex_digits = after[0] == 'u' ? 4 : 8;
  const bool is_code = is_among(after[0], U"uU") &&
                       after.find_first_not_of("0123456789abcdefABCDEF", 1) > hex_digits;
  if (is_code || is_among(after[0], U"btnfr\"\\ \t\n")) return;
  fail(backslash,
       escape_cause_ != nullptr ? escape_cause_(after) : "write this without a backslash");
}

bool Source::is_verbatim(Location quote, std::size_t offset) const {
  return is_among(at(quote), U"\"'") && at(within_string(quote, offset)) != '\\';
}

Location Source::within_string(Location quote, std::size_t offset) const {
  if (!is_among(at(quote), U"\"'")) return quote;
  const bool triple = is_triple_quote(quote);
  Location where{quote.line, quote.column + (triple ? 3 : 1)};
  if (triple && at(where) == '\n') step(where);
  for (std::size_t bytes = 0; at(where) != 0;) {
    const bool escape = at(quote) == '"' && at(where) == '\\';
    const char32_t next = at({where.line, where.column + 1});
    if (escape && is_among(next, U" \t\n")) {
      for (step(where); is_among(at(where), U" \t\n");) step(where);
      continue;
    }
    if (bytes >= offset) break;
    std::uint32_t code = at(where);
    if (escape) {
      const std::size_t digits = next == 'u' ? 4 : next == 'U' ? 8 : 0;
      const std::string hex = to_utf8(lines_[where.line - 1].substr(where.column + 1, digits));
      std::from_chars(hex.data(), hex.data() + hex.size(), code, 16);
      where.column += 1 + digits;
    }
    bytes += to_utf8(std::u32string(1, code)).size();
    step(where);
  }
  return where;
}

void Source::fail(Location where, std::string_view cause) const {
  throw InputError(prefix(name_, where) + std::string(cause));
}

}  // namespace phistep::detail::file
