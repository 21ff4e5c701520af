#pragma once

#include <phistep/equations/evaluation/kernels.hpp>

#include <cstddef>
#include <span>
#include <vector>

namespace phistep::detail::equations {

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

/// Computes one array from others, point by point. It goes through a tile in blocks, so that
/// intermediate results stay in the first-level cache.
class PointwiseProgram {
 public:
  /// Each instruction must write the temporary of its own index; the last gives the output.
  explicit PointwiseProgram(std::vector<Instruction> instructions);

  /// The arrays that it reads.
  std::vector<std::size_t> inputs() const;
  /// The doubles that run() needs for its temporaries.
  std::size_t scratch_size() const { return 2 * block_ * temporaries_; }

  void set_time(double t);
  void run(std::span<const double* const> inputs, std::size_t points, double* scratch,
           double* output) const;

 private:
  std::vector<Instruction> instructions_;
  std::size_t temporaries_;
  std::size_t block_;
};

}  // namespace phistep::detail::equations
