#include <phistep/reproduce/claim.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace phistep::reproduce {

std::string_view to_text(Verdict verdict) {
  if (verdict == Verdict::reproduced) return "reproduced";
  return verdict == Verdict::partly ? "partly" : "not reproduced";
}

Verdict verdict_if(bool holds) {
  return holds ? Verdict::reproduced : Verdict::not_reproduced;
}

void Tally::add(std::string_view label, bool holds, std::string_view measured) {
  measured_.push_back(fmt::format("{}: {}", label, measured));
  (holds ? holding_ : failing_).emplace_back(label);
}

void Tally::require(std::string_view label, bool holds, std::string_view measured) {
  measured_.push_back(fmt::format("{}: {}", label, measured));
  requirements_hold_ = requirements_hold_ && holds;
}

Finding Tally::finding() const {
  const std::string measured = fmt::format("{}", fmt::join(measured_, "; "));
  if (requirements_hold_ && !holding_.empty() && !failing_.empty()) {
    return {fmt::format("Fails for {}. {}", fmt::join(failing_, " and "), measured),
            Verdict::partly};
  }
  return {measured, verdict_if(requirements_hold_ && failing_.empty() && !measured_.empty())};
}

}  // namespace phistep::reproduce
