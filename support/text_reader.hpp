#pragma once

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <istream>
#include <string>
#include <string_view>

namespace phistep::detail {

/// Counted from 1; columns are in characters.
struct Location {
  std::size_t line = 1;
  std::size_t column = 1;
};

/// "name:line:column: ", to start a message with.
std::string prefix(std::string_view name, Location where);

/// Throws InputError if there is no such file, and std::system_error if it cannot be read.
std::ifstream open_input(const std::filesystem::path& path);

/// Stands for bytes that are not valid in the file's encoding.
inline constexpr char32_t undecodable = U'\uFFFD';

/// `character` as a keyboard would give it, if it is a typographic minus sign or space.
char32_t plain_character(char32_t character);

std::string to_utf8(std::u32string_view text);

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and any kind of line end.
class TextReader {
 public:
  explicit TextReader(std::istream& input);

  /// False at the end. Of a line longer than `limit` characters, only `limit` + 1 are read.
  bool read_line(std::u32string& line, std::size_t limit);
  std::size_t bytes_read() const { return bytes_read_; }

 private:
  /// Each gives -1 at the end.
  long next_byte();
  long next_unit();
  long next_character();
  long finish_utf8(long first);

  std::streambuf& input_;
  /// Bytes that were looked at and not yet used.
  std::string ahead_;
  std::size_t bytes_read_ = 0;
  int unit_bytes_ = 1;
  bool big_endian_ = false;
  bool after_return_ = false;
};

}  // namespace phistep::detail
