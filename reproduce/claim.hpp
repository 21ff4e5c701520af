#pragma once

#include <phistep/reproduce/datasets.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace phistep::reproduce {

enum class Verdict { reproduced, partly, not_reproduced };

std::string_view to_text(Verdict verdict);

/// `reproduced` if the claim holds, else `partly` if its weaker form does.
Verdict verdict_if(bool holds, bool holds_in_part = false);

struct Finding {
  std::string measured;
  Verdict verdict = Verdict::not_reproduced;
};

/// A checkable statement of the paper.
struct Claim {
  std::string id;
  std::string statement;
  /// What `judge` tests, for the reader.
  std::string criterion;
  /// Any other verdict fails the reproduction.
  Verdict expected = Verdict::reproduced;
  Finding (*judge)(const Datasets& data) = nullptr;
};

/// Judges a claim case by case, usually method by method.
class Tally {
 public:
  void add(std::string_view label, bool holds, std::string_view measured);
  /// `reproduced` if all cases hold, `partly` if some do.
  Finding finding() const;

 private:
  std::vector<std::string> measured_;
  std::size_t holding_ = 0;
};

}  // namespace phistep::reproduce
