#include <phistep/support/text.hpp>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <numeric>

namespace phistep::detail {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours, ignoring case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(a[i - 1])) ==
           std::tolower(static_cast<unsigned char>(b[j - 1]));
  };
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos;) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

std::string brief(double value, int digits) {
  std::array<char, 40> buffer{};
  char* const end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), value,
                                  std::chars_format::general, digits)
                        .ptr;
  return {buffer.data(), end};
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 200;
  std::string quoted = "'";
  for (const char character : text) {
    const auto byte = static_cast<unsigned char>(character);
    const bool starts_character = (byte & 0xC0U) != 0x80U;
    if (quoted.size() > longest && (starts_character || quoted.size() > longest + 4)) {
      return quoted + "...'";
    }
    quoted += byte < 0x20 || byte == 0x7F ? '?' : character;
  }
  return quoted + "'";
}

std::string unknown_name(std::string_view what, std::string_view name,
                         std::span<const std::string> known) {
  std::string message = "unknown " + std::string(what) + ' ' + quote(name);
  name = name.substr(0, 64);
  const std::string* nearest = nullptr;
  std::size_t least = std::max<std::size_t>(2, name.size() / 3) + 1;
  for (const std::string& candidate : known) {
    const bool abbreviates = name.size() >= 3 && candidate.starts_with(name);
    const std::size_t distance =
        std::min(edit_distance(name, candidate), abbreviates ? 2 : std::string::npos);
    if (distance < least) {
      least = distance;
      nearest = &candidate;
    }
  }
  if (nearest != nullptr) return message + "; did you mean " + quote(*nearest) + '?';
  if (known.empty()) return message + "; there are none";
  const char* separator = "; choose from ";
  for (const std::string& candidate : known) {
    message += separator + candidate;
    separator = ", ";
  }
  return message;
}

}  // namespace phistep::detail
