#include <phistep/benchmarks/yardsticks/yardstick.hpp>

#include <arkode/arkode_arkstep.h>
#include <nvector/nvector_serial.h>

#include <stdexcept>

namespace phistep::benchmarks {
namespace {

void require_success(int flag) {
  if (flag < 0) throw std::runtime_error("ARKODE failed with flag " + std::to_string(flag));
}

std::span<Complex> modes_of(N_Vector vector) {
  return {reinterpret_cast<Complex*>(NV_DATA_S(vector)),
          static_cast<std::size_t>(NV_LENGTH_S(vector) / 2)};
}

class Arkode final : public Yardstick {
 public:
  explicit Arkode(const Workload& workload)
      : nonlinear_(workload.system.nonlinear), linear_(workload.system.linear.entries()) {
    require_success(SUNContext_Create(nullptr, &context_));
    y_ = N_VNew_Serial(static_cast<sunindextype>(2 * linear_.size()), context_);
    require_success(N_VEnableFusedOps_Serial(y_, SUNTRUE));
    std::copy(workload.initial.begin(), workload.initial.end(), modes_of(y_).begin());

    solver_ = SUNLinSolNewEmpty(context_);
    solver_->content = this;
    solver_->ops->gettype = [](SUNLinearSolver) { return SUNLINEARSOLVER_MATRIX_EMBEDDED; };
    solver_->ops->solve = solve_diagonal;

    memory_ = ARKStepCreate(explicit_part, implicit_part, 0, y_, context_);
    require_success(ARKStepSetUserData(memory_, this));
    require_success(
        ARKStepSetTableNum(memory_, ARKODE_ARK436L2SA_DIRK_6_3_4, ARKODE_ARK436L2SA_ERK_6_3_4));
    require_success(ARKStepSetFixedStep(memory_, workload.step_size));
    require_success(ARKStepSetLinearSolver(memory_, solver_, nullptr));
    require_success(ARKStepSetLinear(memory_, 0));  // one solve a stage, no Newton iteration
    // Lagrange interpolation needs no evaluation of its own.
    require_success(ARKStepSetInterpolantType(memory_, ARK_INTERP_LAGRANGE));
    require_success(ARKStepSetInterpolantDegree(memory_, 1));
  }
  Arkode(const Arkode&) = delete;
  Arkode& operator=(const Arkode&) = delete;
  ~Arkode() override {
    ARKStepFree(&memory_);
    SUNLinSolFreeEmpty(solver_);
    N_VDestroy(y_);
    SUNContext_Free(&context_);
  }

  void step() override {
    double time = 0;
    require_success(ARKStepEvolve(memory_, 1e9, y_, &time, ARK_ONE_STEP));
  }

  Vector state() const override { return {modes_of(y_).begin(), modes_of(y_).end()}; }

 private:
  static int explicit_part(double t, N_Vector y, N_Vector out, void* self) {
    static_cast<Arkode*>(self)->nonlinear_(t, modes_of(y), modes_of(out));
    return 0;
  }

  static int implicit_part(double /*t*/, N_Vector y, N_Vector out, void* self) {
    const std::span<const Complex> linear = static_cast<Arkode*>(self)->linear_;
    const std::span<const Complex> in = modes_of(y);
    const std::span<Complex> result = modes_of(out);
    for (std::size_t i = 0; i < linear.size(); ++i) result[i] = linear[i] * in[i];
    return 0;
  }

  static int solve_diagonal(SUNLinearSolver solver, SUNMatrix /*matrix*/, N_Vector x, N_Vector b,
                            double /*tolerance*/) {
    const Arkode& self = *static_cast<Arkode*>(solver->content);
    double gamma = 0;
    const int flag = ARKStepGetCurrentGamma(self.memory_, &gamma);
    const std::span<const Complex> in = modes_of(b);
    const std::span<Complex> result = modes_of(x);
    for (std::size_t i = 0; i < in.size(); ++i) result[i] = in[i] / (1.0 - gamma * self.linear_[i]);
    return flag;
  }

  const Nonlinear& nonlinear_;
  std::span<const Complex> linear_;
  SUNContext context_ = nullptr;
  N_Vector y_ = nullptr;
  SUNLinearSolver solver_ = nullptr;
  void* memory_ = nullptr;
};

}  // namespace

std::unique_ptr<Yardstick> make_arkode(const Workload& workload) {
  return std::make_unique<Arkode>(workload);
}

}  // namespace phistep::benchmarks
