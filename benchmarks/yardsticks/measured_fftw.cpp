#include <phistep/benchmarks/yardsticks/measured_fftw.hpp>

#include <fftw3.h>

#include <algorithm>

namespace phistep::benchmarks {

MeasuredFftw::MeasuredFftw(const detail::spectral::Grid& grid, bool in_place)
    : modes_(2 * grid.points()), values_(in_place ? 0 : grid.values()) {
  std::vector<int> shape;
  for (const Axis& axis : grid.axes()) shape.push_back(static_cast<int>(axis.points));
  const auto rank = static_cast<int>(shape.size());
  auto* const modes = reinterpret_cast<fftw_complex*>(modes_.data());
  double* const values = in_place ? modes_.data() : values_.data();
  constexpr unsigned flags = FFTW_MEASURE | FFTW_DESTROY_INPUT;
  if (grid.kind() == FieldKind::real) {
    plans_ = {fftw_plan_dft_c2r(rank, shape.data(), modes, values, flags),
              fftw_plan_dft_r2c(rank, shape.data(), values, modes, flags)};
  } else {
    auto* const pairs = reinterpret_cast<fftw_complex*>(values);
    plans_ = {fftw_plan_dft(rank, shape.data(), modes, pairs, FFTW_BACKWARD, flags),
              fftw_plan_dft(rank, shape.data(), pairs, modes, FFTW_FORWARD, flags)};
  }
  // Zeros take as long as any numbers, and do not overflow for want of scaling.
  std::ranges::fill(modes_, 0);
}

MeasuredFftw::~MeasuredFftw() {
  for (fftw_plan plan : plans_) fftw_destroy_plan(plan);
}

void MeasuredFftw::there_and_back() const {
  for (fftw_plan plan : plans_) fftw_execute(plan);
}

}  // namespace phistep::benchmarks
