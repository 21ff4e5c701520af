#pragma once

#include <phistep/support/text_reader.hpp>

#include <cstddef>
#include <istream>
#include <string>
#include <string_view>
#include <vector>

namespace phistep::detail::file {

inline constexpr std::size_t max_file_bytes = 1 << 20;

/// The text of a problem file or a method file, and the places in it.
class Source {
 public:
  /// Says what is wrong with a backslash that is no escape, given the text after it.
  using EscapeCause = std::string (*)(std::string_view after);

  Source(std::istream& input, std::string name, EscapeCause escape_cause = nullptr);

  const std::string& name() const { return name_; }
  /// The text in UTF-8, with typographic quotes, dashes and spaces replaced by the plain ones that
  /// TOML allows. Every character keeps its line and column.
  std::string toml() const;
  /// The place of a byte in the value of the TOML string that opens at `quote`.
  Location within_string(Location quote, std::size_t offset) const;
  /// Whether that byte stands in the file as itself, and not as an escape such as \n.
  bool is_verbatim(Location quote, std::size_t offset) const;
  /// The character at a place; 0 if there is none.
  char32_t at(Location where) const;

  /// Throws InputError.
  [[noreturn]] void fail(Location where, std::string_view cause) const;

 private:
  bool is_triple_quote(Location where) const;
  void step(Location& where) const;
  void tidy();
  void tidy_string(Location& where);
  void require_valid_escape(Location backslash) const;
  void put(Location where, char32_t character);

  std::string name_;
  EscapeCause escape_cause_;
  /// Each line ends in a line feed.
  std::vector<std::u32string> lines_;
};

}  // namespace phistep::detail::file
