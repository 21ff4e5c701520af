#include <phistep/benchmarks/yardsticks/yardstick.hpp>
#include <phistep/integrators/methods/quadrature.hpp>
#include <phistep/integrators/phi.hpp>
#include <phistep/integrators/stabilizer.hpp>
#include <phistep/support/aligned.hpp>

#include <fftw3.h>

#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

// The arrays never overlap. Saying so lets the compiler vectorize loops over many of them.
#if defined(__clang__)
#define PHISTEP_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define PHISTEP_INDEPENDENT _Pragma("GCC ivdep")
#endif

namespace phistep::benchmarks {
namespace {

using Array = detail::AlignedVector<Complex>;

fftw_complex* fftw_data(Array& array) {
  return reinterpret_cast<fftw_complex*>(array.data());
}

/// The equation, on the full spectrum.
class Plain : public Yardstick {
 public:
  explicit Plain(const Workload& workload)
      : n(workload.model.grid().points()),
        h(workload.step_size),
        y(n),
        linear(n),
        cubic_(workload.model.about.name == "zds"),
        numbers_(workload.model.grid().mode_numbers(0)),
        field_(n),
        multiplier_(n),
        damping_(n) {
    const auto size = static_cast<int>(n);
    backward_ =
        fftw_plan_dft_1d(size, fftw_data(y), fftw_data(field_), FFTW_BACKWARD, FFTW_MEASURE);
    forward_ = fftw_plan_dft_1d(size, fftw_data(field_), fftw_data(y), FFTW_FORWARD, FFTW_MEASURE);
    fftw_forget_wisdom();  // or phistep's estimated plans would profit from it
    y.assign(n, 0);

    const double epsilon = std::tan(Stabilizer(workload.stabilize).amount());
    const std::vector<double> k = workload.model.grid().wavenumbers(0);
    for (std::size_t mode = 0; mode < numbers_.size(); ++mode) {
      const std::size_t i = place(numbers_[mode]);
      const Complex lambda = workload.system.linear.entries()[mode];
      y[i] = workload.initial[mode];
      linear[i] = lambda - epsilon * std::abs(lambda);
      damping_[i] = -epsilon * std::abs(lambda);
      multiplier_[i] = Complex(0, cubic_ ? 2 : -k[mode] / 2) / static_cast<double>(n);
      if (cubic_) continue;
      for (Array* array : {&y, &linear, &damping_, &multiplier_}) {
        (*array)[place(-numbers_[mode])] = std::conj((*array)[i]);
      }
    }
  }
  Plain(const Plain&) = delete;
  Plain& operator=(const Plain&) = delete;
  ~Plain() override {
    fftw_destroy_plan(backward_);
    fftw_destroy_plan(forward_);
  }

  Vector state() const override {
    Vector kept;
    for (const int number : numbers_) kept.push_back(y[place(number)]);
    return kept;
  }

 protected:
  void nonlinear(Array& in, Array& out) {
    fftw_execute_dft(backward_, fftw_data(in), fftw_data(field_));
    if (cubic_) {
      for (Complex& u : field_) u *= u.real() * u.real() + u.imag() * u.imag();
    } else {
      for (Complex& u : field_) u = u.real() * u.real();
    }
    fftw_execute_dft(forward_, fftw_data(field_), fftw_data(out));
    fill(out, [&](std::size_t i) { return multiplier_[i] * out[i] - damping_[i].real() * in[i]; });
  }

  template <class Entry>
  void fill(Array& out, const Entry& entry) const {
    const std::size_t size = n;
    PHISTEP_INDEPENDENT
    for (std::size_t i = 0; i < size; ++i) out[i] = entry(i);
  }

  /// `factor` times a combination of phi functions, for each mode.
  Array tabulate(const detail::Weight& weight, double factor) const {
    Array values(n);
    for (std::size_t i = 0; i < n; ++i) {
      for (const auto& [functions, coefficient] : weight.parts) {
        Complex term = factor * coefficient;
        for (const detail::BasisFunction& function : functions) {
          term *= phi(function.order, function.scale * h * linear[i]);
        }
        values[i] += term;
      }
    }
    return values;
  }
  Array exponential(long double length) const {
    return tabulate(detail::phi_of(0, static_cast<double>(length)), 1);
  }
  std::array<Array, 4> cubic_integral(const detail::Nodes& nodes, long double from,
                                      long double to) const {
    const std::vector<detail::Weight> weights = detail::integral_weights(nodes, from, to);
    return {tabulate(weights[0], h), tabulate(weights[1], h), tabulate(weights[2], h),
            tabulate(weights[3], h)};
  }

  std::size_t n;
  double h;
  Array y;
  Array linear;

 private:
  std::size_t place(int number) const { return (n + number) % n; }

  bool cubic_;
  std::vector<int> numbers_;
  Array field_;
  Array multiplier_;
  Array damping_;
  fftw_plan backward_;
  fftw_plan forward_;
};

class PlainErk4 final : public Plain {
 public:
  using Plain::Plain;

