#include <phistep/support/error.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/text_reader.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

namespace phistep::detail {

std::string prefix(std::string_view name, Location where) {
  std::string one_line(name);
  std::replace_if(
      one_line.begin(), one_line.end(), [](unsigned char byte) { return byte < ' '; }, '?');
  return fmt::format("{}:{}:{}: ", one_line, where.line, where.column);
}

char32_t plain_character(char32_t character) {
  using std::string_view_literals::operator""sv;
  if (character < 0x80) return character;
  if (U"−–—‐‑"sv.find(character) != std::u32string_view::npos) return '-';
  const bool blank =
      (character >= U'\u2000' && character <= U'\u200B') ||
      U"\u00A0\u202F\u2060\u3000\uFEFF"sv.find(character) != std::u32string_view::npos;
  return blank ? U' ' : character;
}

std::ifstream open_input(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw InputError(quote(path.string()) + " is a folder, not a file");
  }
  std::ifstream input(path, std::ios::binary);
  if (input) return input;
  const int cause = errno;
  if (cause == ENOENT) throw InputError("there is no file " + quote(path.string()));
  throw std::system_error(cause, std::generic_category(), "cannot read " + quote(path.string()));
}

std::string to_utf8(std::u32string_view text) {
  constexpr unsigned lead[] = {0x00, 0xC0, 0xE0, 0xF0};
  std::string bytes;
  bytes.reserve(text.size());
  for (const char32_t code : text) {
    int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    bytes += static_cast<char>(lead[tail] | code >> (6 * tail));
    while (tail-- > 0) bytes += static_cast<char>(0x80U | (code >> (6 * tail) & 0x3FU));
  }
  return bytes;
}

TextReader::TextReader(std::istream& input) : input_(*input.rdbuf()), ahead_(4, '\0') {
  using namespace std::string_view_literals;
  ahead_.resize(input_.sgetn(ahead_.data(), 4));
  if (ahead_.size() < 4) return;
  // Without a byte-order mark, the zeros in the first character give the encoding away.
  if (ahead_.starts_with("\0\0"sv) || ahead_.ends_with("\0\0"sv)) {
    unit_bytes_ = 4;
    big_endian_ = ahead_[0] == '\0';
  } else if (ahead_.starts_with("\xFE\xFF") || ahead_[0] == '\0') {
    unit_bytes_ = 2;
    big_endian_ = true;
  } else if (ahead_.starts_with("\xFF\xFE") || ahead_[1] == '\0') {
    unit_bytes_ = 2;
  }
}

long TextReader::next_byte() {
  ++bytes_read_;
  if (ahead_.empty()) return input_.sbumpc();
  const auto byte = static_cast<unsigned char>(ahead_.front());
  ahead_.erase(0, 1);
  return byte;
}

long TextReader::next_unit() {
  unsigned long unit = 0;
  for (int index = 0; index < unit_bytes_; ++index) {
    const long byte = next_byte();
    if (byte < 0) return -1;
    unit |= static_cast<unsigned long>(byte) << 8 * (big_endian_ ? unit_bytes_ - 1 - index : index);
  }
  return unit > 0x10FFFF ? long{undecodable} : static_cast<long>(unit);
}

long TextReader::finish_utf8(long first) {
  constexpr long least[] = {0, 0x80, 0x800, 0x10000};
  if (first < 0xC0 || first > 0xF4) return undecodable;
  const int tail = first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
  long code = first & (0x3F >> tail);
  for (int index = 0; index < tail; ++index) {
    const long byte = ahead_.empty() ? input_.sgetc() : static_cast<unsigned char>(ahead_.front());
    if (byte < 0x80 || byte > 0xBF) return undecodable;
    code = code << 6 | (next_byte() & 0x3F);
  }
  return code < least[tail] || code > 0x10FFFF ? long{undecodable} : code;
}

long TextReader::next_character() {
  long code = next_unit();
  if (unit_bytes_ == 1 && code >= 0x80) code = finish_utf8(code);
  if (unit_bytes_ == 2 && code >= 0xD800 && code < 0xDC00) {
    const long low = next_unit() - 0xDC00;
    if (low >= 0 && low < 0x400) code = 0x10000 + ((code - 0xD800) << 10) + low;
  }
  return code >= 0xD800 && code < 0xE000 ? long{undecodable} : code;
}

bool TextReader::read_line(std::u32string& line, std::size_t limit) {
  constexpr long byte_order_mark = 0xFEFF;
  constexpr long dos_end_of_file = 0x1A;
  line.clear();
  while (line.size() <= limit) {
    const long code = next_character();
    if (code < 0) return !line.empty();
    const bool second_of_pair = after_return_ && code == '\n';
    after_return_ = code == '\r';
    if (second_of_pair || (line.empty() && (code == byte_order_mark || code == dos_end_of_file))) {
      continue;
    }
    if (code == '\n' || code == '\r') break;
    line += static_cast<char32_t>(code);
  }
  return true;
}

}  // namespace phistep::detail
