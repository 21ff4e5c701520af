#pragma once

#include <phistep/problems/detail/equation/kernels.hpp>
#include <phistep/problems/transform.hpp>

#include <cstddef>
#include <span>
#include <vector>

namespace phistep::detail::equation {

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
  void run(double t, std::span<const GridValues> inputs, std::size_t points, GridValues& output);

 private:
  void run_blocks(std::span<const GridValues> inputs, std::size_t begin, std::size_t end,
                  GridValues& output) const;

  std::vector<Instruction> instructions_;
  std::size_t block_ = 0;
};

}  // namespace phistep::detail::equation