  void step() override {
    nonlinear(y, k0_);
    fill(stage_, [&](std::size_t i) { return half_[i] * y[i] + a21_[i] * k0_[i]; });
    nonlinear(stage_, k1_);
    fill(stage_, [&](std::size_t i) { return stage_[i] + a32_[i] * (k1_[i] - k0_[i]); });
    nonlinear(stage_, k2_);
    fill(stage_,
         [&](std::size_t i) { return whole_[i] * y[i] + a41_[i] * k0_[i] + a43_[i] * k2_[i]; });
    nonlinear(stage_, k3_);
    fill(y, [&](std::size_t i) {
      return whole_[i] * y[i] + b1_[i] * k0_[i] + b2_[i] * (k1_[i] + k2_[i]) + b4_[i] * k3_[i];
    });
  }

 private:
  Array phis(double first, double second, double third) const {
    return tabulate(
        first * detail::phi_of(1) + second * detail::phi_of(2) + third * detail::phi_of(3), h);
  }

  Array half_ = exponential(0.5), whole_ = exponential(1);
  Array a21_ = tabulate(detail::phi_of(1, 0.5), h / 2), a32_ = tabulate(detail::phi_of(2, 0.5), h);
  Array a41_ = phis(1, -2, 0), a43_ = phis(0, 2, 0);
  Array b1_ = phis(1, -3, 4), b2_ = phis(0, 2, -4), b4_ = phis(0, -1, 4);
  Array stage_ = y, k0_ = y, k1_ = y, k2_ = y, k3_ = y;
};

class PlainEsdc6 final : public Plain {
 public:
  explicit PlainEsdc6(const Workload& workload) : Plain(workload) {
    const detail::Nodes nodes = detail::lobatto_nodes(4);
    for (std::size_t j = 0; j < 3; ++j) {
      const auto length = static_cast<double>(nodes[j + 1] - nodes[j]);
      substeps_[j] = {exponential(length), tabulate(detail::phi_of(1, length), h * length),
                      cubic_integral(nodes, nodes[j], nodes[j + 1])};
    }
  }

  void step() override {
    nonlinear(y, fresh_[0]);
    stale_[0] = fresh_[0];
    for (int sweep = 0; sweep <= 6; ++sweep) {
      for (std::size_t j = 0; j < 3; ++j) {
        const Substep& s = substeps_[j];
        const Array& from = j == 0 ? y : stage_;
        if (sweep == 0) {
          fill(stage_,
               [&](std::size_t i) { return s.decay[i] * from[i] + s.euler[i] * fresh_[j][i]; });
        } else {
          fill(stage_, [&](std::size_t i) {
            return s.decay[i] * from[i] + s.euler[i] * (fresh_[j][i] - stale_[j][i]) +
                   s.integral[0][i] * stale_[0][i] + s.integral[1][i] * stale_[1][i] +
                   s.integral[2][i] * stale_[2][i] + s.integral[3][i] * stale_[3][i];
          });
        }
        if (sweep < 6 || j < 2) nonlinear(stage_, fresh_[j + 1]);
      }
      std::swap(fresh_, stale_);
    }
    std::swap(y, stage_);
  }

 private:
  struct Substep {
    Array decay;
    Array euler;
    std::array<Array, 4> integral;
  };
  std::array<Substep, 3> substeps_;
  Array stage_ = y;
  std::array<Array, 4> fresh_{y, y, y, y}, stale_ = fresh_;
};

class PlainEpbm5 final : public Plain {
 public:
  explicit PlainEpbm5(const Workload& workload) : Plain(workload) {
    detail::Nodes nodes = detail::legendre_nodes(4);
    for (long double& node : nodes) node *= 2;
    const auto output = [&](long double time) {
      return Output{exponential(time), cubic_integral(nodes, 0, time)};
    };
    for (std::size_t j = 0; j < 4; ++j) {
      ahead_[j] = output(1 + nodes[j]);
      in_place_[j] = output(nodes[j]);
    }
    first_ = output(1);
    for (int pass = 0; pass < 6; ++pass) map(in_place_);
  }

  void step() override {
    map(ahead_);
    integrate(first_, y);
    map(in_place_);
  }

 private:
  struct Output {
    Array decay;
    std::array<Array, 4> integral;
  };

  void integrate(const Output& w, Array& out) {
    fill(out, [&](std::size_t i) {
      return w.decay[i] * y[i] + w.integral[0][i] * k_[0][i] + w.integral[1][i] * k_[1][i] +
             w.integral[2][i] * k_[2][i] + w.integral[3][i] * k_[3][i];
    });
  }

  void map(const std::array<Output, 4>& outputs) {
    for (std::size_t j = 0; j < 4; ++j) nonlinear(inner_[j], k_[j]);
    for (std::size_t j = 0; j < 4; ++j) integrate(outputs[j], inner_[j]);
  }

  Output first_;
  std::array<Output, 4> ahead_, in_place_;
  std::array<Array, 4> inner_{y, y, y, y}, k_ = inner_;
};

}  // namespace

std::unique_ptr<Yardstick> make_plain(const Workload& workload) {
  const std::string& name = workload.method.name;
  if (name == "erk4") return std::make_unique<PlainErk4>(workload);
  if (name == "esdc6") return std::make_unique<PlainEsdc6>(workload);
  if (name == "epbm5") return std::make_unique<PlainEpbm5>(workload);
  throw std::invalid_argument("there is no plain " + name);
}

}  // namespace phistep::benchmarks
