#include <phistep/integrators/checking/discretization.hpp>
#include <phistep/support/vectors.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail {
namespace {

class PlainSystem final : public Discretization {
 public:
  PlainSystem(std::function<SplitSystem()> make_system, std::span<const Complex> initial)
      : make_system_(std::move(make_system)), initial_(initial) {}

  SplitSystem system(bool /*shared*/) override {
    SplitSystem made = make_system_();
    width_ = made.linear.width();
    return made;
  }
  std::span<const Complex> initial() override { return initial_; }
  std::size_t whole_unknowns() const override { return initial_.size(); }

  Gap gap(double time, std::span<const Complex> trusted, std::span<const Complex> other) override {
    // The unknowns may be modes or unrelated quantities, so their mean says nothing.
    const double difference = largest_difference(trusted, other, {});
    const double size = largest_size(trusted);
    return {time, {{difference, difference}}, {{size, size}}};
  }

  double evaluation_seconds() const override {
    const auto size = static_cast<double>(whole_unknowns());
    return 1e-7 + 4e-9 * size * static_cast<double>(width_);
  }

  std::string explain(const Fault& fault) override {
    return euclidean_norm(fault.state) < 1e30 ? "N is not finite, although y is" : "";
  }

 private:
  std::function<SplitSystem()> make_system_;
  std::size_t width_ = 1;
  std::span<const Complex> initial_;
};

}  // namespace

Gap infinite_gap(Discretization& space, double time, std::span<const Complex> y) {
  Gap gap = space.gap(time, y, y);
  std::ranges::fill(gap.difference, FieldSize{HUGE_VAL, HUGE_VAL});
  return gap;
}

std::unique_ptr<Discretization> without_grid(std::function<SplitSystem()> make_system,
                                             std::span<const Complex> initial) {
  return std::make_unique<PlainSystem>(std::move(make_system), initial);
}

}  // namespace phistep::detail
