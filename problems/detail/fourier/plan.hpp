#pragma once

#include <phistep/integrators/system.hpp>

#include <cstddef>
#include <memory>

struct fftw_plan_s;

namespace phistep::detail {

/// An out-of-place FFTW plan. Plans are estimated, never timed, so that results repeat to the bit.
/// They may be made and destroyed on any thread.
class Plan {
 public:
  enum class Direction { forward, backward };

  /// Complex to complex. It keeps its input.
  Plan(Direction direction, std::size_t size, std::size_t in_stride = 1,
       std::size_t out_stride = 1);
  /// Real to half spectrum, or back, which destroys its input. The reals need no alignment.
  static Plan real(Direction direction, std::size_t size);

  void execute(const Complex* in, Complex* out) const;
  void execute(const double* in, Complex* out) const;
  void execute(Complex* in, double* out) const;

 private:
  struct Destroy {
    void operator()(fftw_plan_s* plan) const;
  };
  explicit Plan(fftw_plan_s* plan);

  std::unique_ptr<fftw_plan_s, Destroy> plan_;
};

}  // namespace phistep::detail
