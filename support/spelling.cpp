#include <phistep/support/spelling.hpp>

#include <algorithm>

namespace phistep::detail {

std::string Spelling::operator()(std::string_view flag) const {
  if (!as_keywords || !flag.starts_with("--")) return std::string(flag);
  std::string keyword(flag.substr(2));
  std::ranges::replace(keyword, '-', '_');
  return keyword;
}

std::string Spelling::operator()(std::string_view flag, const std::string& value) const {
  if (!as_keywords) return std::string(flag) + ' ' + value;
  std::string literal = value;
  if (value == "on" || value == "off") {
    literal = value == "on" ? "True" : "False";
  } else if (value.find_first_of("0123456789") != 0) {
    literal = '"' + value + '"';
  } else if (value.find(',') != std::string::npos) {
    literal = '(' + value + ')';
  }
  return (*this)(flag) + '=' + literal;
}

}  // namespace phistep::detail
