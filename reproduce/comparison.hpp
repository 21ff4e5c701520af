#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>

namespace phistep::reproduce {

/// The outcome of a Comparison.
struct Check {
  /// What was compared.
  std::string subject;
  bool passed = false;
  /// How many values met which tolerance, or the first that did not.
  std::string detail;
  /// What it was compared with; empty in the manifests of earlier releases.
  std::string against{};
};

/// Check::against of a check that shows only consistency.
inline constexpr std::string_view against_itself = "phistep itself";

/// How closely a value is held.
struct Tolerance {
  /// Such as "within 5 %".
  std::string_view text;
  /// Whether values far from the golden one pass too.
  bool only_bounds = false;
};

/// Counts agreements by their tolerance. Comparing nothing fails too.
class Comparison {
 public:
  Comparison(std::string_view subject, std::string_view against)
      : subject_(subject), against_(against) {}

  void add(Tolerance tolerance, bool agrees, const std::string& where, double value, double golden);
  void add_missing(const std::string& where);
  Check result() const;

 private:
  void fail(std::string message);

  std::string subject_;
  std::string against_;
  /// Numbers of values, by Tolerance::text.
  std::map<std::string, std::size_t> matched_;
  std::map<std::string, std::size_t> bounded_;
  std::size_t compared_ = 0;
  std::size_t failed_ = 0;
  std::string first_failure_;
};

}  // namespace phistep::reproduce
