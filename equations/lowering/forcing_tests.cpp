#include <phistep/equations/analysis/time_scales.hpp>
#include <phistep/equations/lowering/forcing_tests.hpp>

#include <algorithm>
#include <cmath>

namespace phistep::detail::equations {
namespace {

/// The amplitude of a real wave is twice the size of its mode.
constexpr double full_swing = 2;

}  // namespace

ForcingTests::ForcingTests(const FirstOrderSystem& system, const Grid& grid, double start,
                           double end)
    : fields_(system.fields), rates_(system.rates), grid_(grid), start_(start), end_(end) {
  for (Expression& rate : rates_) rate = system.definitions.substituted(rate);
  for (const Expression& part : unknown_parts(rates_)) {
    if (part_sizes_.contains(part->text)) continue;
    part_sizes_[part->text] = size_of_terms(part, system, grid, start, end);
    depend_on_solution_ = depend_on_solution_ || depends_on(part, var_u);
  }
}

ForcingTest ForcingTests::for_zero_fields() const {
  return at_swing(0, Vector(fields_.size()), FieldSizes(fields_.size()));
}

ForcingTest ForcingTests::for_fields(std::span<const Complex> means,
                                     std::span<const FieldSize> sizes) const {
  // A field at rest counts as what it is, not by its terms.
  FieldSizes own(sizes.begin(), sizes.end());
  for (FieldSize& size : own) size.terms = 0;
  // A pulse may act only where a field is high, or low, or in between.
  std::vector<ForcingTest> tests;
  for (const double swing : {-full_swing, 0.0, full_swing}) {
    tests.push_back(at_swing(swing, means, own));
  }
  return [tests](double from, double to, bool smooth) {
    return std::ranges::all_of(tests, [&](const auto& test) { return test(from, to, smooth); });
  };
}

/// Each field is taken to be `swing` times its variation away from its mean.
ForcingTest ForcingTests::at_swing(double swing, std::span<const Complex> means,
                                   std::span<const FieldSize> sizes) const {
  const auto value_of = [&](const Expression& part) -> Complex {
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      if (fields_[i]->text == part->text) return means[i] + swing * sizes[i].variation;
    }
    const double size = part_sizes_.at(part->text)(sizes);
    return depends_on(part, var_u) ? swing * size : size;
  };
  ForcingTest test = forcing_test(rates_, grid_, std::abs(end_ - start_), value_of);
  if (!test || end_ > start_) return test;
  return [test](double from, double to, bool smooth) { return test(-to, -from, smooth); };
}

}  // namespace phistep::detail::equations
