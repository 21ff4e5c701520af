#pragma once

#include <phistep/integrators/method.hpp>
#include <phistep/integrators/system.hpp>

#include <span>
#include <string>
#include <string_view>

namespace phistep {

/// A way to stabilize a method.
class Stabilizer {
 public:
  enum class Kind { none, automatic, spectral, laplacian, shift, hyperviscosity };

  /// From `none`, `auto`, `spectral:RHO`, `laplacian:RHO`, `shift:EPS` or `hyperP:GAMMA`.
  /// Numbers may be written like `pi/128` or `1e4`.
  explicit Stabilizer(std::string_view text);

  Kind kind() const { return kind_; }
  /// RHO, EPS or GAMMA.
  double amount() const { return amount_; }
  /// The P of `hyperP`.
  int power() const { return power_; }
  /// As it was spelled.
  const std::string& text() const { return text_; }

 private:
  Kind kind_ = Kind::none;
  double amount_ = 0;
  int power_ = 0;
  std::string text_;
};

/// The same equation with `damping` (the paper's epsilon D) added to L and taken from N.
System repartition(System system, const Operator& damping);

/// Applies any stabilizer but `auto`. Only hyperviscosity depends on the method and the step size.
System stabilize(System system, const Stabilizer& stabilizer, const Method& method,
                 double step_size);

struct StabilizerChoice {
  Stabilizer stabilizer{"none"};
  /// One line for the user.
  std::string reason;
  /// False when at this step size no repartitioning is both safe and accurate.
  bool sufficient = true;
};

/// What `auto` starts with: the least spectral repartitioning that keeps spurious growth harmless
/// over a run from y(`start`) = `initial` to `end`.
StabilizerChoice choose_stabilizer(const System& system, const Method& method,
                                   std::span<const Complex> initial, double start, double end,
                                   double step_size);

}  // namespace phistep
