#pragma once

#include <phistep/spectral/grid.hpp>
#include <phistep/support/aligned.hpp>

#include <array>

struct fftw_plan_s;

namespace phistep::benchmarks {

/// FFTW's transforms of a whole grid with FFTW_MEASURE plans: real ones for a real field. Nothing
/// is padded, multiplied or scaled.
class MeasuredFftw {
 public:
  MeasuredFftw(const detail::spectral::Grid& grid, bool in_place);
  MeasuredFftw(const MeasuredFftw&) = delete;
  MeasuredFftw& operator=(const MeasuredFftw&) = delete;
  ~MeasuredFftw();

  void there_and_back() const;

 private:
  detail::AlignedVector<double> modes_;
  detail::AlignedVector<double> values_;
  std::array<fftw_plan_s*, 2> plans_{};
};

}  // namespace phistep::benchmarks
