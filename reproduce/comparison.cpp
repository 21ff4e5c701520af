#include <phistep/reproduce/comparison.hpp>

#include <fmt/format.h>

#include <utility>

namespace phistep::reproduce {
namespace {

/// Such as "3 within 5 %, 2 within 10 %".
std::string list_counts(const std::map<std::string, std::size_t>& counts) {
  std::string list;
  for (const auto& [tolerance, count] : counts) {
    list += fmt::format("{}{} {}", list.empty() ? "" : ", ", count, tolerance);
  }
  return list;
}

}  // namespace

void Comparison::add(Tolerance tolerance, bool agrees, const std::string& where, double value,
                     double golden) {
  ++compared_;
  ++(tolerance.only_bounds ? bounded_ : matched_)[std::string(tolerance.text)];
  if (!agrees) fail(fmt::format("{} is {:.10g}, against {:.10g}", where, value, golden));
}

void Comparison::add_missing(const std::string& where) {
  ++compared_;
  fail(where + " is missing");
}

Check Comparison::result() const {
  if (compared_ == 0) return {subject_, false, "nothing was compared", against_};
  if (failed_ > 0) {
    return {subject_, false,
            fmt::format("{} of {} disagree; the first: {}", failed_, compared_, first_failure_),
            against_};
  }
  std::string detail = list_counts(matched_);
  if (!bounded_.empty()) {
    detail += fmt::format("{}only bounded: {}", detail.empty() ? "" : "; ", list_counts(bounded_));
  }
  return {subject_, true, detail, against_};
}

void Comparison::fail(std::string message) {
  if (failed_++ == 0) first_failure_ = std::move(message);
}

}  // namespace phistep::reproduce
