#pragma once

#include <phistep/equations/evaluation/transform_plan.hpp>

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace phistep::detail::equations {

/// A plan with its arrays. Each thread needs its own; a copy is independent.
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
  };
  struct ToModes {
    PointwiseProgram program;
    std::size_t spectrum;
  };

  static std::vector<Summand> summands_of(const std::vector<SpectralTerm>& parts, const Grid& grid);
  /// Whether the step transforms u itself.
  static bool is_plain(const ToGrid& step);
  void fuse_last_transform();
  void run_transforms(double t, std::span<const Complex> u, std::size_t count);
  void to_grid(const ToGrid& step, double t, std::span<const Complex> u);
  /// Adds the summands to `out`, or with `overwrite` puts their sum there.
  void add_up(std::span<const Summand> summands, double t, std::span<const Complex> u,
              std::span<Complex> out, bool overwrite) const;

  Transform transform_;
  std::size_t points_;
  std::size_t modes_;
  std::vector<std::variant<ToGrid, ToModes>> steps_;
  std::vector<Summand> result_;
  std::optional<PointwiseProgram> value_program_;
  /// Whether the last transform writes the first summand straight into the result.
  bool fused_ = false;
  std::vector<Values> arrays_;
  /// The first stands for u, which is never copied, and serves as room for sums.
  std::vector<AlignedVector<Complex>> spectra_;
  Values output_;
};

}  // namespace phistep::detail::equations
