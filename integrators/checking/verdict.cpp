#include <phistep/integrators/checking/verdict.hpp>
#include <phistep/support/text.hpp>

#include <array>
#include <charconv>

namespace phistep::detail {

std::string error_text(double error) {
  if (error == 0) return "0";
  if (error >= 0.01 && error < 100) return brief(error, 2);
  std::array<char, 16> buffer{};
  std::string text(buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), error,
                                                std::chars_format::scientific, 1)
                                      .ptr);
  for (const auto& [padded, plain] : {std::pair{".0e", "e"}, {"e-0", "e-"}, {"e+0", "e+"}}) {
    if (const auto at = text.find(padded); at != std::string::npos) text.replace(at, 3, plain);
  }
  return text;
}

std::string cause_text(Cause cause) {
  switch (cause) {
    case Cause::steps:
      return "the steps are too long";
    case Cause::forcing:
      return "the steps are too long to follow the forcing";
    case Cause::erased_waves:
      return "the steps are too long for waves that the solution contains, so that the damping of "
             "the stabilizer or the method erases them";
    case Cause::instability:
      return "the method is unstable on this equation without more repartitioning";
    case Cause::stabilizer:
      return "the stabilizer distorts the solution at this step size";
    case Cause::grid:
      return "the grid is too coarse";
    case Cause::rounding:
      return "the equation amplifies rounding errors";
    case Cause::singularity:
      return "the solution is singular";
    default:
      return "a second run differs";
  }
}

std::string causes_text(const Verdict& verdict, double time_sign) {
  const auto clause = [&](Cause cause) {
    return cause >= Cause::grid && !verdict.flaw.what.empty() ? verdict.flaw.what
                                                              : cause_text(cause);
  };
  std::string text = clause(verdict.cause);
  if (verdict.cause == Cause::singularity) {
    text += " at t = " + brief(0.0 + time_sign * verdict.limit, 6);
  }
  if (verdict.second_cause != Cause::none) text += ", and " + clause(verdict.second_cause);
  return text;
}

std::string spoiled_text(const Verdict& verdict, double time_sign) {
  std::string text = "estimated error " + error_text(verdict.error);
  if (!verdict.field.empty()) text += " in " + verdict.field;
  if (verdict.is_about_variation()) {
    text += ", but " + error_text(verdict.variation_error) + " of the variation about the mean";
  } else if (verdict.final_error && *verdict.final_error < verdict.error / 10) {
    text += " (" + error_text(*verdict.final_error) + " at the end)";
  }
  text += ": the result is spoiled from t = " + brief(0.0 + time_sign * verdict.spoiled_from, 3);
  if (verdict.lost_from && verdict.cause < Cause::rounding &&
      brief(*verdict.lost_from, 3) != brief(verdict.spoiled_from, 3)) {
    text += " (badly from t = " + brief(0.0 + time_sign * *verdict.lost_from, 3) + ')';
  }
  text += ", because " + causes_text(verdict, time_sign);
  if (!verdict.fault.empty()) text += " (" + verdict.fault + ')';
  return text;
}

}  // namespace phistep::detail
