#include <phistep/integrators/detail/checking/discretization.hpp>
#include <phistep/integrators/detail/vectors.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail {
namespace {

class PlainSystem final : public Discretization {
 public:
  PlainSystem(const System& system, std::span<const Complex> initial)
      : system_(system), initial_(initial) {}

  System system(bool /*shared*/) override { return system_; }
  Vector initial() override { return {initial_.begin(), initial_.end()}; }
  std::size_t unknowns() const override { return system_.size(); }

  FieldSize size_of(std::span<const Complex> y) override {
    // The unknowns may be modes or unrelated quantities, so their mean says nothing.
    double largest = 0;
    for (const Complex value : y) largest = std::max(largest, std::abs(value));
    return {largest, largest};
  }

  double evaluation_seconds() const override {
    const auto size = static_cast<double>(unknowns());
    return 1e-7 + 4e-9 * size * (std::holds_alternative<Matrix>(system_.linear) ? size : 1);
  }

  std::string explain(const Fault& fault) override {
    return euclidean_norm(fault.state) < 1e30 ? "N is not finite for a solution that is" : "";
  }

 private:
  const System& system_;
  std::span<const Complex> initial_;
};

}  // namespace

std::unique_ptr<Discretization> without_grid(const System& system,
                                             std::span<const Complex> initial) {
  return std::make_unique<PlainSystem>(system, initial);
}

}  // namespace phistep::detail
