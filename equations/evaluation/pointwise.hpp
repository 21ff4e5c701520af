#pragma once

#include <phistep/equations/evaluation/kernels.hpp>
#include <phistep/spectral/transform.hpp>

#include <cstddef>
#include <span>
#include <vector>

namespace phistep::detail::equations {

using spectral::Transform;
using spectral::Values;

/// Where a kernel finds or puts its values.
struct Place {
  enum class Store { none, input, temporary, output };
  Store store = Store::none;
  std::size_t index = 0;
  bool real = true;
};

struct Instruction {
  Kernel kernel;
  Place out;
  Place a;
  Place b;
  /// The constant, if it depends on t.
  Expression varying;
  Complex constant;
  const Function* function;
};

/// Computes one array from others, point by point. It goes through the grid in blocks, so that
/// intermediate results stay in the first-level cache.
class PointwiseProgram {
 public:
  /// Each instruction must write the temporary of its own index; the last gives the output.
  explicit PointwiseProgram(std::vector<Instruction> instructions);

  /// Allocates nothing.
  void run(double t, std::span<const Values> inputs, std::size_t points, Values& output);

 private:
  void run_blocks(std::span<const Values> inputs, std::size_t begin, std::size_t end,
                  Values& output) const;

  std::vector<Instruction> instructions_;
  std::size_t block_ = 0;
};

}  // namespace phistep::detail::equations
