#pragma once

#include <phistep/reproduce/datasets.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace phistep::reproduce {

enum class Verdict { reproduced, partly, not_reproduced };

std::string_view to_text(Verdict verdict);

/// What the verdicts mean, for the reader. Tally alone gives `partly`.
inline constexpr std::string_view verdict_rule =
    "Each claim has one criterion, and is reproduced if that is met. A claim about several "
    "methods, or several settings of a stabilizer, holds partly if some of them meet the criterion "
    "in full and others do not. Any other claim is not reproduced, however near it comes.";

/// For a claim with only one case: `reproduced` or `not_reproduced`.
Verdict verdict_if(bool holds);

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

/// Judges a claim case by case, usually method by method, by verdict_rule.
class Tally {
 public:
  /// A case of which the claim could be true on its own.
  void add(std::string_view label, bool holds, std::string_view measured);
  /// A control, or one side of a comparison: the claim fails without it, and earns nothing by it.
  void require(std::string_view label, bool holds, std::string_view measured);
  Finding finding() const;

 private:
  std::vector<std::string> measured_;
  std::vector<std::string> holding_;
  std::vector<std::string> failing_;
  bool requirements_hold_ = true;
};

}  // namespace phistep::reproduce
