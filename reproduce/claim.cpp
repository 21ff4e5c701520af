#include <phistep/reproduce/claim.hpp>

#include <fmt/format.h>

namespace phistep::reproduce {

std::string_view to_text(Verdict verdict) {
  if (verdict == Verdict::reproduced) return "reproduced";
  return verdict == Verdict::partly ? "partly" : "not reproduced";
}

Verdict verdict_if(bool holds, bool holds_in_part) {
  if (holds) return Verdict::reproduced;
  return holds_in_part ? Verdict::partly : Verdict::not_reproduced;
}

void Tally::add(std::string_view label, bool holds, std::string_view measured) {
  measured_.push_back(fmt::format("{}: {}", label, measured));
  if (holds) ++holding_;
}

Finding Tally::finding() const {
  return {fmt::format("{}", fmt::join(measured_, "; ")),
          verdict_if(holding_ > 0 && holding_ == measured_.size(), holding_ > 0)};
}

}  // namespace phistep::reproduce
