#pragma once

#include <phistep/benchmarks/workload.hpp>

#include <memory>

namespace phistep::benchmarks {

/// Another implementation of a workload, started at its initial value.
class Yardstick {
 public:
  virtual ~Yardstick() = default;

  virtual void step() = 0;
  /// The kept modes, in phistep's order.
  virtual Vector state() const = 0;
};

/// What a competent person writes in an afternoon: full-length complex transforms planned with
/// FFTW_MEASURE, and one std::complex loop for each stage. It knows zds and kdv, and erk4, esdc6
/// and epbm5.
std::unique_ptr<Yardstick> make_plain(const Workload& workload);

#ifdef PHISTEP_WITH_ARKODE
/// ARK4(3)6L[2]SA by SUNDIALS ARKODE, with phistep's N and a diagonal solve. It does not
/// repartition. `workload` must outlive it.
std::unique_ptr<Yardstick> make_arkode(const Workload& workload);
#endif

}  // namespace phistep::benchmarks
