#pragma once

#include <phistep/equations/evaluation/transform_plan.hpp>

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace phistep::detail::equations {

/// A plan with its arrays. Each thread needs its own; a copy is independent. Solutions and their
/// rates have the shape (component, mode).
class Evaluator {
 public:
  /// `origin` starts the message if a coefficient is not finite.
  Evaluator(const TransformPlan& plan, const Grid& grid, const std::string& origin);

  /// Carries out a plan from plan_modes(). Allocates nothing.
  void operator()(double t, std::span<const Complex> u, std::span<Complex> out);
  /// Carries out a plan from plan_values().
  std::vector<double> values(double t, std::span<const Complex> u);

 private:
  /// A SpectralTerm with its symbol worked out; a multiplier of 1 is left empty.
  struct Summand {
    std::size_t spectrum;
    AlignedVector<Complex> multiplier;
    Expression factor;
  };
  struct ToGrid {
    std::vector<Summand> summands;
    std::size_t array;
    bool mean_only;
  };
  struct ToModes {
    PointwiseProgram program;
    std::size_t spectrum;
    bool mean_only;
    /// If one component of the result alone uses this spectrum, the transform writes it there.
    std::optional<std::size_t> component{};
    AlignedVector<Complex> multiplier{};
  };
  /// What is left to add to a component of the result.
  struct Remainder {
    std::vector<Summand> summands;
    bool is_begun = false;
  };

  static std::vector<Summand> summands_of(const std::vector<SpectralTerm>& parts,
                                          SymbolEvaluator& symbols);
  /// Whether the step transforms a spectrum as it is.
  static bool is_plain(const ToGrid& step);
  void write_straight_to_result(ToModes& step);
  const Complex* modes_of(std::size_t spectrum, const Complex* u) const {
    return spectrum < components_ ? u + spectrum * modes_ : spectra_[spectrum].data();
  }
  void run_transforms(double t, const Complex* u, Complex* out);
  void to_grid(const ToGrid& step, double t, const Complex* u);
  void to_modes(ToModes& step, double t, Complex* out);
  /// Adds the first modes of the summands to `out`, or with `overwrite` puts their sum there.
  void add_up(std::span<const Summand> summands, double t, const Complex* u, std::span<Complex> out,
              bool overwrite) const;

  Transform transform_;
  std::size_t points_;
  std::size_t modes_;
  std::size_t components_;
  std::vector<std::variant<ToGrid, ToModes>> steps_;
  std::vector<Remainder> results_;
  std::optional<PointwiseProgram> value_program_;
  std::vector<Values> arrays_;
  /// Those of the solution's components stay empty, as it is never copied.
  std::vector<AlignedVector<Complex>> spectra_;
  AlignedVector<Complex> sum_;
  Values output_;
};

}  // namespace phistep::detail::equations
